from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from workstation.text.callnumbers import shelf_key
from workstation.text.digits import persian_digits
from workstation.text.filing import FilingOrder, filing_key, heading_key

ALPHABET = "آ ا ء ب پ ت ث ج چ ح خ د ذ ر ز ژ س ش ص ض ط ظ ع غ ف ق ک گ ل م ن و ه ی"


def assert_files(texts, key):
    for first, second in pairwise(texts):
        assert key(first) < key(second), (first, second)


def test_the_drawer_under_agriculture():
    places = (
        "آرژانتین; آلمان; استان تهران -- تهران; استان خراسان; استان خراسان -- مشهد; استانداردها; "
        "استان کرمان; استرالیا; ایران; ایران -- تحقیق; ایرلند; پرتغال"
    )
    headings = ["کشاورزی", *(f"کشاورزی -- {place}" for place in places.split("; ")), "کشاورزی آبی"]
    assert_files(headings, lambda heading: heading_key(heading.split(" -- ")))


def test_bracket_then_numbers_then_persian_then_latin():
    assert_files(["(ب)", "۹", "10", *ALPHABET.split(), "a", "Z"], filing_key)


def test_numbers_file_by_value():
    assert_files(["قرن ۴", "قرن 9", "قرن ۱۴"], filing_key)


def test_only_marked_articles_are_passed_over():
    assert filing_key("\x98The \x9cCat") == filing_key("Cat")
    assert_files(["البرز", "باران"], filing_key)


def test_word_by_word_puts_a_whole_word_before_a_longer_one():
    assert_files(["استان کرمان", "استانداردها"], lambda text: filing_key(text, FilingOrder.WORD))


def test_character_order_takes_digits_as_they_come():
    assert_files(["قرن ۱۴", "قرن ۴"], lambda text: filing_key(text, FilingOrder.CHARACTER))


@given(st.lists(st.lists(st.sampled_from(ALPHABET.split()), max_size=5), max_size=8))
def test_words_file_by_the_place_of_their_letters_however_they_are_spaced(words):
    by_alphabet = sorted(words, key=lambda word: [ALPHABET.index(letter) for letter in word])
    assert sorted(words, key=lambda word: filing_key(" ".join(word))) == by_alphabet


@pytest.mark.parametrize("digits", [str, persian_digits])
@pytest.mark.parametrize(
    "shelf",
    [
        ["641", "641/5", "641/555", "641/594", "641/5945", "641/596"],
        ["809", "809/93", "8فا0/9", "8فا1/62", "8فا3", "810"],
        ["Z698", "Z845", "Z1001"],
        ["س4", "س48", "س5"],
        ["M3 .G32 1972", "M3 G32 2017"],
        ["Z845 /الف9 ح5 1395", "Z845 /ب2 1380"],
    ],
)
def test_call_numbers_stand_in_shelf_order(shelf, digits):
    assert_files(list(map(digits, shelf)), shelf_key)


def test_the_persian_decimal_point_and_the_cut_mark():
    assert shelf_key("۲۹۷/۲۱۲") == shelf_key("297.212")
    assert shelf_key("641.5/94") == shelf_key("641.594")


@given(st.text(ALPHABET + " \u200c\u064e\u0651،؛؟«».,:-"))
def test_plain_persian_files_as_it_does_beside_other_text(text):
    assert filing_key(f"{text} x") == filing_key(text) + filing_key("x")
