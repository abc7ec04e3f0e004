"""Ctrl+Enter starts another of whatever has the focus, and bodies are entered like persons."""

from tests.exchange.test_conversion import lines
from tests.forms.test_subject_editor import subjects


def go_to(user, name):
    next(row for row in user.editor.worksheet.rows if row.name == name).focus()


def test_a_new_heading_starts_below_the_one_in_hand(user):
    user.press("F3")
    for text in ("یک", "سه"):
        user.type(text)
        user.press("Ctrl+Return", "Ctrl+Return")
    user.editor.subjects.rows[0].focus()
    user.press("Ctrl+Return", "Ctrl+Return")
    user.type("تبریز")
    assert subjects(user) == ["6061#$aیک", "607##$aتبریز", "6062#$aسه"]
    assert len(user.editor.subjects.rows) == 4


def test_a_new_heading_does_not_part_a_heading_from_its_twin(user):
    user.press("F3")
    user.type("آب\nWater")
    user.press("Ctrl+U")
    user.type("\nخاک")
    user.editor.subjects.rows[0].focus()
    user.press("Ctrl+Return")
    user.type("باد")
    headings = [field.first("a") for field in user.record.fields if field.tag == "606"]
    assert headings == ["آب", "Water", "باد", "خاک"]


def test_a_new_copy_starts(user):
    user.press("F4")
    user.type("71\t5")
    user.press("Ctrl+Return")
    user.type("72")
    assert [field.first("f") for field in user.record.fields if field.tag == "995"] == ["71", "72"]


def test_a_field_that_cannot_be_repeated_says_so(user):
    user.press("F2", "Ctrl+Return")
    assert "تنها یک" in user.told


def test_a_report_is_entered_under_its_bodies_on_the_brief_worksheet(user):
    go_to(user, "body")
    user.type("ایران. وزارت نیرو. دفتر برنامه‌ریزی")
    user.press("Ctrl+Return")
    user.type("دانشگاه تهران. دانشکده فنی")
    user.press("Ctrl+Return")
    user.type("یونسکو")
    assert lines(user.record) == [
        "71001$aایران$bوزارت نیرو$bدفتر برنامه‌ریزی",
        "71202$aدانشگاه تهران$bدانشکده فنی",
        "71202$aیونسکو",
    ]


def test_a_second_author_follows_the_first_and_two_main_entries_are_noticed(user):
    go_to(user, "author")
    user.type("بهار")
    user.press("Ctrl+Return")
    user.type("معین")
    go_to(user, "body")
    user.type("یونسکو")
    assert [field.tag for field in user.record.fields] == ["700", "701", "710"]
    assert "یک سرشناسه" in user.editor.focused_row()._message.text()
