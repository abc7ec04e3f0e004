"""The work that the editor does for a record with many rows grows with the rows and no faster."""

from types import SimpleNamespace

from PySide6.QtWidgets import QLineEdit, QWidget

from tests.builders import add, book
from workstation.forms import subject_row, tab_order
from workstation.widgets.builders import column
from workstation.worksheets.draft import Draft


def with_headings(count):
    return Draft(book("Canals", *(f"Topic{number} -- History" for number in range(count))))


def test_new_rows_are_laid_out_together_and_not_once_for_each(user, monkeypatch):
    placed = []
    monkeypatch.setattr(subject_row.SubjectRow, "resizeEvent", lambda row, _: placed.append(row))
    monkeypatch.setattr(subject_row.SubjectRow, "moveEvent", lambda row, _: placed.append(row))
    moves_per_row = []
    for count in (9, 39):
        placed.clear()
        user.editor.load(with_headings(count))
        moves_per_row.append(len(placed) / len(user.editor.subjects.rows))
    few, many = moves_per_row
    assert 0 < many <= few + 1


def test_a_key_in_the_title_leaves_the_weights_alone(user, monkeypatch):
    user.editor.load(with_headings(5))
    user.editor.focus_first()
    restyled = []
    monkeypatch.setattr(subject_row, "set_level", lambda *given: restyled.append(given))
    user.type("x")
    assert user.editor.draft.can_undo
    assert not restyled


def test_the_tab_order_is_set_only_where_it_is_wrong(qtbot, monkeypatch):
    window, boxes = QWidget(), [QLineEdit() for _ in range(20)]
    qtbot.addWidget(window)
    window.setLayout(column(*boxes))
    moves, move = [], QWidget.setTabOrder

    def counting(first, second):
        moves.append(second)
        move(first, second)

    monkeypatch.setattr(tab_order, "QWidget", SimpleNamespace(setTabOrder=counting))
    wanted = [boxes[0], boxes[-1], *boxes[1:-1]]
    tab_order.set_tab_order(wanted)
    assert moves == [boxes[-1]]
    assert [box.nextInFocusChain() for box in wanted[:-1]] == wanted[1:]


def test_saving_keeps_the_rows_of_untouched_fields_and_they_still_edit_their_own(user):
    more = ["300##$aSame", "300##$aSame", "995##$fL1", "995##$fL2"]
    [id] = add(user.window.library, book("Canals", "Locks", "Barges", more=more))
    user.window.catalogue.records.open(id)
    editor = user.editor
    notes = [row for row in editor.worksheet.rows if row.field.first("a") == "Same"]
    kept = [notes[1], editor.subjects.rows[1], editor.copies.rows[1]]
    editor.focus_first()
    user.type("x")
    user.press("Ctrl+S")
    assert not editor.is_changed
    for row in kept:
        assert row in (*editor.worksheet.rows, *editor.subjects.rows, *editor.copies.rows)
        row.focus()
        user.press("End")
        user.type("7")
    values = [value for field in user.record.fields for _, value in field.subfields]
    edited = ["Locks", "Barges7", "Same", "Same7", "L1", "L27"]
    assert [value for value in values if value in edited] == edited
