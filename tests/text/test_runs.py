"""Where a run of the other script begins and ends. Each is shown here between ⟨ and ⟩."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from workstation.text.direction import is_rtl, isolate_if_mixed, isolate_text, strip_isolates

VISIBLE = str.maketrans("\u2066\u2067\u2069", "⟨⟨⟩")


@pytest.mark.parametrize(
    "marked",
    [
        'از کتاب "⟨Sample operations, 13th. ed, c2019⟩" است.',
        "عنوان اصلی: ⟨۱۰۰ great books (and more), ۲nd ed., [2005].⟩",
        "به آلمانی: ⟨Einige Studien ...⟩",
        "عنوان اصلی: ⟨Black holes⟩. چاپ دوم.",
        "توجه: همراه با ⟨Visual Basic⟩.",
        "آموزش ⟨Word ۲۰۱۰⟩ در ۲۴ درس",
        "آموزش ⟨Excel⟩: ۱۰۰ نکته",
        "ویندوز 98 ⟨Microsoft⟩",
        "(نسخهٔ ⟨Word⟩) ⟨Excel⟩ و ⟨.NET⟩ و ⟨C#⟩.",
        "آموزش ⟨Word⟩، ⟨Excel⟩ و ⟨2.5-inch⟩",
        "پشت جلد: ⟨A. Amini، B. Azadi. Result of deeds.⟩",
        "از ⟨Smith, J.⟩ و ⟨Smith, John, 1950-⟩ و ⟨Война и мир, 2⟩",
        "کتاب «⟨The end?⟩» از ⟨ʻAlī ibn Abī Ṭālib⟩",
        "در ⟨http://example.org/a?b=1/⟩ است",
        "رده: ⟨8⟨فا⟩3/62⟩.",
        "Title on cover: ⟨كتاب الف (ليلة) ٢⟩, 1990.",
    ],
)
def test_a_run_takes_its_own_numbers_and_punctuation(marked):
    text = marked.replace("⟨", "").replace("⟩", "")
    assert isolate_if_mixed(text).translate(VISIBLE) == marked


@pytest.mark.parametrize(
    ("text", "rtl"),
    [
        ("Visual Basic برای همه", True),
        ("3ds max برای معماران", True),
        ("عنوان اصلی: The art of computer programming", True),
        ("Cover title: كتاب الف ليلة و ليلة", False),
        ("A study of the word عشق in Hafiz", False),
    ],
)
def test_a_latin_name_does_not_turn_a_text_round_but_a_latin_sentence_does(text, rtl):
    assert is_rtl(text) is rtl


@given(st.text('aZ۱1 آب،.:-()[]"«»فا\n'))
def test_isolating_changes_no_character_and_closes_what_it_opens(text):
    isolated = isolate_text(text)
    assert strip_isolates(isolated) == text
    assert isolated.translate(VISIBLE).count("⟨") == isolated.translate(VISIBLE).count("⟩")
