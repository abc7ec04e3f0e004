"""The sample library."""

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
    """Returns how many records were added."""
    catalogue.require(Right.ADMINISTER)
    if catalogue.count() or circulation.members.count():
        raise RuleError("library_not_empty")
    added = importer.run([RESOURCES / "sample" / "books.txt"]).added
    _open_the_desk(circulation)
    thesauri.authority.adopt(thesauri.load_starter().thesaurus, names=True)
    return added


def _open_the_desk(circulation: Circulation) -> None:
    """The file counts days from today, so the sample looks the same whenever it is loaded."""
    sample, today = read_toml("sample/desk.toml"), circulation.transactions.today
    members, copies = circulation.members, circulation.copies
    with circulation.transactions.tables.connection.transaction():
        for number, name, category, department, days in sample["members"]:
            members.save(Member(number, name, today + DAY * days, category, department))
        for number, barcode, lent, *returned in sample["loans"]:
            copy = copies.scanned(barcode).id
            circulation.desk.lend(members.numbered(number).id, copy, day=today + DAY * lent)
            for days in returned:
                circulation.desk.check_in(copy, day=today + DAY * days)
        for number, barcode in sample["reservations"]:
            record = copies.scanned(barcode).record_id
            circulation.reservations.place(members.numbered(number).id, record)
    circulation.transactions.forget()
