"""Fills an empty library with the sample records, members, loans and thesaurus."""

from workstation.base.permissions import Right
from workstation.base.resources import RESOURCES, read_toml
from workstation.catalogue.service import Catalogue
from workstation.circulation.service import Circulation
from workstation.errors import RuleError
from workstation.exchange.importer import Importer
from workstation.store.members import Member
from workstation.text.days import DAY
from workstation.thesaurus.service import Thesauri


def load_sample(
    catalogue: Catalogue, importer: Importer, circulation: Circulation, thesauri: Thesauri
) -> int:
    """Loads the sample into an empty library, and returns how many records were added."""
    catalogue.require(Right.ADMINISTER)
    if catalogue.count() or circulation.members.count():
        raise RuleError("library_not_empty")
    added = importer.run([RESOURCES / "sample" / "books.txt"]).added
    _load_circulation(circulation)
    thesauri.authority.adopt(thesauri.load_starter().thesaurus, names=True)
    return added


def _load_circulation(circulation: Circulation) -> None:
    """Adds the members, loans and reservations of the sample.

    The file counts days from today, so the sample looks the same whenever it is loaded.
    """
    sample = read_toml("sample/desk.toml")
    today = circulation.transactions.today
    members = circulation.members
    copies = circulation.copies
    with circulation.transactions.tables.connection.transaction():
        for number, name, category, department, days in sample["members"]:
            members.save(Member(number, name, today + DAY * days, category, department))
        for number, barcode, lent, *returned in sample["loans"]:
            copy_id = copies.by_barcode(barcode).id
            circulation.desk.lend(members.by_number(number).id, copy_id, day=today + DAY * lent)
            for days in returned:
                circulation.desk.check_in(copy_id, day=today + DAY * days)
        for number, barcode in sample["reservations"]:
            record_id = copies.by_barcode(barcode).record_id
            circulation.reservations.place(members.by_number(number).id, record_id)
    circulation.transactions.clear_undo_history()
