"""A typed heading gets its kind and its vocabulary, and the boxes stay as they are meanwhile."""

from dataclasses import replace

import pytest
from PySide6.QtWidgets import QApplication

from tests.builders import record
from tests.forms.test_subject_editor import subjects
from workstation.errors import InputError
from workstation.marc.notation import write_field
from workstation.marc.record import Field, MarcFormat
from workstation.subjects.concepts import CANDIDATE, ConceptType, Thesaurus, new_concept
from workstation.subjects.weights import weigh_headings

TYPED = "ایران -- تاریخ\nحافظ، شمس‌الدین محمد\nدانشگاه تهران\nهنر ایرانی\nقرآن -- تفسیر"
SAVED = [
    "607##$aایران$xتاریخ",
    "600#1$aحافظ$bشمس‌الدین محمد",
    "60102$aدانشگاه تهران",
    "6062#$aهنر ایرانی",
    "605##$aقرآن$xتفسیر",
]


def completed(library, text, format=MarcFormat.UNIMARC):
    tag, indicators = ("606", "  ") if format is MarcFormat.UNIMARC else ("650", " 4")
    field = library.new_headings().complete(Field(tag, indicators, (("a", text),)), format, False)
    return write_field(field, format).removesuffix("@")


def test_a_save_straight_after_typing_stores_the_kinds(user, library):
    user.press("F2")
    user.type("کتاب")
    user.press("F3")
    user.type(TYPED)
    assert subjects(user) == SAVED
    user.press("Ctrl+S")
    stored = library.catalogue.get(1).record
    assert [weighted.heading.field.tag for weighted in weigh_headings(stored)] == [
        line[:3] for line in SAVED
    ]


def test_the_box_stays_while_the_kind_is_shown_and_changes_back(user):
    user.press("F3")
    box = QApplication.focusWidget()
    row = user.editor.subjects.rows[0]
    user.type("ایران")
    user.editor._consult_while_editing()  # As after a pause in the typing.
    assert row._kind_chip.text() == "مکان"
    user.type("یان")
    assert row._kind_chip.text() == "موضوع"
    assert QApplication.focusWidget() is box
    assert subjects(user) == ["6061#$aایرانیان"]


def test_typing_goes_on_in_the_subdivision_after_a_save(user):
    user.press("F2")
    user.type("کتاب")
    user.press("F3")
    user.type("کافکا، فرانتس -- نقد")
    user.press("Ctrl+S")
    user.type(" و تفسیر")
    assert subjects(user) == ["600#1$aکافکا$bفرانتس$xنقد و تفسیر"]


def test_typing_goes_on_at_the_end_of_a_name_after_a_save(user):
    user.press("F2")
    user.type("کتاب")
    user.press("F3")
    user.type("حافظ، شمس‌الدین")
    user.press("Ctrl+S")
    user.type(" محمد")
    assert subjects(user) == ["600#1$aحافظ$bشمس‌الدین محمد"]


def test_a_chosen_kind_and_a_stored_kind_are_kept(user):
    user.press("F2")
    user.type("کتاب")
    user.press("F3")
    user.type("چین")
    user.press("Ctrl+T", "Return")
    user.type(" -- تاریخ")
    assert subjects(user) == ["6061#$aچین$xتاریخ"]
    user.press("Ctrl+S")
    user.type("چه")
    assert subjects(user) == ["6061#$aچین$xتاریخچه"]


def test_the_library_knows_kinds_that_the_wording_hides(library):
    assert [completed(library, text)[:3] for text in ("نیما یوشیج", "سیلک", "گوگل")] == ["606"] * 3
    library.catalogue.save(
        record("2001#$aیک", "607##$aسیلک$xآثار", "606##$aمرکز ثقل", "700#0$aنیما یوشیج$f۱۲۷۴-۱۳۳۸")
    )
    editor = library.thesauri.editor
    editor.add(
        editor.put_thesaurus(Thesaurus("نام‌ها")).id, new_concept("گوگل", ConceptType.CORPORATE)
    )
    texts = ("نیما یوشیج", "سیلک", "گوگل", "مرکز ثقل")
    assert [completed(library, text)[:3] for text in texts] == ["600", "607", "601", "606"]


def test_only_the_accepted_terms_of_a_coded_thesaurus_name_it(library):
    editor = library.thesauri.editor
    thesaurus = editor.put_thesaurus(Thesaurus("سرعنوان‌ها", code=" NLI"))
    editor.add(thesaurus.id, new_concept("آمار"))
    editor.add(thesaurus.id, new_concept("خودمانی", status=CANDIDATE))
    assert completed(library, "آمار") == "606##$aآمار$2nli"
    assert completed(library, "آمار", MarcFormat.MARC21) == "650#7$aآمار$2nli"
    assert completed(library, "خودمانی", MarcFormat.MARC21) == "650#4$aخودمانی"
    with pytest.raises(InputError, match="list_code_unfit"):
        editor.put_thesaurus(thesaurus._replace(code="ملی"))


def test_a_library_that_follows_the_list_names_it_on_persian_headings(library):
    library.catalogue.configure(replace(library.catalogue.settings, follows_persian_headings=True))
    assert completed(library, "ایران") == "607##$aایران$2nli"
    assert completed(library, "Statistics") == "606##$aStatistics"


def test_an_own_heading_is_weighed_with_its_pasted_neighbours(user):
    user.paste("عنوان و نام پدیدآور : قنات\nموضوع : آبیاری\nموضوع : یزد\nرده بندی دیویی : ۶۲۷")
    user.press("F3")
    user.type("کاریز")
    user.press("Alt+Up", "Alt+Up")
    assert subjects(user) == ["6061#$aکاریز", "6062#$aآبیاری$2nli", "607##$aیزد$2nli"]
    assert [each.weight for each in weigh_headings(user.record)] == [(1, 3), (2, 3), (3, 3)]
