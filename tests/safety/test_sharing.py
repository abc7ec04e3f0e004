"""An import and the desk, writing to one file."""

import threading
import time

import pytest

from tests.builders import add, as_iso, book
from workstation import BargedanError, Library
from workstation.base.progress import Cancelled
from workstation.catalogue import writer
from workstation.exchange import importer


@pytest.fixture
def file(tmp_path, monkeypatch):
    monkeypatch.setattr(importer, "_BATCH_RECORDS", 10)
    monkeypatch.setattr(writer, "_LARGE_IMPORT", 10)
    (tmp_path / "a.mrc").write_bytes(as_iso(*(book(f"کتاب {n}", "آمار") for n in range(60))))
    return tmp_path / "a.mrc"


def import_beside_the_desk(desk, clock, file, stop_at=0):
    """At its third batch another window lends a book and catalogues one."""
    batches, counts = [], []

    def at_the_desk():
        with Library.open(desk.library.path, clock=clock) as other:
            other.circulation.desk.lend_uncatalogued(1, "900", "تازه")
            counts.append(other.catalogue.count())

    thread = threading.Thread(target=at_the_desk)

    def progress(done, total):
        batches.append(done)
        if len(batches) == 3:
            thread.start()
            while not desk.library._store.connection.has_waiting_writer:
                time.sleep(0.005)
        if len(batches) == 5:
            thread.join()
        if len(batches) == stop_at:
            raise Cancelled

    desk.library.importer.run([file], progress=progress)
    return counts[0]


def test_an_import_makes_way_for_a_loan_and_is_still_one_step(desk, clock, file):
    library = desk.library
    assert import_beside_the_desk(desk, clock, file) == 6 + 30 + 1
    assert library.search("آمار", scope="subject").total == 60
    assert all(each.is_ok for each in library.safety.check())
    library.changes.undo()
    assert (library.catalogue.count(), desk.item("900").state) == (7, "on_loan")


def test_cancelling_it_then_says_what_has_stayed(desk, clock, file):
    library = desk.library
    with pytest.raises(BargedanError, match=r"partly_kept.*30"):
        import_beside_the_desk(desk, clock, file, stop_at=5)
    assert all(each.is_ok for each in library.safety.check())
    assert library._store.records.missing_sort_indexes() == []
    assert library.changes.undoable.size == 30
    assert library.importer.run([file]).added == 30


def test_only_the_changes_of_others_are_announced(library, clock):
    seen = []
    with Library.open(library.path, clock=clock) as other:
        other.changes.subscribe(lambda change: seen.append(change.name))
        add(other, book("الف"))
        other.change_poller.poll()
        add(library, book("ب"))
        add(other, book("پ"))
        other.change_poller.poll()
        other.change_poller.poll()
    assert seen == ["create", "create", "elsewhere"]
