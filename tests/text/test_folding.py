import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from workstation.text.folding import fold
from workstation.text.keyboard import as_latin_keys, as_persian_keys
from workstation.text.years import Calendar, year_of


@pytest.mark.parametrize(
    "spellings",
    [
        ("كتاب علي", "کتاب علی", "کتاب على"),
        ("انقلاب ١٩١٧", "انقلاب ۱۹۱۷", "انقلاب 1917"),
        ("\ufedb\ufe98\ufe8e\ufe8f", "کتاب", "کِتاب", "کتـــاب", "\u200fکتاب\u200d"),
        ("کتاب‌ها", "کتابها", "کتاب ها"),
        ("می‌رود", "میرود", "می رود"),
        ("مسئله", "مسأله", "مساله"),
        ("خانهٔ ما", "خانۀ ما", "خانه‌ی ما", "خانة ما"),
        ("آمار", "امار"),
        ("Tārīkh", "Tarikh", unicodedata.normalize("NFD", "TĀRĪKH")),
    ],
)
def test_spellings_that_a_reader_means_alike_fold_alike(spellings):
    assert len(set(map(fold, spellings))) == 1
    assert fold(spellings[0])


def test_c_and_its_successors_stay_apart():
    assert [fold(name) for name in ("C", "C++", "C#")] == ["c", "c++", "c#"]


@given(st.text("ابپکكيیهة‌ aĀ1۱٢-.،ً", max_size=20))
def test_folding_does_not_depend_on_normal_form(text):
    assert fold(unicodedata.normalize("NFD", text)) == fold(unicodedata.normalize("NFC", text))


def test_the_same_keys_under_the_other_layout():
    assert as_persian_keys("Hlhv") == "آمار"
    assert as_latin_keys("اشبثظ") == "hafez"


@pytest.mark.parametrize(
    ("text", "calendar", "gregorian"),
    [
        ("۱۳۶۵", Calendar.SOLAR, 1986),
        ("۱۴۰۷ق.", Calendar.LUNAR, 1986),
        ("c1986", Calendar.GREGORIAN, 1986),
        ("۱۴۰۷ق. = ۱۳۶۵ = ۱۹۸۶", Calendar.SOLAR, 1986),
        ("۲۵۳۶", Calendar.SOLAR, 1977),
    ],
)
def test_years_of_all_calendars_meet_in_the_gregorian(text, calendar, gregorian):
    year = year_of(text)
    assert (year.calendar, year.gregorian) == (calendar, gregorian)
