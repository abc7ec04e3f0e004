"""Importing sqlite-utils takes as long as opening the window, so everyday work must not need it."""

import pytest

from workstation.store.sqlite.connection import Connection


def test_starting_saving_and_scanning_do_without_sqlite_utils(start, desk, monkeypatch):
    records_before = desk.library.catalogue.count()
    monkeypatch.setattr(Connection, "db", property(lambda _: pytest.fail("sqlite-utils was used")))
    monkeypatch.setattr("workstation.ui.circulation.sounds.play", lambda tone: None)
    user = start(desk.library.path)

    user.press("Ctrl+N")
    user.type("آمار و احتمال")
    user.press("Ctrl+S")
    assert desk.library.catalogue.count() == records_before + 1

    user.press("Ctrl+2")
    user.type("1\n201\n")
    user.settle()
    loans = desk.library.circulation.transactions.tables.loans.open()
    assert [loan.barcode for loan in loans] == ["201"]
