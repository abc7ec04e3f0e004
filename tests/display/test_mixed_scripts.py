"""English inside Persian, judged by where the glyphs land on each page and in each widget."""

import os
import re
import shutil
import subprocess

import pytest
from PySide6.QtCore import QRectF
from PySide6.QtWidgets import QListView

from tests.builders import add, book, needs_tool, record
from tests.cards.printed_page import CARD_WIDTH, fold, lines_of, read_pages
from workstation import i18n
from workstation.base.progress import ignore_progress
from workstation.cards.content import card_set
from workstation.cards.pages import write_pdf
from workstation.cards.plaintext import as_text
from workstation.catalogue.settings import Settings
from workstation.printing.catalogues.compiler import Arrangement, compile_catalogue
from workstation.printing.catalogues.html import write_catalogue_html
from workstation.printing.catalogues.pages import print_catalogue
from workstation.printing.labels.content import LabelKind, labels_for
from workstation.printing.labels.sheets import LabelRun
from workstation.printing.labels.stock import stock_named
from workstation.text.direction import strip_controls
from workstation.typesetting.page_device import open_painter, open_pdf, page_of
from workstation.ui.catalogue.history_dialog import VersionComparison
from workstation.ui.search.displays import BriefDelegate
from workstation.ui.search.model import ResultModel
from workstation.web.app import create_app
from workstation.widgets.textbox import NoteBox, TextBox

pytestmark = [needs_tool("pdftotext"), pytest.mark.usefixtures("qapp")]

TITLE = 'شرح "Ops, 13th. ed, c2019" درس'
FROM_THE_LEFT = fold("درس")[::-1] + "Ops13thedc2019" + fold("شرح")[::-1]
BOOK = book(TITLE, "آمار", more=["676##$a658/5", "995##$f12$j12"])


def shows_the_title(path):
    return any(FROM_THE_LEFT in line for page in read_pages(path) for line in lines_of(page))


def printed_card(own, path):
    write_pdf(path, card_set(own, Settings())[:1], Settings())
    return read_pages(path)[0]


def text_of_cards(own, **options):
    return "".join(face for card in card_set(own, Settings()) for face in as_text(card, **options))


def test_on_a_card(tmp_path):
    assert FROM_THE_LEFT in lines_of(printed_card(BOOK, tmp_path / "card.pdf"))[0]


def test_on_a_text_card():
    assert TITLE in text_of_cards(BOOK)
    assert '\ufeb1\ufead\ufea9 "Ops, 13th. ed, c2019" \ufea1\ufeae\ufeb7' in text_of_cards(
        BOOK, visual=True
    )


def test_on_a_label(library, tmp_path):
    labels = labels_for(library, add(library, BOOK), LabelKind.BARCODE)
    LabelRun(LabelKind.BARCODE, stock_named("a4-24"), "").write(tmp_path / "labels.pdf", labels)
    assert shows_the_title(tmp_path / "labels.pdf")


@pytest.mark.parametrize("language", ["fa", "en"])
def test_in_a_printed_catalogue(library, tmp_path, language):
    i18n.set_language(language)
    catalogue = compile_catalogue(library, add(library, BOOK), Arrangement.SUBJECT)
    with open_pdf(tmp_path / "list.pdf", page_of(210, 297)) as device:
        print_catalogue(device, catalogue, ignore_progress)
    assert shows_the_title(tmp_path / "list.pdf")


@needs_tool("chromium")
def test_in_a_browser(library, tmp_path):
    """The web catalogue's list and record, and a bibliography, are printed as one page."""
    ids = add(library, BOOK)
    client = create_app(library, "fa").test_client()
    pages = [client.get(path).text for path in ("/", f"/record/{ids[0]}")]
    i18n.set_language("fa")
    write_catalogue_html(
        tmp_path / "list.html", compile_catalogue(library, ids, Arrangement.SUBJECT)
    )
    pages.append((tmp_path / "list.html").read_text("utf-8"))
    mains = [re.search("<main.*</main>", page, re.DOTALL)[0] for page in pages]
    html = f'<meta charset="utf-8"><body dir="rtl">{"".join(mains)}'
    (tmp_path / "all.html").write_text(html, "utf-8")
    flags = ["headless", "disable-gpu", "no-first-run", "disable-background-networking"]
    flags += ["disable-component-update", "disable-sync", "no-proxy-server", "no-pdf-header-footer"]
    flags += ["host-resolver-rules=MAP * ~NOTFOUND", f"user-data-dir={tmp_path / 'profile'}"]
    flags.append(f"print-to-pdf={tmp_path / 'all.pdf'}")
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        flags.append("no-sandbox")
    command = [shutil.which("chromium"), *(f"--{flag}" for flag in flags)]
    subprocess.run(
        [*command, (tmp_path / "all.html").as_uri()], capture_output=True, timeout=90, check=True
    )
    lines = [line for page in read_pages(tmp_path / "all.pdf") for line in lines_of(page)]
    # The list, the record's heading and its title line, and the bibliography's entry.
    assert sum("Ops13thedc2019" in line for line in lines) == 4


@pytest.mark.parametrize("language", ["fa", "en"])
def test_in_the_list_of_results(library, qtbot, tmp_path, language):
    i18n.set_language(language)
    add(library, BOOK)
    view = QListView()
    qtbot.addWidget(view)
    delegate = BriefDelegate(view, ResultModel(), library)
    with open_pdf(tmp_path / "list.pdf", page_of(150, 50)) as device, open_painter(device) as pen:
        pen.scale(3, 3)
        delegate.draw(pen, QRectF(10, 10, 400, 40), library.search("آمار").hits[0])
    assert shows_the_title(tmp_path / "list.pdf")


PIECES_FROM_THE_LEFT = ["درس", "Ops", "13", "th", "ed", "c2019", "شرح"]


def assert_in_order(text, x_of):
    """`x_of` gives the place on the screen of a position in the text."""
    places = [x_of(text.index(piece) + 1) for piece in PIECES_FROM_THE_LEFT]
    assert places == sorted(set(places))


def assert_block_in_order(block):
    assert_in_order(block.text(), lambda index: block.layout().lineAt(0).cursorToX(index)[0])


@pytest.mark.parametrize("language", ["fa", "en"])
def test_in_boxes_and_the_comparison_of_versions(qtbot, language):
    i18n.set_language(language)
    box, note, comparison = TextBox("title"), NoteBox("note"), VersionComparison()
    box.set_value(TITLE)
    note.set_value(TITLE)
    comparison.compare(None, BOOK, ("old", "new"))
    for widget in (box, note, comparison):
        qtbot.addWidget(widget)
        widget.resize(900, 400)
        widget.grab()

    def x_in_box(index):
        box.setCursorPosition(index)
        return box.cursorRect().x()

    assert_in_order(box.text(), x_in_box)
    assert_block_in_order(note.document().firstBlock())
    assert_block_in_order(comparison.document().find("Ops").block())


def test_a_latin_paragraph_starts_at_the_left_of_a_persian_card_and_ends_in_its_stop(tmp_path):
    own = book("درس", "آمار", "Statistics -- 1990", "Sums", more=["300##$aIn English (mostly)"])
    words = printed_card(own, tmp_path / "card.pdf")
    for expected in ("In English (mostly).", "1. Statistics -- 1990 (1)2. 2. Sums(2)2."):
        (start,) = [word for word in words if word.text == expected.split()[0]]
        line = sorted(word for word in words if abs(word.middle - start.middle) < 2)
        assert "".join(word.text for word in line) == expected.replace(" ", "")
        assert line[0].left < CARD_WIDTH / 10
    visual = text_of_cards(own, visual=True).splitlines()
    assert "   In English (mostly)." in visual
    assert "   1. Statistics -- 1990 (1)2.  2. Sums(2)2." in visual


def test_persian_tracings_of_a_latin_card_are_a_paragraph_with_persian_digits():
    own = record("2001#$aSums", "606##$aآمار", "606##$aSums", "700#1$aDoe", "702#1$aنتر$4730")
    *_, latin, persian = card_set(own, Settings())[0].body
    assert strip_controls(latin.text).split() == ["1.", "Sums.", "I.", "Title."]
    assert strip_controls(persian.text).split() == ["۱.", "آمار.", "الف.", "نتر،", "مترجم."]


@pytest.mark.parametrize(
    ("heading", "shown"),
    [
        ("شعر -- قرن ۱۳", "شعر ـ قرن ۱۳ (۱)۲"),
        ("ایران -- ۱۳۵۷-", "ایران ـ ۱۳۵۷- (۱)۲"),
        ("جنگ (1939)", "جنگ (۱۹۳۹) (۱)۲"),
        ("ویندوز NT4", "ویندوز NT4 (۱)۲"),
        ("آمار", "آمار(۱)۲"),
    ],
)
def test_a_weight_is_set_apart_from_a_number(heading, shown):
    assert shown in text_of_cards(book("درس", heading, "حساب"))


def test_the_gap_before_a_weight_is_on_the_page(tmp_path):
    words = printed_card(book("درس", "قرن ۱۳", "حساب"), tmp_path / "card.pdf")
    (century,) = [word for word in words if fold(word.text) == "13"]
    line = [word for word in words if abs(word.middle - century.middle) < 2]
    assert century.left - max(word.right for word in line if word.left < century.left) > 0.6


def test_each_script_has_one_kind_of_digits():
    more = ["010##$a964-446-333-X", "300##$aچاپ ٤ و 5 از Sums, ۲nd ed.", "676##$a510$bن2"]
    text = text_of_cards(book("درس 3", more=more))
    for expected in ("درس ۳", "چاپ ۴ و ۵ از Sums, 2nd ed.", "۹۶۴-۴۴۶-۳۳۳-X", "۵۱۰", "ن۲"):
        assert expected in text


def test_a_call_number_with_latin_letters_has_latin_digits_on_card_and_spine(library):
    own = book("درس", more=["680##$aQA۲۷۶$b/ن۲ ۱۳۹۹", "995##$f12"])
    (label,) = labels_for(library, add(library, own), LabelKind.SPINE)
    corner = [paragraph.text for paragraph in card_set(own, Settings())[0].call_number]
    assert list(label.lines) == corner
    assert re.findall(r"\d+", " ".join(corner)) == ["276", "2", "1399"]


def test_marc_21_wording_that_is_no_part_of_a_heading_is_not_traced():
    own = record(
        "1001#$aنتر",
        "24510$aدرس",
        "2461#$iTitle on cover:$aSums",
        '500##$a"Second printing."',
        "7001#$aعمیدی،$eeditor.",
        "7001#$aحامدی،$eauthor.",
    )
    text = text_of_cards(own)
    assert "الف. عمیدی، ویراستار.  ب. حامدی." in text
    assert "I. Title: Sums." in text
    assert '"Second printing."\n' in text
