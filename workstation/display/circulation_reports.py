"""What the reports of the desk say."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date
from itertools import groupby
from typing import NamedTuple

from workstation.circulation.report_queries import Counts
from workstation.circulation.service import Circulation
from workstation.circulation.stocktaking import StockFinding
from workstation.display.report_table import Cell, CodeCell, Report, TranslatedCell, columns, shown
from workstation.i18n import (
    format_date,
    in_a_row,
    in_ui_direction,
    is_jalali,
    localise_digits,
    options,
    tr,
)
from workstation.i18n.dates import month_name, period_name
from workstation.store.copy_status import CopyStatus
from workstation.store.desk_log import DeskLogEntry
from workstation.store.ledger import LedgerKind
from workstation.store.loans import Loan
from workstation.store.members import Member
from workstation.store.reservations import Reservation
from workstation.text.days import Period
from workstation.text.direction import as_code, embedded
from workstation.text.filing import filing_key

_MOST_BARS, _MOST_MONTHS = 12, 24


class ReportRequest(NamedTuple):
    circulation: Circulation
    period: Period
    borrower: str = ""


class _Body(NamedTuple):
    columns: str
    rows: Sequence[Sequence[Cell]]
    remark: str = ""
    charted: int = 0
    copies: Sequence[int] = ()


def state_name(item: CopyStatus) -> str:
    return tr("desk.out_until", day=item.due) if item.due else tr(f"state.{item.state}")


def deed_name(logged: DeskLogEntry) -> str:
    """With what it was done to."""
    subject = logged.title[:60] or logged.member_name or logged.barcode
    name = tr(f"deed.{logged.deed}")
    return tr("done.step", step=name, subject=subject) if subject else name


def _borrower(loan: Loan) -> list[Cell]:
    return [loan.member_name, CodeCell(loan.member_number), loan.department]


def _overdue(asked: ReportRequest) -> _Body:
    today, found = (
        asked.circulation.transactions.today,
        asked.circulation.report_queries.overdue(asked.borrower),
    )
    rows = [
        [*_borrower(n), n.title, CodeCell(n.barcode), n.due, (today - n.due).days, fine or None]
        for n, fine in found
    ]
    spec = "member:9 number:7 department:8 title:14 barcode:7 due:7 late:5 fine:6"
    return _Body(spec, rows, copies=[loan.copy_id for loan, _ in found])


def _on_loan(asked: ReportRequest) -> _Body:
    loans = asked.circulation.report_queries.on_loan(asked.borrower)
    rows = [[*_borrower(n), n.title, CodeCell(n.barcode), n.lent, n.due] for n in loans]
    spec = "member:9 number:7 department:8 title:15 barcode:7 lent:7 due:7"
    return _Body(spec, rows, copies=[loan.copy_id for loan in loans])


def _loans(asked: ReportRequest) -> _Body:
    loans = asked.circulation.report_queries.loans(asked.period, asked.borrower)
    rows = [[*_borrower(n), n.title, CodeCell(n.barcode), n.lent, n.returned] for n in loans]
    spec = "member:9 number:7 department:8 title:15 barcode:7 lent:7 returned:7"
    return _Body(spec, rows, copies=[loan.copy_id for loan in loans])


def _to_fetch(asked: ReportRequest) -> _Body:
    pairs = asked.circulation.reservations.to_fetch()
    rows: list[list[Cell]] = [
        [
            CodeCell(i.call_number),
            i.title,
            CodeCell(i.barcode),
            place_of(i),
            r.member_name,
            r.placed,
        ]
        for r, i in pairs
    ]
    spec = "call_number:8 title:15 barcode:7 place:7 member:9 placed:7"
    return _Body(spec, rows, tr("reports.to_fetch_explained"), copies=[i.id for _, i in pairs])


def _held(reservations: Sequence[Reservation], remark: str = "") -> _Body:
    rows: list[list[Cell]] = [
        [r.title, r.member_name, CodeCell(r.phone), r.placed, CodeCell(r.barcode), r.held_until]
        for r in reservations
    ]
    spec = "title:15 member:9 phone:8 placed:7 barcode:7 held_until:7"
    return _Body(spec, rows, remark, copies=[each.copy_id or 0 for each in reservations])


def _reservations(asked: ReportRequest) -> _Body:
    return _held(asked.circulation.report_queries.reservations())


def _expired(asked: ReportRequest) -> _Body:
    return _held(
        asked.circulation.report_queries.expired(asked.period), tr("reports.expired_explained")
    )


def place_of(item: CopyStatus) -> str:
    return " / ".join(filter(None, [item.branch, item.location]))


def _out_of_use(asked: ReportRequest) -> _Body:
    items = asked.circulation.report_queries.out_of_use()
    rows = [
        [
            CodeCell(i.call_number),
            i.title,
            CodeCell(i.barcode),
            place_of(i),
            TranslatedCell(state_name(i)),
        ]
        for i in items
    ]
    spec = "call_number:8 title:16 barcode:7 place:8 state:7"
    return _Body(spec, rows, copies=[item.id for item in items])


def _transactions(asked: ReportRequest) -> _Body:
    rows: list[list[Cell]] = [
        [
            *(
                each.day,
                CodeCell(localise_digits(each.at[11:16])),
                TranslatedCell(tr(f"deed.{each.deed}")),
            ),
            *(
                each.member_name,
                each.title,
                each.amount or None,
                TranslatedCell(_irregularities(each)),
            ),
        ]
        for each in asked.circulation.report_queries.transactions(asked.period)
    ]
    return _Body("day:7 time:4 deed:8 member:9 title:13 amount:6 remark:9", rows)


def _irregularities(logged: DeskLogEntry) -> str:
    names = [tr(f"overridden.{code}") for code in logged.overrides.split()]
    if logged.day != (entered := date.fromisoformat(logged.at[:10])):
        names.append(tr("reports.entered_on", day=entered))
    return in_a_row(*names, *[tr("reports.undone")] * logged.undone)


def _cash(asked: ReportRequest) -> _Body:
    entries = asked.circulation.report_queries.cash(asked.period)
    kinds = (LedgerKind.PAYMENT, LedgerKind.CHARGE, LedgerKind.WAIVER)
    rows = [
        [
            e.day,
            e.member_name,
            e.note or e.title,
            *(e.amount if e.kind == k else None for k in kinds),
        ]
        for e in entries
    ]
    income = sum(entry.amount for entry in entries if entry.kind == LedgerKind.PAYMENT)
    spec = "day:7 member:10 remark:14 payment:7 charge:7 waiver:7"
    return _Body(spec, rows, tr("reports.income", amount=income))


def _counts(name: str, counts: Counts, most: int = _MOST_BARS) -> _Body:
    rows: list[list[Cell]] = [
        [text or TranslatedCell(tr("reports.unstated")), n] for text, n in counts
    ]
    total = sum(count for _, count in counts)
    return _Body(
        f"{name}:14 loans:5", rows, tr("reports.loan_count", count=total), most * (total > 0)
    )


def _by_month(asked: ReportRequest) -> _Body:
    counts = asked.circulation.report_queries.by_month(asked.period, jalali=is_jalali())
    return _counts(
        "month", [(TranslatedCell(month_name(month)), n) for month, n in counts], _MOST_MONTHS
    )


def _by_class(asked: ReportRequest) -> _Body:
    names, counts = options("dewey"), asked.circulation.report_queries.by_class(asked.period)
    return _counts("class", [(names.get(key, key), count) for key, count in counts], _MOST_MONTHS)


def _by_subject(asked: ReportRequest) -> _Body:
    return _counts("subject", asked.circulation.report_queries.by_subject(asked.period))


def _by_department(asked: ReportRequest) -> _Body:
    return _counts("department", asked.circulation.report_queries.by_department(asked.period))


class ReportKind(NamedTuple):
    body: Callable[[ReportRequest], _Body]
    period: str = ""
    """The one that it opens with, if it is about a period."""
    by_borrower: bool = False


REPORTS = {
    "overdue": ReportKind(_overdue, by_borrower=True),
    "on_loan": ReportKind(_on_loan, by_borrower=True),
    "loans": ReportKind(_loans, "this_month", by_borrower=True),
    "to_fetch": ReportKind(_to_fetch),
    "reservations": ReportKind(_reservations),
    "expired": ReportKind(_expired, "this_month"),
    "out_of_use": ReportKind(_out_of_use),
    "transactions": ReportKind(_transactions, "today"),
    "cash": ReportKind(_cash, "today"),
    "by_month": ReportKind(_by_month, "twelve_months"),
    "by_class": ReportKind(_by_class, "twelve_months"),
    "by_subject": ReportKind(_by_subject, "twelve_months"),
    "by_department": ReportKind(_by_department, "twelve_months"),
}


def desk_report(name: str, asked: ReportRequest) -> Report:
    kind = REPORTS[name]
    body = kind.body(asked)
    subtitle = in_a_row(
        period_name(asked.period)
        if kind.period
        else format_date(asked.circulation.transactions.today),
        embedded(asked.borrower) if kind.by_borrower else "",
        "" if name.startswith("by_") else tr("reports.rows", count=len(body.rows)),
        body.remark,
    )
    title = tr(f"desk_report.{name}")
    return Report(title, subtitle, columns(body.columns), body.rows, body.charted, body.copies)


def overdue_notices(
    asked: ReportRequest, library_name: str, *, by_department: bool
) -> list[Report]:
    """One for each member, or one for each class or department to pass round."""
    overdue = asked.circulation.report_queries.overdue(asked.borrower)
    heading = in_a_row(embedded(library_name), format_date(asked.circulation.transactions.today))

    def addressee(each: tuple[Loan, int]) -> str:
        return filing_key(each[0].department) if by_department else each[0].member_number

    notices = []
    for _, group in groupby(
        sorted(overdue, key=addressee) if by_department else overdue, addressee
    ):
        loans = list(group)
        first = loans[0][0]
        rows: list[list[Cell]] = [
            [*[n.member_name] * by_department, n.title, CodeCell(n.barcode), n.due, fine or None]
            for n, fine in loans
        ]
        names = [first.department or tr("reports.unstated")] if by_department else _borrower(first)
        title = tr("reports.notice_title", name=names[0])
        request = tr(
            "reports.notice_to_department" if by_department else "reports.notice_to_member"
        )
        details = f"{in_a_row(heading, *map(shown, names[1:]))}\u2028\u2028{request}"
        spec = f"{'member:9' * by_department} title:16 barcode:7 due:7 fine:6"
        notices.append(Report(title, details, columns(spec), rows))
    return notices


def member_list(members: Iterable[Member], today: date) -> Report:
    """Its columns have the names that an import knows."""
    rows: list[list[Cell]] = [
        [
            *(CodeCell(m.number), m.name, m.department, m.category, m.expires),
            *(
                TranslatedCell(tr(f"standing.{m.standing_on(today)}")),
                CodeCell(m.national_id),
                CodeCell(m.phone),
            ),
        ]
        for m in members
    ]
    spec = "number:7 name:12 department:9 category:7 expires:7 standing:6 national_id:8 phone:8"
    subtitle = in_a_row(format_date(today), tr("members.count", count=len(rows)))
    return Report(tr("action.members"), subtitle, columns(spec), rows)


def telling_apart(item: CopyStatus) -> str:
    """Returns what distinguishes a copy from another with the same number."""
    facts = (embedded(item.volume), as_code(item.call_number), embedded(place_of(item)))
    return in_ui_direction(in_a_row(state_name(item), *facts))


def stock_report(title: str, subtitle: str, judged: Sequence[StockFinding]) -> Report:
    rows = [
        [TranslatedCell(tr(f"verdict.{verdict}")), CodeCell(code)]
        + (
            [CodeCell(i.call_number), i.title, place_of(i), TranslatedCell(state_name(i))]
            if i
            else [""] * 4
        )
        for verdict, code, i in judged
    ]
    spec = "verdict:8 barcode:7 call_number:8 title:15 place:7 state:10"
    copies = [each.item.id if each.item else 0 for each in judged]
    return Report(title, subtitle, columns(spec), rows, copies=copies)
