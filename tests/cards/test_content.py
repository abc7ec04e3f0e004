from dataclasses import replace

import pytest
from hypothesis import given

from tests.builders import STATISTICS, add, book, record
from tests.strategies import records
from workstation.cards.content import card_set
from workstation.cards.deck import build_deck
from workstation.cards.kinds import CardKind
from workstation.cards.plaintext import COLUMNS, ROWS, as_text
from workstation.catalogue.settings import Settings
from workstation.text.digits import numeral
from workstation.text.direction import strip_controls

FULL = record(
    "010##$a978-964-446-333-4$d۵۰۰۰ ریال",
    "2001#$aآمار$eدرس نخست$fجان نتر$gترجمهٔ علی عمیدی",
    "205##$aویراست ۲",
    "210##$aتهران$cسمت$d۱۴۰۷ق.$d۱۳۶۵",
    "215##$a۳۲۸ ص.$cجدول",
    "2252#$aریاضی$v۴",
    "320##$aکتابنامه",
    "6061#$aآمار",
    "6062#$aمدیریت$xروشهای آماری",
    "676##$a۵۱۹/۵$bن۲",
    "700#1$aنتر$bجان",
    "702#1$aعمیدی$bعلی$4730",
    "995##$f1204$j77",
)


def plain(paragraph):
    return " ".join(strip_controls(paragraph.text).split()) if paragraph else None


def test_a_set_and_what_its_cards_say():
    cards = card_set(FULL, Settings())
    assert [(card.kind, plain(card.heading)) for card in cards] == [
        ("main", None),
        ("subject", "آمار(۱)۲"),
        ("subject", "مدیریت ـ روشهای آماری(۲)۲"),
        ("title", "آمار"),
        ("added", "عمیدی، علی"),
        ("series", "ریاضی؛ ۴"),
        ("shelf", None),
    ]
    assert list(map(plain, cards[0].call_number)) == ["۵۱۹/۵", "ن۲"]
    assert list(map(plain, cards[0].body)) == [
        "نتر، جان",
        "آمار: درس نخست/ جان نتر؛ ترجمهٔ علی عمیدی. ـ ویراست ۲. ـ تهران: سمت، ۱۴۰۷ق. = ۱۳۶۵.",
        "۳۲۸ ص.: جدول. ـ (ریاضی؛ ۴)",
        "کتابنامه.",
        "شابک 978-964-446-333-4: ۵۰۰۰ ریال",
        "۱. آمار(۱)۲. ۲. مدیریت ـ روشهای آماری(۲)۲. الف. عمیدی، علی، مترجم. "
        "ب. عنوان. ج. فروست: ریاضی؛ ۴.",
    ]
    assert plain(cards[-1].body[-1]) == "نسخهٔ ۱: 1204، ثبت 77"


def test_the_shelf_list_of_a_set_counts_copies_by_volume_and_fits_one_card():
    copies = [f"995##$f{n}$j{n}$l{(n + 1) // 2}" for n in (*range(3, 21), 1, 2)]
    shelf = card_set(book("تاریخ", more=copies), Settings())[-1]
    assert plain(shelf.body[-1]) == "؛ ".join(
        f"ج.{volume}: {2 * volume - 1}، {2 * volume}" for volume in range(1, 11)
    )
    assert len(as_text(shelf)) == 1


def test_a_small_set_has_a_line_for_each_entry_and_a_sole_number_has_no_caption():
    copies = ["995##$f7$lIndex", "995##$f8$j80$l1", "995##$f9$j9", "995##$f10$l1", "995##$f11"]
    shelf = card_set(book("History", more=copies), Settings())[-1]
    assert list(map(plain, shelf.body[-5:])) == [
        "Copy 1: 9",
        "Copy 2: 11",
        "v.1 c.1: 8, acc. 80",
        "v.1 c.2: 10",
        "Index: 7",
    ]


@pytest.mark.parametrize("each", [2, 3, 12])
def test_every_line_of_a_set_opens_with_a_volume(each):
    copies = [f"995##$j{1000 + n}$l{n // each + 1}" for n in range(8 * each)]
    faces = as_text(card_set(book("History", more=copies), Settings())[-1])
    lines = [line.strip() for line in "".join(faces).splitlines() if " 10" in line]
    assert sum(line.count(" 10") for line in lines) == len(copies)
    assert all(line.startswith("v.") for line in lines)


@pytest.mark.parametrize(
    ("title", "collation", "printed"),
    [
        ("2001#$aآب", "215##$a۱۵۸$cمصور$d۲۴", "۱۵۸ ص.: مصور؛ ۲۴ س‌م."),
        ("2001#$aآب", "215##$aح، ۲۱۰$d۲۱/۵×۱۴", "ح، ۲۱۰ ص.؛ ۲۱/۵×۱۴ س‌م."),
        ("2001#$aآب", "215##$a۸ ج.$dوزیری", "۸ ج.؛ وزیری."),
        ("2001#$aآب", "215##$aص. ۱۲", "ص. ۱۲."),
        ("24510$aWater", "300##$axii, 158 :$bill. ;$c24", "xii, 158 p. : ill. ; 24 cm."),
    ],
)
def test_a_bare_extent_or_size_gets_its_unit(title, collation, printed):
    assert plain(card_set(record(title, collation), Settings())[0].body[1]) == printed


def test_an_omitted_card_is_not_traced_and_the_weights_stay():
    cards = card_set(FULL, Settings())
    main = card_set(FULL, Settings(), omitted={cards[1].name, cards[3].name})[0]
    assert plain(main.body[-1]) == (
        "۱. مدیریت ـ روشهای آماری(۲)۲. الف. عمیدی، علی، مترجم. ب. فروست: ریاضی؛ ۴."
    )


def test_the_lettering_is_a_setting():
    assert "پ. فروست" in plain(card_set(FULL, Settings(lettering="alphabet"))[0].body[-1])


def test_the_first_part_is_marked_by_option():
    own = book("کتاب", "شعر نو", "شعر فارسی -- قرن ۱۴ -- مجموعه‌ها")
    cards = card_set(own, Settings(mark_first_part=True))
    assert [plain(card.heading) for card in cards[1:3]] == [
        "شعر نو(۱)۲",
        "شعر فارسی(۱) ـ قرن ۱۴ ـ مجموعه‌ها(۲)۲",
    ]


def test_a_latin_record_gets_a_mirrored_card_with_latin_digits():
    main = card_set(
        record("1001#$aHuff, D.", "24510$aLies /$cHuff.", "650#0$aA.", "650#0$aStatistics."),
        Settings(),
    )[0]
    assert not main.rtl
    assert plain(main.body[-1]) == "1. A.(1)2. 2. Statistics(2)2. I. Title."


def test_subject_cards_file_by_rank_then_count_then_length(library):
    others = [
        book("تنها", "آمار"),
        book("پنج", "آمار", *"ابپت"),
        book("بلند", "ث", "آمار", pages=900),
    ]
    cards = build_deck(library, add(library, *STATISTICS[::-1], *others), [CardKind.SUBJECT])
    assert [plain(card.heading) for card in cards[:8]] == [
        "آمار", "آمار(۱)۲", "آمار(۱)۳", "آمار(۱)۵", "آمار(۲)۲", "آمار(۲)۲",
        "آمار(۴)۴", "آمار بازرگانی(۲)۳",
    ]  # fmt: skip
    assert plain(cards[4].body[0]) == "بلند."


def test_the_shelf_list_comes_last_in_call_number_order(library):
    ids = add(library, *(book(t, more=[f"676##$a{n}"]) for t, n in (("آب", "810"), ("یخ", "8فا1"))))
    assert [(card.kind, plain(card.body[0])) for card in build_deck(library, ids)] == [
        ("main", "آب."), ("main", "یخ."), ("shelf", "یخ."), ("shelf", "آب."),
    ]  # fmt: skip


def test_long_text_goes_on_to_further_cards_and_nothing_is_cut():
    words = [f"واژه{numeral(number, persian=True)}" for number in range(400)]
    faces = as_text(card_set(book("کتاب", more=["300##$a" + " ".join(words)]), Settings())[0])
    assert len(faces) > 3
    assert [word.strip(".") for word in "".join(faces).split() if word.startswith("واژه")] == words
    assert ["ادامه" in face for face in faces] == [True] * (len(faces) - 1) + [False]


@given(records())
def test_every_text_card_has_the_same_size(own):
    for card in card_set(own, replace(Settings(), mark_first_part=True)):
        for face in as_text(card) + as_text(card, visual=True):
            lines = face.replace("\u200c", "").splitlines()
            assert len(lines) == ROWS + 2
            assert max(map(len, lines)) <= COLUMNS


def test_visual_order_joins_letters_and_reverses_only_the_persian():
    (face,) = as_text(card_set(book("C++ در آب"), Settings())[0], visual=True)
    assert face.splitlines()[2].strip() == ".\ufe8f\ufe81 \ufead\ufea9 C++"


@pytest.mark.parametrize("note", ["300##$aعنوان اصلی: Black holes", "454#1$tBlack holes"])
def test_a_latin_statement_after_a_label_keeps_its_full_stop(note):
    main = card_set(book("کتاب", more=[note]), Settings())[0]
    assert "\u2066Black holes.\u2069" in main.body[-1].text


@pytest.mark.parametrize("heading", ["سیاه‌چاله‌ها (نجوم)", "قاجاریان، ۱۳۴۴ق.", "روم، ۳۰ ق.م."])
def test_a_weight_stands_apart_from_a_bracket_or_a_calendar_mark(heading):
    card = card_set(book("کتاب", heading, "آمار"), Settings())[1]
    assert plain(card.heading) == f"{heading} (۱)۲"


def test_a_century_stays_on_the_line_of_its_number():
    for length in range(1, 45):
        main = card_set(book("کتاب", f"{'ب' * length} -- قرن ۱۳ق."), Settings())[0]
        assert "قرن ۱۳ق." in as_text(main)[0]


@pytest.mark.parametrize("forename", ["جان اس.", "جی. دبلیو.", "رضا ج."])
def test_a_persian_initial_has_one_full_stop_in_headings_and_tracings(forename):
    fields = ["2001#$aانرژی هسته ای.", f"700#1$aراد$b{forename}", f"701#1$aکیا$b{forename}"]
    main, title, added, _ = card_set(record(*fields), Settings())
    assert plain(main.body[0]) == f"راد، {forename}"
    assert plain(added.heading) == f"کیا، {forename}"
    assert plain(main.body[-1]) == f"الف. کیا، {forename} ب. عنوان."
    assert plain(title.heading) == "انرژی هسته ای"


def test_no_line_ends_in_an_opening_bracket():
    for length in range(30, 48):
        noted = record("2001#$aآب", f"300##$a{'ب' * length} ( انتشارات کاریز)")
        [face] = as_text(card_set(noted, Settings())[0])
        assert "( انتشارات" in face
