import csv

import pytest

from tests.builders import REAL_DATA, add, book, needs_real_data, record
from workstation.marc.record import Field, MarcFormat
from workstation.subjects.concepts import new_concept, split_qualifier, term_key
from workstation.subjects.term_fields import heading_text
from workstation.thesaurus.checks import check
from workstation.thesaurus.starter import starter

EXAMPLES = """
lcsh | Economics | Paris (France) | Economics -- France -- Paris
lcsh | Agriculture | Sacramento (Calif.) | Agriculture -- California -- Sacramento
lcsh | Agriculture | United States | Agriculture -- United States
lcsh | Agriculture -- Finance | Iran | Agriculture -- Iran -- Finance
lcsh | Agriculture -- Economic aspects | Iran | Agriculture -- Economic aspects -- Iran
lcsh | Agriculture -- Research | Iran | Agriculture -- Research -- Iran
lcsh | Agriculture | London (England) | Agriculture -- England -- London
lcsh | Agriculture | Ontario | Agriculture -- Ontario
lcsh | Education, Greek | Middle East | Education, Greek -- Middle East
psh | Agriculture | Sacramento (Calif.) | Agriculture -- United States -- Sacramento
psh | کشاورزی | خاش | کشاورزی -- ایران -- خاش
psh | کشاورزی -- تحقیق | ایران | کشاورزی -- ایران -- تحقیق
psh | نوزاد -- بهداشت | ایران | نوزاد -- ایران -- بهداشت
psh | کشاورزی -- قوانین و مقررات | ایران | کشاورزی -- قوانین و مقررات -- ایران
psh | مغز -- بیماریها | ایران | مغز -- بیماریها -- ایران
psh | کشاورزی | کشورهای در حال رشد | کشاورزی -- کشورهای در حال رشد
psh | زنبورداری -- ایران -- تاریخ | سردشت (خوزستان) | زنبورداری -- ایران -- سردشت -- تاریخ
psh | معماری | استان تهران | معماری -- ایران -- تهران (استان)
province | کشاورزی | بروجرد | کشاورزی -- استان لرستان -- بروجرد
province | کشاورزی | تهران | کشاورزی -- استان تهران -- تهران
province | کشاورزی | ایران | کشاورزی -- ایران
province | کشاورزی | لرستان | کشاورزی -- استان لرستان
province | معماری | ابیانه (اصفهان) | معماری -- استان اصفهان -- ابیانه
province | معماری | پاریس | معماری -- فرانسه -- پاریس
"""


def heading(text):
    return Field("606", "  ", (("a", text),))


def placed(own, text, place, rules="psh"):
    geography = own.services.geography
    return geography.add_place(
        heading(text), MarcFormat.UNIMARC, geography.find_one(place), rules
    ).field


@pytest.mark.parametrize("is_loaded", [False, True])
def test_the_form_and_position_of_a_place(blank, is_loaded):
    if is_loaded:
        blank.services.load_starter()
    for rules, text, place, wanted in (line.split(" | ") for line in EXAMPLES.strip().splitlines()):
        field = placed(blank, text, place, rules)
        assert heading_text(field, MarcFormat.UNIMARC) == wanted
        assert blank.services.geography.corrected(field, MarcFormat.UNIMARC, rules) is None
        assert field.values("y")


@pytest.mark.parametrize(
    ("text", "place", "code"),
    [
        ("مغز", "ایران", "takes_no_place"),
        ("ایران -- تاریخ", "تبریز", "takes_no_place"),
        ("کشاورزی", "سردشت", "place_ambiguous"),
        ("کشاورزی", "ناکجاآباد", "place_unknown"),
    ],
)
def test_what_cannot_be_placed_is_refused_with_the_reason(blank, text, place, code):
    assert blank.refusal(placed, blank, text, place).code == code


@pytest.mark.parametrize(
    ("typed", "right"),
    [
        ("606##$aکشاورزی$xتحقیق$yخاش", "کشاورزی -- ایران -- خاش -- تحقیق"),
        ("606##$aکشاورزی$xمراغه", "کشاورزی -- ایران -- مراغه"),
        ("606##$aکشاورزی$yاستان خوزستان$yسردشت", "کشاورزی -- ایران -- سردشت"),
        ("606##$aکشاورزی$yایران$yده بالا", None),
        ("606##$aکشاورزی$yایران$yعراق", None),
        ("607##$aایران$xروابط خارجی$yروسیه", None),
        ("606##$aEel River (Calif.)", None),
    ],
)
def test_a_typed_subdivision_is_put_right_where_its_meaning_is_plain(blank, typed, right):
    fixed = blank.services.geography.corrected(record(typed).fields[0], MarcFormat.UNIMARC, "psh")
    assert (fixed and heading_text(fixed.field, MarcFormat.UNIMARC)) == right


def test_the_library_can_add_places_and_change_flags(blank):
    head = blank.services.load_starter().thesaurus
    blank.services.editor.add(head.id, new_concept("ماسوله", "locality"), blank.concept("فومن").id)
    blank.services.editor.set_properties(blank.concept("مغز")._replace(takes_place=True))
    assert (
        heading_text(placed(blank, "مغز", "ماسوله", "province"), MarcFormat.UNIMARC)
        == "مغز -- استان گیلان -- ماسوله"
    )


def test_changing_the_rules_rewrites_headings_with_preview_and_undo(blank):
    foreign = "606##$aAgriculture$xResearch$yIran$2lcsh"
    (id,) = add(
        blank.library, record("2001#$aیک", "606##$aکشاورزی$yایران$yبروجرد$xتحقیق$2nli", foreign)
    )
    add(blank.library, book("دو", "آمار"))
    before = blank.contents()
    assert blank.services.preview_place_rules("province").records == 1
    blank.services.set_place_rules("province", rewrite=True)
    assert blank.headings(id) == [
        "کشاورزی -- استان لرستان -- بروجرد -- تحقیق",
        "Agriculture -- Research -- Iran",
    ]
    assert blank.library.catalogue.settings.place_rules == "province"
    blank.library.changes.undo()
    assert (blank.contents(), blank.library.catalogue.settings.place_rules) == (before, "psh")


def test_the_starter_is_sound_and_says_what_it_is():
    graph = starter()
    topics = [each for each in graph if each.sort == "topic"]
    assert check(graph) == []
    assert len(topics) >= 300
    assert all(each.texts("preferred", "en") for each in topics)
    assert "model-written" in graph.thesaurus.introduction


@needs_real_data
def test_the_provinces_and_towns_agree_with_the_official_tables():
    def rows(name):
        with (REAL_DATA / "tables" / f"{name}.csv").open(encoding="utf-8") as file:
            return list(csv.DictReader(file))

    def key(name):
        return term_key(split_qualifier(name)[0]).rstrip("0123456789").removeprefix("بندر")

    provinces = {row["id"]: key(row["name"]) for row in rows("ostan")}
    towns = {
        (provinces[row["ostan"]], key(row["name"])) for row in rows("shahr") + rows("shahrestan")
    }
    graph = starter()
    iran = next(each for each in graph if each.descriptor == "ایران")
    ours = {key(graph.get(id).descriptor): graph.children(id) for id in graph.children(iran.id)}
    assert ours.keys() - {"خراسان"} == set(provinces.values())
    for province, ids in ours.items():
        for town in map(graph.get, ids):
            assert towns & {(province, key(label.text)) for label in town.terms}, town.descriptor
    assert all(ours[province] for province in provinces.values())
