"""The libraries that releases wrote, and how everything in one is read back.

Each released format has a folder `format-N`. Nothing here imports a module from inside the
package, so the same reading runs on the release and on today's code.
"""

import gzip
import json
from datetime import date, datetime
from pathlib import Path

from workstation import Library

FOLDERS = sorted(Path(__file__).parent.glob("format-*"))
LIBRARY = "library.bargedan.gz"
READINGS = "readings.json"
RECOVERY_CODE = "recovery-code.txt"

ADMINISTRATOR = "مدیر"
PASSWORDS = {
    ADMINISTRATOR: "made-up admin 1",
    "Nasrin": "گذرواژه ساختگی ۲",
    "امانت": "made-up desk 3",
    "guest": "made-up reader 4",
}
NOW = datetime(2025, 9, 28, 9, 0)
"""The morning after the libraries were last written to."""

SEARCHES = [
    ("آبیاری", "any"),
    ("آبیاری", "subject"),
    ("قنات‌ها -- ایران", "heading"),
    ("آبرسانی کشتزار", "subject"),
    ("کشاورزی", "title"),
    ("باران", "subject"),
    ("بادگیرهای", "title"),
    ("کاریزی", "author"),
    ("C++", "any"),
    ("گالینگور", "any"),
    ("فرسوده", "any"),
    ("رودی", "borrower"),
]


def unpack(folder, into):
    """Puts a copy of a released library into a directory, and returns its path."""
    path = into / "library.bargedan"
    path.write_bytes(gzip.decompress((folder / LIBRARY).read_bytes()))
    return path


def open_as_administrator(path):
    library = Library.open(path, create=False, clock=lambda: NOW)
    library.staff.sign_in(ADMINISTRATOR, PASSWORDS[ADMINISTRATOR])
    return library


def read_everything(library):
    """Returns what the library's services say of its contents, as JSON values by topic."""
    readings = {
        "records": _records(library),
        "searches": _searches(library),
        "members": _members(library),
        "stocktakings": _stocktakings(library),
        "thesauri": _thesauri(library),
        "settings": _settings(library),
        "staff": [{"name": each.name, "role": each.role} for each in library.staff.all()],
    }
    return json.loads(json.dumps(readings, default=date.isoformat))


def _lines(record):
    """Spells a record out, a line for each field."""
    lines = [f"{record.format} {record.leader}"]
    for field in record.fields:
        subfields = "".join(f"${code}{text}" for code, text in field.subfields)
        lines.append(f"{field.tag} {field.indicators}{field.data}{subfields}")
    return lines


def _records(library):
    catalogue = library.catalogue
    unprinted = catalogue.unprinted_ids()
    return [
        {
            "id": id,
            "fields": _lines(catalogue.get(id).record),
            "trashed": catalogue.get(id).trashed,
            "unprinted": id in unprinted,
            "history": [
                f"{each.revision} {each.action} {each.at} {each.staff}: {_lines(each.record)}"
                for each in catalogue.history(id)
            ],
            "copies": [
                {"id": each.id, "type": each.loan_type, "state": each.state, "due": each.due}
                for each in library.circulation.copies.of_record(id)
            ],
        }
        for id in sorted([*catalogue.ids(), *catalogue.trashed_ids()])
    ]


def _searches(library):
    found = {}
    for query, scope in SEARCHES:
        result = library.search(query, scope=scope, subdivisions=True)
        hits = [f"{hit.id} {hit.title} {hit.heading} {hit.rank}/{hit.count}" for hit in result.hits]
        found[f"{scope}: {query}"] = {"total": result.total, "hits": hits}
    for name, request in library.searcher.saved().items():
        found[f"saved: {name}"] = library.searcher.run(request).ids()
    return found


def _loan(loan):
    return {
        "copy": loan.copy_id,
        "title": loan.title,
        "lent": loan.lent,
        "due": loan.due,
        "returned": loan.returned,
        "renewals": loan.renewals,
    }


def _members(library):
    accounts, members = library.circulation.accounts, []
    for member in library.circulation.members.search(""):
        account = accounts.of(member.id)
        members.append(
            {
                "number": member.number,
                "name": member.name,
                "expires": member.expires,
                "category": member.category,
                "department": member.department,
                "national_id": member.national_id,
                "phone": member.phone,
                "note": member.note,
                "standing": member.standing,
                "limit": account.limit,
                "balance": account.balance,
                "loans": [_loan(each) for each in account.loans],
                "history": [_loan(each) for each in accounts.history(member.id)],
                "reservations": [
                    {"record": each.record_id, "held_until": each.held_until, "place": place}
                    for each, place in account.reservations
                ],
                "ledger": [
                    {"day": each.day, "kind": each.kind, "amount": each.amount, "note": each.note}
                    for each in accounts.entries(member.id)
                ],
            }
        )
    return members


def _stocktakings(library):
    stock = library.circulation.stock
    return [
        {
            "started": taking.started,
            "finished": taking.finished,
            "seen": stock.count(taking.id),
            "findings": sorted(f"{each.verdict} {each.code}" for each in stock.findings(taking)),
        }
        for taking in stock.all()
    ]


def _thesauri(library):
    thesauri, found = library.thesauri, {}
    for thesaurus in thesauri.all():
        graph = thesauri.graph(thesaurus)
        supplement = thesauri.supplement(graph)
        found[thesaurus.name] = {
            "terms": {
                concept.descriptor: [f"{s.symbol} {s.text}" for s in thesauri.statements(concept)]
                for concept in graph
            },
            "last_edition": supplement.since,
            "added_since": [concept.descriptor for concept in supplement.added],
            "changed_since": [concept.descriptor for concept in supplement.changed],
        }
    return found


def _settings(library):
    local, policy = library.worksheets.local, library.circulation.transactions.policy
    return {
        "library_name": library.catalogue.settings.library_name,
        "red_headings": library.catalogue.settings.red_headings,
        "local_fields": {
            field.tag: [field.label, *(part.label for part in field.parts)]
            for field in local.fields
        },
        "worksheets": {sheet.label: sheet.names for sheet in local.sheets},
        "phrases": {each.label: each.phrases for each in local.lists},
        "formats": {
            format.name: [element.source for element in format.elements]
            for format in library.worksheets.formats
        },
        "categories": policy.categories,
        "rules": [
            {"for": [rule.category, rule.loan_type], "days": rule.days, "fine": rule.fine}
            for rule in policy.rules
        ],
        "days_open_or_closed": policy.opening.exceptions,
    }
