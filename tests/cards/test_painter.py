"""Where the glyphs land, which is what a reader sees whatever the strings say."""

import re
import subprocess

import pytest
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QImage, QPainter

from tests.builders import add, book, needs_tool
from workstation.cards.content import card_set
from workstation.cards.output import write_cards
from workstation.cards.painter import HEIGHT, ROD_HOLE, WIDTH, CardPainter
from workstation.catalogue.settings import Settings

pytestmark = pytest.mark.usefixtures("qapp")


def lefts(card, *pieces):
    """The left edge of each piece, on the first line that has them all."""
    painter = CardPainter(Settings())
    for _, ((layout, line), _) in painter.lines_with_baselines(painter.faces(card)[0]):
        start, places = line.textStart(), []
        text = layout.text()[: start + line.textLength()]
        for piece in pieces:
            places.append(start := text.find(piece, max(start, 0)))
            start += len(piece)
        if min(places) >= 0:
            return [
                min(run.positions()[0].x() for run in line.glyphRuns(at, len(piece)))
                for at, piece in zip(places, pieces, strict=True)
            ]
    raise AssertionError(pieces)


def painted(card, settings):
    cards = CardPainter(settings)
    for face in cards.faces(card):
        image = QImage(WIDTH, HEIGHT, QImage.Format.Format_RGB32)
        image.fill(QColor("white"))
        painter = QPainter(image)
        cards.paint(painter, face)
        painter.end()
        yield image


def is_blank(image, area):
    part = image.copy(area.toRect())
    white = QImage(part)
    white.fill(QColor("white"))
    return part == white


def main_card(*arguments, **options):
    return card_set(book(*arguments, **options), Settings())[0]


def test_a_forty_word_title_starts_at_the_top_right_and_is_whole():
    words = [f"واژهٔ{letter}{other}" for letter in "بپتث" for other in "جچحخدذرزژس"]
    card, painter = main_card(" ".join(words)), CardPainter(Settings())
    first, second = lefts(card, *words[:2])
    assert first > second > WIDTH / 2
    lines = [
        line
        for face in painter.faces(card)
        for _, ((_, line), _) in painter.lines_with_baselines(face)
    ]
    assert sum(line.textLength() for line in lines) == sum(len(each.text) for each in card.body)


@pytest.mark.parametrize(
    "pieces", [("آموزش", "HTML4", "در", "۲۴", "درس", "."), ("C++", "برای", "همه", ".")]
)
def test_mixed_titles_run_from_the_right_with_the_stop_on_the_left(pieces):
    edges = lefts(main_card(" ".join(pieces[:-1])), *pieces)
    assert edges == sorted(edges, reverse=True)


@pytest.mark.parametrize(
    ("line", "pieces"),
    [
        ("300##$aزبان C++ آسان", ("C", "+", "+")),
        ("010##$a۹۷۸-۹۶۴-۴۴۶-۳۳۳-۴", ("۹۷۸", "۹۶۴", "۴۴۶", "۳۳۳")),
        ("676##$a8فا1/62", ("۸", "فا", "۱", "/", "۶۲")),
        ("676##$a۸فا۱/۶۲", ("۸", "فا", "۱", "/", "۶۲")),
    ],
)
def test_codes_run_from_the_left(line, pieces):
    edges = lefts(main_card("کتاب", more=[line]), *pieces)
    assert edges == sorted(edges)


def test_a_weight_stands_left_of_a_heading_that_ends_in_latin():
    card = card_set(book("کتاب", "زبان C++", "رایانه"), Settings())[1]
    edges = lefts(card, "زبان", "C++", "۱", "۲")
    assert edges == sorted(edges, reverse=True)


def test_nothing_prints_over_the_rod_hole_or_the_edges():
    card = main_card(
        "کتاب", more=["300##$a" + "یَجُجّ gjy " * 300, "300##$a" + "x" * 400, "676##$a" + "9" * 40]
    )
    images = list(painted(card, Settings()))
    assert len(images) > 2
    edges = [
        QRectF(0, 0, 30, HEIGHT),
        QRectF(WIDTH - 30, 0, 30, HEIGHT),
        QRectF(0, HEIGHT - 30, WIDTH, 30),
    ]
    for image in images:
        assert not is_blank(image, QRectF(image.rect()))
        assert all(is_blank(image, area) for area in [ROD_HOLE, *edges])


@pytest.mark.parametrize("red", [True, False])
def test_a_subject_heading_is_red_by_option(red):
    (image,) = painted(card_set(book("کتاب", "آمار"), Settings())[1], Settings(red_headings=red))
    inks = {image.pixelColor(x, y).name() for x in range(850, 970) for y in range(50, 85)}
    assert ("#c4161c" in inks) is red


def pdf_info(path):
    info = subprocess.run(["pdfinfo", path], capture_output=True, text=True, check=True).stdout
    size = re.search(r"Page size: +([\d.]+) x ([\d.]+)", info).groups()
    return int(re.search(r"Pages: +(\d+)", info)[1]), [round(float(n) * 25.4 / 72) for n in size]


@needs_tool("pdfinfo")
def test_a_card_a_page_or_four_on_a4(library, tmp_path):
    ids = add(library, book("کتاب", *"ابپت"))
    assert write_cards(library, tmp_path / "one.pdf", ids) == 6
    write_cards(library, tmp_path / "four.pdf", ids, a4=True)
    assert pdf_info(tmp_path / "one.pdf") == (6, [125, 75])
    assert pdf_info(tmp_path / "four.pdf") == (2, [297, 210])


@needs_tool("pdftotext")
def test_the_offset_moves_the_print(library, tmp_path):
    ids, corners = add(library, book("Word")), []
    for settings in (Settings(), Settings(offset_x=3, offset_y=-2)):
        library.catalogue.configure(settings)
        write_cards(library, tmp_path / "card.pdf", ids)
        boxes = subprocess.check_output(
            ["pdftotext", "-bbox", tmp_path / "card.pdf", "-"], text=True
        )
        corners.append(map(float, re.search(r'xMin="([\d.]+)" yMin="([\d.]+)"', boxes).groups()))
    assert [round((b - a) * 25.4 / 72, 1) for a, b in zip(*corners, strict=True)] == [3, -2]
