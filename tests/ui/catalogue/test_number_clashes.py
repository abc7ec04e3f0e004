"""What the window says about a number that is used twice."""

import pytest
from PySide6.QtWidgets import QApplication

from tests.builders import add, as_iso, book


@pytest.fixture
def clerk(start, desk, tmp_path):
    """Works in a library where مثنوی and بوستان both have the accession number 15."""
    books = [book("مثنوی", more=["995##$j۱۵"]), book("بوستان", more=["995##$j15"])]
    path = tmp_path / "books.mrc"
    path.write_bytes(b"".join(map(as_iso, books)))
    desk.library.importer.run([path])
    return start(desk.library.path)


def test_the_box_of_a_taken_accession_number_turns_red_as_it_is_typed(clerk, desk):
    clerk.press("Ctrl+N")
    clerk.type("کتاب")
    clerk.press("F4")
    clerk.type("\t15")
    clerk.settle()
    assert QApplication.focusWidget().property("level") == "block"
    clerk.press("Ctrl+S")
    assert "مثنوی" in clerk.told
    assert desk.library.catalogue.count() == 8


def test_the_desk_lends_the_copy_that_is_picked(clerk, desk):
    clerk.press("Ctrl+2")
    clerk.type("1\n15\n")
    clerk.press("Down", "Return")
    assert [loan.title for loan in desk.account("1").loans] == ["بوستان"]


def test_the_check_lists_the_titles_and_offers_no_repair(clerk):
    seen = []

    def look(dialog):
        seen.extend([str(dialog.list.rows[-1]), dialog.buttons["repair"].isVisible()])

    clerk.will_answer("close", look)
    clerk.run("check")
    row, offers_repair = seen
    assert "مثنوی" in row
    assert "بوستان" in row
    assert not offers_repair


def test_restoring_from_the_trash_names_the_book_that_took_the_number(start, library):
    library.catalogue.trash(add(library, book("مثنوی", more=["995##$j۱۵"])))
    add(library, book("بوستان", more=["995##$j15"]))
    user = start(library.path)
    user.will_answer("restore")
    user.run("show_trash")
    assert "بوستان" in user.told
