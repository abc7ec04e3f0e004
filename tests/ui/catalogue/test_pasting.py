import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication

from tests.builders import LABELLED, add, book, titles


def paste_under_the_persian_layout(text):
    QApplication.clipboard().setText(text)
    keys = QKeyEvent(QEvent.Type.KeyPress, ord("ر"), Qt.KeyboardModifier.ControlModifier)
    QApplication.sendEvent(QApplication.focusWidget(), keys)


@pytest.mark.parametrize("go_there", ["F2", "F3", "Ctrl+F", "Ctrl+M"])
def test_a_record_is_pasted_from_any_box_and_saved(user, library, go_there):
    user.press(go_there)
    user.paste(LABELLED)
    assert user.record.value("210", "c") == "نشر کاریز"
    assert library.catalogue.count() == 0
    user.press("Ctrl+S")
    assert titles(library.search("آبیاری")) == ["قنات‌های یزد"]


def test_other_text_is_pasted_into_the_box_under_either_layout(user):
    user.press("F2")
    user.paste("عنوان: ")
    paste_under_the_persian_layout("آب")
    assert user.record.value("200", "a") == "عنوان: آب"


def test_a_record_is_pasted_under_the_persian_layout_and_undone(user):
    user.press("F2")
    paste_under_the_persian_layout(LABELLED)
    assert user.record.value("700", "a") == "کاریزی"
    user.press("Ctrl+Z")
    assert not user.record.fields


def test_the_open_record_is_not_overwritten(user, library):
    add(library, book("آمار"))
    user.open("آمار")
    user.paste(LABELLED)
    user.press("Ctrl+S")
    assert sorted(titles(library.search(""))) == ["آمار", "قنات‌های یزد"]


def test_unsaved_work_is_asked_about(user):
    user.press("F2")
    user.type("ناتمام")
    user.will_answer("cancel")
    user.paste(LABELLED)
    assert user.record.value("200", "a") == "ناتمام"


def test_what_was_left_over_is_pointed_out(start, library):
    user = start(library.path, "en")
    user.paste(f"{LABELLED}محل نگهداری : مخزن\n\n{LABELLED}")
    assert "Only the first of 2 records" in user.told
    assert "“محل نگهداری” (line 19)" in user.told
    assert user.record.value("300", "a") == "محل نگهداری: مخزن"


def test_the_command_says_why_it_has_nothing_to_paste(start, library):
    user = start(library.path, "en")
    QApplication.clipboard().setText("a shopping list")
    user.run("paste_record")
    assert "holds no record" in user.told


def test_pasted_notes_are_saved_in_the_order_of_their_source(user, library):
    user.press("F2")
    user.paste("عنوان : آب\nیادداشت : کتابنامه.\nیادداشت : نمایه.")
    user.press("Ctrl+S")
    saved = library.catalogue.get(1).record
    assert [field.tag for field in saved.fields if field.tag.startswith("3")] == ["320", "300"]
