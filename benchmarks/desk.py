"""python -m benchmarks.desk [TIMES]: scan to outcome in the real window, after a simulated year
with 3,005 books and 207 members, and with a hundred times as many. Takes about ten minutes.
"""

import random
import statistics
import sys
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import datetime, timedelta
from itertools import count
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QWidget

from benchmarks.generate import Generator
from benchmarks.measuring import percentile, report, seconds
from workstation import Library
from workstation.errors import RuleError
from workstation.store.ledger import LedgerKind
from workstation.store.members import Member
from workstation.ui.app.main import Application
from workstation.ui.common.preferences import Preferences

BOOKS, MEMBERS, LOANS_A_MEMBER = 3_005, 207, 15
START, DAYS, VISITS = datetime(2025, 9, 23, 9), 365, 200


class Year:
    """Every loan, return, reservation, fine and payment goes through the desk's own services."""

    def __init__(self, folder: Path, times: int) -> None:
        self.books, self.members = BOOKS * times, MEMBERS * times
        self.now, self.chance = START, random.Random(1)
        self.library = Library.open(folder / f"{times}.bargedan", clock=lambda: self.now)
        self.library.importer.run(
            [Generator().write(folder / "books.mrc", self.books, copies=True)]
        )
        self.services = services = self.library.circulation
        policy = services.transactions.policy
        services.configure(replace(policy, rules=(policy.rules[0]._replace(fine=2_000),)))
        with services.transactions.tables.connection.transaction():
            expires = (START + timedelta(days=2 * DAYS)).date()
            for number in range(1, self.members + 1):
                services.members.save(Member(f"M{number}", f"عضو {number}", expires))
        self._coming_back: dict[int, list[int]] = defaultdict(list)
        for day in range(DAYS):
            self.now = START + timedelta(days=day)
            with services.transactions.tables.connection.transaction():
                self._day(day)

    def _day(self, day: int) -> None:
        services, chance = self.services, self.chance
        for copy in self._coming_back.pop(day, ()):
            loan, fine, _ = services.desk.check_in(copy)
            if fine:
                services.accounts.add_entry(loan.member_id, LedgerKind.PAYMENT, fine)
        for _ in range(round(self.members * LOANS_A_MEMBER / DAYS)):
            member, copy = chance.randint(1, self.members), chance.randint(1, self.books)
            try:
                services.desk.lend(member, copy)
                self._coming_back[day + chance.randint(3, 24)].append(copy)
            except RuleError:
                with suppress(RuleError):
                    services.reservations.place(member, copy)

    def scans(self) -> Iterator[tuple[str, str]]:
        """Visits of a card and a book, the card again, and that book brought back."""
        for _ in count():
            member, book = self.chance.randint(1, self.members), self.chance.randint(1, self.books)
            account = self.services.accounts.of(member)
            is_free = (
                not self.services.reservations.queue(book)
                and not self.services.copies.get(book).due
            )
            if is_free and len(account.loans) < account.limit:
                yield from (
                    (f"M{member}", "ready_to_lend"),
                    (f"B{book}", "lent"),
                    (f"M{member}", "ready"),
                    (f"B{book}", "returned"),
                )


def main(times: int = 100) -> None:
    application = QApplication([])
    application.setStyle("Fusion")
    with tempfile.TemporaryDirectory() as name:
        years, desks = [Year(Path(name), size) for size in (1, times)], []
        for year in years:
            shell = Application(
                application, Preferences(Path(name) / "ini"), "fa", lambda y=year: y.now
            )
            shell.start(year.library.path)
            shell.window.run("desk")
            QTest.qWait(500)
            desks.append((shell, shell.window.circulation.desk, year.scans(), defaultdict(list)))
        for _ in range(VISITS):
            for _, desk, scans, taken in desks:
                for _ in range(4):
                    code, expected = next(scans)
                    desk.scan.set_value(code)
                    QTest.qWait(30)
                    taken[expected].append(1000 * seconds(lambda d=desk: enter(d.scan)))
                    assert desk.outcome.headline == expected
        for year, (shell, _, _, taken) in zip(years, desks, strict=True):
            loans = len(year.services.report_queries.loans((START.date(), year.now.date())))
            report(f"{year.books:,} books, {year.members:,} members", f"{loans:,} loans")
            for outcome in ("ready_to_lend", "lent", "returned"):
                own = taken[outcome]
                figure = f"median {statistics.median(own):.1f}, worst {max(own):.1f}"
                report(f"  {outcome}, 95th percentile, ms", figure, percentile(own, 0.95), 30)
            shell.finish()
        small, large = (statistics.median(t["lent"] + t["returned"]) for *_, t in desks)
        report("large against small", f"{large:.1f} ms / {small:.1f} ms", large / small, 2)


def enter(box: QWidget) -> None:
    """From the scanner's Enter until the loan is on disk and the window is repainted."""
    QTest.keyClick(box, Qt.Key.Key_Return)
    for _ in range(3):
        QApplication.processEvents()


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
