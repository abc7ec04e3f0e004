"""A call number that is too wide for the corner of a card."""

import pytest

from tests.builders import book
from workstation.cards.card import CardStyle
from workstation.cards.content import card_set
from workstation.cards.painter import CardPainter
from workstation.cards.plaintext import as_text
from workstation.catalogue.settings import Settings
from workstation.text.direction import strip_controls


def card_with(number):
    return card_set(book("آب", more=[f"676##$a{number}"]), Settings())[0]


@pytest.mark.parametrize(
    ("number", "lines"),
    [
        ("۳۳۳٫۹۱۰۰۹۵۵", ["۳۳۳٫۹۱۰۰۹۵۵"]),
        ("۳۳۳٫۹۱۰۰۹۵۵۰۹۰۵۱۲۳۴", ["۳۳۳", "٫۹۱۰۰۹۵۵", "۰۹۰۵۱۲۳۴"]),
    ],
)
def test_a_long_number_is_set_smaller_before_it_is_broken(qapp, number, lines):
    (face,) = CardPainter(Settings()).faces(card_with(number))
    corner = [line for _, (line, style) in face.lines if style is CardStyle.CALL_NUMBER]
    assert [strip_controls(line.layout.text()) for line in corner] == lines


def test_a_text_card_breaks_it_at_the_decimal_point():
    (face,) = as_text(card_with("۳۳۳٫۹۱۰۰۹۵۵"))
    assert [line.split()[0] for line in face.splitlines()[2:4]] == ["۳۳۳", "٫۹۱۰۰۹۵۵"]
