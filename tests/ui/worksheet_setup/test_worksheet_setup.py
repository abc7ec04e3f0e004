import pytest

from tests.builders import add, book
from tests.window_driver import fill
from workstation import BargedanError
from workstation.worksheets.local import (
    LocalDefinitions,
    LocalField,
    LocalSheet,
    LocalSubfield,
    PhraseList,
)

GIFT = LocalField(
    "920",
    "اهدا",
    (
        LocalSubfield("a", "اهداکننده", "letters", 12),
        LocalSubfield("b", "شمار", "number", default="۱"),
        LocalSubfield("c", "حال", phrases="حال‌ها"),
    ),
    required=True,
)
LOCAL = LocalDefinitions(
    (GIFT,),
    (LocalSheet("اهدایی", "book", ("title", "imprint", "local_920")),),
    (
        PhraseList("حال‌ها", ("نو", "کهنه")),
        PhraseList("شهرها", ("تهران", "تبریز"), ("imprint.place",)),
    ),
)


def boxes(user, name):
    return dict(next(each for each in user.editor.worksheet.rows if each.name == name).inputs)


def test_a_field_a_worksheet_and_a_list_are_defined_and_used_at_once(user, library):
    def define(dialog):
        dialog.page.buttons["lists"].click()
        dialog.lists.add.click()
        fill(dialog.lists.label, "منبع‌ها")
        dialog.lists.phrases.set_value("خرید\n\n اهدا \nخرید")
        dialog.page.buttons["fields"].click()
        dialog.fields.add.click()
        dialog.buttons["save"].click()
        assert "920" in dialog.problem.text()
        fill(dialog.fields.label, "<b>تهیه")
        dialog.fields.parts[0].list.set_value("منبع‌ها")
        fill(dialog.fields.parts[0].default, "خرید")
        dialog.page.buttons["sheets"].click()
        dialog.sheets.add.click()
        fill(dialog.sheets.label, "جزوه")
        dialog.sheets.ticks.tick(0, 0, False)

    user.will_answer("save", define)
    user.run("worksheets")
    local = library.worksheets.local
    assert local.lists == (PhraseList("منبع‌ها", ("خرید", "اهدا")),)
    assert [("author" in s.names, "local_920" in s.names) for s in local.sheets] == [(1, 1), (0, 1)]
    assert boxes(user, "local_920")["a"].value() == "خرید"
    assert not user.editor.is_changed
    user.press("F2")
    user.type("کلیدر")
    user.press("Ctrl+S")
    assert library.catalogue.get(1).record.value("920", "a") == "خرید"
    assert user.look_for("خرید") == ["کلیدر"]
    user.will_answer("save")
    user.run("worksheets")
    assert library.worksheets.local == local


def test_type_length_and_requirement_are_held_at_the_box(start, library):
    library.worksheets.configure(LOCAL)
    user = start(library.path, "en")
    user.editor.kind.set_value("book:اهدایی")
    user.editor.kind.edited.emit("book:اهدایی")
    assert [each.name for each in user.editor.worksheet.rows] == ["title", "imprint", "local_920"]
    fill(boxes(user, "title")["a"], "کلیدر")
    for code, text, told in [
        ("a", "", "is required"),
        ("a", "علی ۲", "takes no digits"),
        ("a", "ع" * 13, "12"),
        ("a", "علی", ""),
    ]:
        fill(boxes(user, "local_920")[code], text)
        user.press("Ctrl+S")
        assert told in user.told
        assert library.catalogue.count() == (not told)
    assert library.catalogue.get(1).record.field("920").subfields == (("a", "علی"), ("b", "۱"))
    user.run("new")
    assert user.editor.kind.currentText() == "اهدایی"


def test_a_phrase_is_offered_in_a_standard_box(start, library):
    library.worksheets.configure(LOCAL)
    user = start(library.path)
    boxes(user, "imprint")["a"].setFocus()
    user.type("تب")
    user.press("Down", "Return")
    assert user.record.value("210", "a") == "تبریز"


def test_a_record_that_is_older_than_the_definition_can_still_be_saved(start, library):
    add(library, book("کلیدر", more=["920##$aعلی ۲$cپاره"]))
    library.worksheets.configure(LOCAL)
    user = start(library.path)
    user.open("کلیدر")
    fill(boxes(user, "title")["e"], "رمان")
    user.press("Ctrl+S")
    assert library.catalogue.get(1).record.field("920").subfields == (("a", "علی ۲"), ("c", "پاره"))
    assert library.catalogue.get(1).revision == 2


@pytest.mark.parametrize(
    ("fields", "code"),
    [
        ([GIFT, GIFT], "field_twice"),
        ([GIFT._replace(tag="9")], "bulk_bad_tag"),
        ([GIFT._replace(tag="606")], "tag_taken"),
        ([GIFT._replace(tag="995")], "tag_taken"),
        ([GIFT._replace(parts=())], "field_incomplete"),
        ([GIFT._replace(parts=(LocalSubfield("a"), LocalSubfield("a")))], "subfield_code_unfit"),
        ([GIFT._replace(parts=(LocalSubfield("a", type="number", default="x"),))], "default_unfit"),
    ],
)
def test_what_could_not_work_is_refused(library, fields, code):
    with pytest.raises(BargedanError, match=code):
        library.worksheets.configure(LocalDefinitions(tuple(fields)))
    assert library.worksheets.local == LocalDefinitions()
