"""On the smallest screen, what is typed can be read and reached by keyboard."""

import pytest
from PySide6.QtCore import QPoint, QRect

from tests.builders import add, book
from workstation.text.direction import strip_controls

HEADINGS = (
    "ایران -- تاریخ -- صفویان، ۹۰۷-۱۱۴۸ق. -- نقد و تفسیر\nداروشناسی -- متون قدیمی تا قرن ۱۴\n"
)


@pytest.fixture
def typist(user):
    user.window.resize(1024, 740)
    user.settle()
    return user


def settle(user):
    for _ in range(3):
        user.settle()


def is_in_view(widget, rows):
    viewport = rows.area.viewport()
    return viewport.rect().contains(QRect(widget.mapTo(viewport, QPoint()), widget.size()))


def shows_its_text(box):
    return box.width() >= box.fontMetrics().horizontalAdvance(box.value()) + 20


def test_headings_wrap_so_that_their_words_and_weights_show(typist):
    typist.press("F3")
    typist.type(HEADINGS)
    settle(typist)
    subjects = typist.editor.subjects
    assert subjects.content.width() == subjects.area.viewport().width()
    assert all(shows_its_text(box) for row in subjects.rows for _, box in row.inputs)
    narrow_lines = subjects.rows[0].lines
    typist.window.resize(1900, 740)
    settle(typist)
    assert subjects.rows[0].lines < narrow_lines


def test_a_box_stays_in_place_while_it_is_typed_in(typist):
    typist.press("F3")
    typist.type("ایران -- تاریخ")
    settle(typist)
    _, box = typist.editor.subjects.rows[0].inputs[-1]
    before = box.geometry()
    typist.type(" و نقد و تفسیر و بررسی")
    settle(typist)
    assert box.geometry() == before


def test_up_and_down_move_between_headings(typist):
    typist.press("F3")
    typist.type("یک\nدو\n")
    rows = typist.editor.subjects.rows
    typist.press("Up", "Up", "Up")
    assert typist.editor.focused_row() is rows[0]
    typist.press("Down")
    assert typist.editor.focused_row() is rows[1]


def test_a_note_stays_in_view_as_it_grows(typist):
    worksheet = typist.editor.worksheet
    worksheet.add_field("note")
    settle(typist)
    typist.type("یادداشتی که دراز است. " * 5)
    settle(typist)
    assert is_in_view(typist.window.focusWidget(), worksheet)


def test_the_dates_of_a_name_show_whole(typist):
    boxes = [dict(row.inputs).get("f") for row in typist.editor.worksheet.rows[1:2]]
    boxes[0].set_value("۱۹۰۳-۱۹۵۰م.")
    assert shows_its_text(boxes[0])


def test_a_field_with_many_repeated_subfields_stays_within_the_pane(typist, library):
    publishers = "210##$aتهران$cسمت$aقم$cبوستان کتاب$aمشهد$cآستان قدس$aتبریز$cستوده$d۱۳۹۸"
    (record_id,) = add(library, book("تاریخ", more=[publishers]))
    typist.window.catalogue.records.open(record_id)
    settle(typist)
    worksheet = typist.editor.worksheet
    (row,) = [row for row in worksheet.rows if row.field.tag == "210"]
    assert len(row.inputs) == 9
    assert worksheet.content.width() == worksheet.area.viewport().width()


def test_one_key_goes_to_the_class_number(typist):
    typist.press("Shift+F3")
    typist.type("۸۲۳\tق۸۸۵")
    typist.press("F2", "Shift+F3")
    assert typist.editor.focused_row().field.tag == "676"
    assert [code for code, _ in typist.editor.focused_row().field.subfields][:2] == ["a", "b"]


@pytest.mark.parametrize("typed", ["یادداشت", "dhnnhaj", "300", "۳۰۰"])
def test_a_field_is_found_by_its_name_or_tag_under_either_layout(typist, typed):
    def choose(picker):
        typist.activate(picker)
        typist.type(f"{typed}\n")

    typist.will_answer(None, choose)
    typist.press("F7")
    assert typist.editor.focused_row().name == "note"


def test_the_numbering_dialog_keeps_to_persian_digits(typist):
    summaries = []

    def count(dialog):
        typist.activate(dialog)
        typist.type("16")
        summaries.append(strip_controls(dialog.summary.text()))

    typist.will_answer("cancel", count)
    typist.press("Shift+F4")
    assert summaries == ["۱۶ نسخه، از شمارهٔ ۱ تا ۱۶."]


def test_another_record_starts_at_the_top(typist):
    typist.press("F3")
    typist.type(HEADINGS * 2)
    typist.press("F2")
    settle(typist)
    areas = (typist.editor.subjects.area, typist.window.catalogue.preview.area)
    bars = [area.verticalScrollBar() for area in areas]
    for bar in bars:
        bar.setValue(bar.maximum())
        assert bar.value() > 0
    typist.editor.load(typist.editor.draft.duplicate())
    settle(typist)
    assert [bar.value() for bar in bars] == [0, 0]
