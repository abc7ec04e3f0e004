"""The main card of every real record, judged by the words that its PDF shows.

Set BARGEDAN_ALL_CARDS=1 to print every record of the largest file too, and not a seeded share.
"""

import os
import random
import re

import pytest

from tests.builders import REAL_DATA, book, needs_real_data, needs_tool
from tests.cards import printed_page
from tests.cards.printed_page import CARD_WIDTH, FOOTER_TOP, fold, lines_of
from workstation.cards.card import CardParagraph
from workstation.cards.content import card_set
from workstation.cards.pages import write_pdf
from workstation.catalogue.settings import Settings
from workstation.exchange.importer import records_in
from workstation.marc.description import Description
from workstation.text.direction import strip_controls

pytestmark = [needs_tool("pdftotext"), pytest.mark.usefixtures("qapp")]

SOURCES = [
    "nlai-57.txt",
    "nlai/*.txt",
    "aco-subjects-8836.mrc",
    "marc21/aco-aub-arabic.mrc",
    "marc21/nyu-persian-*",
    "marc21/marc4j-*.mrc",
    "marc21/yaz-marc9.*",
    "unimarc/*.mrc",
    "unimarc/*.xml",
    "isis/*/*.[mi]s[to]",
]
SHARES = {"aco-subjects-8836.mrc": 300}
CARD_NUMBER = re.compile(rf"[Cc]ard\d+$|^\d+{fold('برگهٔ')[::-1]}")


def faults_of_card(card, pages):
    """Yields what is wrong with a card, and removes the pages that it takes from the list."""
    body = []
    is_first = True
    is_continued = True
    while is_continued:
        words = pages.pop(0)
        yield from printed_page.faults_of_place(words)
        above_footer = [word for word in words if word.middle < FOOTER_TOP]
        is_continued = len(above_footer) < len(words)
        corner, rest = split_at_indention(above_footer, card.rtl)
        call_number = "".join(fold(line.text) for line in card.call_number)
        if sorted("".join(lines_of(corner))) != sorted(call_number):
            yield f"call number: {lines_of(corner)} should show {call_number}"
        lines = lines_of(rest)
        if not is_first:
            # The card's number ends the heading of a continuation card, on its first or next line.
            lines = lines[1:] if CARD_NUMBER.search(lines[0]) else lines[2:]
        body += lines
        is_first = False
    wording = [strip_controls(paragraph.text) for paragraph in card.body]
    yield from printed_page.faults_of_paragraphs(wording, body)


def split_at_indention(words, rtl):
    """Returns the words in the call number's column, and the others."""
    corner, rest = [], []
    for word in words:
        from_edge = CARD_WIDTH - word.left if rtl else word.right
        (corner if from_edge < Settings().first_indention - 1 else rest).append(word)
    return corner, rest


def faults_in_print(cards, path):
    write_pdf(path, cards, Settings())
    pages = printed_page.read_pages(path)
    faults = [
        f"card {number}: {fault}"
        for number, card in enumerate(cards, 1)
        for fault in faults_of_card(card, pages)
    ]
    assert not pages
    return faults


def real_records(pattern):
    records = [record for path in sorted(REAL_DATA.glob(pattern)) for record in records_in(path)]
    if pattern in SHARES and not os.environ.get("BARGEDAN_ALL_CARDS"):
        return random.Random(15).sample(records, SHARES[pattern])
    return records


@needs_real_data
@pytest.mark.parametrize("pattern", SOURCES)
def test_no_word_of_a_real_card_is_lost_out_of_order_or_outside(pattern, tmp_path):
    records = real_records(pattern)
    assert records
    cards = [card_set(record, Settings())[0] for record in records]
    for record, card in zip(records, cards, strict=True):
        wording = fold("".join(paragraph.text for paragraph in card.body))
        assert fold(Description(record).title_statement) in wording
    # Several files hold the same records in another format, and equal cards print alike.
    assert faults_in_print(list(dict.fromkeys(cards)), tmp_path / "cards.pdf") == []


NOTE = "از کتاب Sample operations, 13th. ed, c2019 است"


@pytest.mark.parametrize(
    ("printed", "fault"),
    [
        ("از کتاب \u2066Sample operations, 13\u2069\u2066th. ed, c2019\u2069 است", "out of order"),
        ("از کتاب \u2066Sample\u2069 \u2066operations, 13th. ed, c2019\u2069 است", "out of order"),
        ("کتاب از Sample operations, 13th. ed, c2019 است", "out of order"),
        ("از کتاب Sample 13th. ed, c2019 است", "lost"),
    ],
)
def test_the_judge_sees_a_spoilt_card(printed, fault, tmp_path):
    card = card_set(book("کتاب"), Settings())[0]
    write_pdf(tmp_path / "card.pdf", [card._replace(body=(CardParagraph(printed),))], Settings())
    pages = printed_page.read_pages(tmp_path / "card.pdf")
    (found,) = faults_of_card(card._replace(body=(CardParagraph(NOTE),)), pages)
    assert found.startswith(fault)
