"""The sizes that the desk meets: loans, ledgers, queues, copies, members and stocktaking."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta
from itertools import count

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from benchmarks.generate import Generator
from benchmarks.growth.harness import NOW, Job, Size, Workplace, repaint
from benchmarks.growth.records import book, copies, words
from workstation.circulation.service import Circulation
from workstation.printing.slips.content import loan_slip, slip_text
from workstation.store.ledger import LedgerKind
from workstation.store.members import Member
from workstation.store.stocktaking import Shelves
from workstation.widgets.inputs import ScanBox

_NO_LIMIT = 999


def enrol(place: Workplace, number: int) -> Circulation:
    """Adds members M1, M2 and so on, whose ids are 1, 2 and so on."""
    services, expires = place.library.circulation, NOW.date() + timedelta(days=365)
    with services.transactions.tables.connection.transaction():
        for id, name in enumerate(words(number), 1):
            services.members.save(Member(f"M{id}", f"علی {name}", expires, own_limit=_NO_LIMIT))
    return services


def stock_shelves(place: Workplace, number: int) -> None:
    """Adds books with the barcodes B1, B2 and so on, whose ids are 1, 2 and so on."""
    place.library.importer.run([Generator().write(place.folder / "books.mrc", number, copies=True)])


def scan(box: ScanBox, code: str) -> None:
    box.set_value(code)
    QTest.keyClick(box, Qt.Key.Key_Return)
    repaint()


def visit(place: Workplace, card: str, barcode: str) -> Job:
    """Four scans in the window: a card and a book, the card again, and the book brought back."""
    place.window.run("desk")
    desk = place.window.circulation.desk

    def work() -> None:
        outcomes = []
        for code in (card, barcode, card, barcode):
            scan(desk.scan, code)
            outcomes.append(desk.outcome.headline)
        assert outcomes == ["ready_to_lend", "lent", "ready", "returned"], outcomes

    return Job("window: lend and return", work)


def loan_jobs(place: Workplace, number: int) -> Iterator[Job]:
    stock_shelves(place, number + 1)
    services = enrol(place, 1)
    with services.transactions.tables.connection.transaction():
        for copy in range(1, number + 1):
            services.desk.lend(1, copy)

    def slip() -> str:
        account = services.accounts.of(1)
        assert account
        return slip_text(loan_slip(account, "", NOW.date()), visual=True)

    yield Job("account", lambda: services.accounts.of(1))
    yield Job("slip", slip)
    yield visit(place, "M1", f"B{number + 1}")


def ledger_jobs(place: Workplace, number: int) -> Iterator[Job]:
    """A member with so many past loans, and so many entries of money."""
    stock_shelves(place, 1)
    services = enrol(place, 1)
    with services.transactions.tables.connection.transaction():
        for _ in range(number):
            services.desk.lend(1, 1)
            services.desk.check_in(1)
            services.accounts.add_entry(1, LedgerKind.CHARGE, 1_000)
    yield Job("ledger", lambda: services.accounts.entries(1))
    yield Job("past loans", lambda: services.accounts.history(1))
    yield visit(place, "M1", "B1")


def queue_jobs(place: Workplace, number: int) -> Iterator[Job]:
    """A textbook with so many members waiting, and half as many copies."""
    id = place.library.catalogue.save(book(copies(number // 2))).id
    services = enrol(place, number + 1)
    services.configure(replace(services.transactions.policy, queue_length=_NO_LIMIT))
    with services.transactions.tables.connection.transaction():
        for member in range(1, number + 1):
            services.reservations.place(member, id)

    def join_and_leave() -> None:
        services.reservations.place(number + 1, id)
        services.reservations.cancel(services.reservations.queue(id)[-1].id)

    def serve_the_first() -> None:
        first = services.reservations.queue(id)[0].member_id
        services.desk.lend(first, 1)
        services.desk.check_in(1)
        services.reservations.place(first, id)

    yield Job("account", lambda: services.accounts.of(number))
    yield Job("reserve and cancel", join_and_leave)
    yield Job("list of copies to fetch", services.reservations.to_fetch)
    yield Job("lend, return and set aside", serve_the_first)


def lent_copy_jobs(place: Workplace, number: int) -> Iterator[Job]:
    place.library.catalogue.save(book(copies(number)))
    enrol(place, 1)
    yield visit(place, "M1", f"B{number}")


def member_jobs(place: Workplace, number: int) -> Iterator[Job]:
    stock_shelves(place, 1)
    members, added = enrol(place, number).members, count(1)

    def add_member() -> None:
        members.save(members.blank()._replace(name=f"عضو {next(added)}"))

    def show_members() -> None:
        place.window.circulation.show_page("members")
        repaint()

    yield Job("search by name", lambda: members.search("علی"))
    yield Job("add one", add_member)
    yield visit(place, "M1", "B1")
    yield Job("window: list", show_members)


def sighting_jobs(place: Workplace, number: int) -> Iterator[Job]:
    spare = 10
    stock_shelves(place, number + spare)
    stock, unseen = place.library.circulation.stock, count(number + 1)
    codes = [f"B{each}" for each in range(1, number + 1)]

    def load_codes() -> None:
        stock.record_scans(stock.start(Shelves(in_order=True)), codes)

    yield Job("load a scanner's file", load_codes)
    yield Job("findings", lambda: stock.findings(stock.all()[0]), weighed=True)
    place.window.run("stocktaking")
    box = place.window.circulation.current_page.findChild(ScanBox)
    assert box
    yield Job("window: scan", lambda: scan(box, f"B{next(unseen)}"))


SIZES = (
    Size("loans", 30, loan_jobs),
    Size("ledger", 100, ledger_jobs),
    Size("queue", 20, queue_jobs),
    Size("copies-at-desk", 30, lent_copy_jobs),
    Size("members", 500, member_jobs),
    Size("sightings", 500, sighting_jobs),
)
