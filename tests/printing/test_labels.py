"""An independent decoder reads the barcodes from the rendered page."""

import random
import subprocess

import pytest
import zxingcpp
from PySide6.QtGui import QImage

from tests.builders import add, book, needs_tool
from workstation import BargedanError
from workstation.printing.labels.content import LabelContent, LabelKind, labels_for
from workstation.printing.labels.sheets import LabelRun
from workstation.printing.labels.stock import stock_named, stocks
from workstation.text.direction import strip_controls

pytestmark = pytest.mark.usefixtures("qapp")
FOR_BOOKS = [name for name in stocks() if "members" not in name and "guides" not in name]


def pages(path, dpi=300):
    subprocess.run(["pdftoppm", "-r", str(dpi), "-gray", path, path.with_suffix("")], check=True)
    return [
        QImage(str(each)).convertToFormat(QImage.Format.Format_Grayscale8)
        for each in sorted(path.parent.glob(f"{path.stem}-*.pgm"))
    ]


def cut(page, stock, place, dpi=300, rtl=False):
    box = (*stock.corner(place, rtl=rtl), stock.width, stock.height)
    return page.copy(*(round(value * dpi / 25.4) for value in box))


def scan(image):
    pixels = memoryview(image.constBits()).cast("B", (image.height(), image.bytesPerLine()))
    return [each.text for each in zxingcpp.read_barcodes(pixels)]


def scanned(path, stock, dpi=300, rtl=False):
    """What is read on each label of each page, with each cut out as it would be peeled off."""
    return [
        " ".join(scan(cut(page, stock, place, dpi, rtl)))
        for page in pages(path, dpi)
        for place in range(stock.per_page)
    ]


@needs_tool("pdftoppm")
@pytest.mark.parametrize("name", FOR_BOOKS)
@pytest.mark.parametrize("kind", [LabelKind.BARCODE, LabelKind.BOTH])
def test_every_barcode_is_read_exactly_on_every_stock(tmp_path, name, kind):
    chance, stock = random.Random(name), stocks()[name]
    codes = ["AB-000014", "990012", "9", "000123", "B1204", "99", "1a/2"]
    codes += ["".join(chance.choices("0123456789A-", k=chance.randint(1, 7))) for _ in range(6)]
    wanted = [LabelContent(("۵۱۹/۵", "ن۲"), code, "آمار و کاربرد آن") for code in codes]
    printed = LabelRun(kind, stock, "کتابخانه").write(tmp_path / "l.pdf", wanted)
    too_long = [each.details["barcode"] for each in printed.left_out]
    assert not too_long or (name, kind) == ("a4-65", LabelKind.BOTH)
    read = [*filter(None, scanned(tmp_path / "l.pdf", stock))]
    assert read == [code for code in codes if code not in too_long]


@needs_tool("pdftoppm")
def test_the_caption_clears_the_bars(tmp_path):
    stock = stocks()["roll-50x25"]
    LabelRun(LabelKind.BARCODE, stock, "").write(
        tmp_path / "l.pdf", [LabelContent((), "AB-000014")]
    )
    [page] = pages(tmp_path / "l.pdf")
    inked = "".join(
        ".#"[any(page.pixelColor(x, y).value() < 128 for x in range(page.width()))]
        for y in range(page.height())
    )
    bars, caption = filter(None, inked.split("."))
    assert len(bars) > 3 * len(caption) > 0


@needs_tool("pdftoppm")
def test_a_half_used_sheet_starts_where_it_is_told(tmp_path):
    stock = stock_named("۱۰۰، 60, 45,25,2,2,3,4,4,2")
    run = LabelRun(LabelKind.BARCODE, stock, "", start=4, rtl=True)
    assert run.write(tmp_path / "l.pdf", [LabelContent((), code) for code in "123"]).next_start == 3
    assert scanned(tmp_path / "l.pdf", stock) == ["", "", "1", "", "3", "2", "", ""]


@needs_tool("pdftoppm")
def test_the_commands_labels_and_member_cards_scan_at_the_desk(desk, bargedan, tmp_path):
    add(desk.library, book("بی‌بارکد", more=["995##$j77", "995##$rweek", "995##$fالف۱"]))
    made = bargedan("labels", tmp_path / "l.pdf", status=1)
    assert [each["code"] for each in made["warnings"]] == ["label_no_barcode", "label_not_latin"]
    codes = [*filter(None, scanned(tmp_path / "l.pdf", stocks()["a4-24"], 203))]
    assert made["labels"] == len({desk.item(code).id for code in codes}) == 11
    assert (
        bargedan("labels", tmp_path / "m.pdf", "--kind", "member", "--query", "علی")["labels"] == 2
    )
    cards = filter(None, scanned(tmp_path / "m.pdf", stocks()["a4-members"]))
    assert [desk.member(code).name for code in cards] == ["علی رضایی", "علی نوری"]
    assert bargedan("labels", tmp_path / "x.pdf", "--query", "هیچ", status=1)["labels"] == 0
    assert (
        bargedan("labels", tmp_path / "x.pdf", "--start", "25", status=2)["code"] == "label_start"
    )
    assert not (tmp_path / "x.pdf").exists()


def texts(library, kind):
    return [
        strip_controls(" ".join(each.lines))
        for each in labels_for(library, library.catalogue.ids(), kind)
    ]


def test_spines_are_in_shelf_order_with_volume_copy_and_reference(library):
    copies = ["995##$f1$l۱", "995##$f2$l۲", "995##$f3$l۲$rreference"]
    add(
        library,
        book("تاریخ", more=["676##$a۹۵۵$bپ۹", *copies]),
        book("Statistics", more=["676##$a519.5", "995##$f4", "995##$f5"]),
    )
    assert texts(library, LabelKind.SPINE) == [
        "519.5",
        "519.5 c.2",
        "۹۵۵ پ۹ ج.۱",
        "۹۵۵ پ۹ ج.۲",
        "مرجع ۹۵۵ پ۹ ج.۲ ن.۲",
    ]


def test_guides_follow_what_the_drawers_hold(library):
    add(
        library,
        *(book(title, "شعر -- نقد", "Poetry", more=["676##$a8فا1"]) for title in ("پری", "آب")),
    )
    add(library, book("كوه", "شعر", more=["680##$aQA76"]))
    assert texts(library, LabelKind.LETTERS) == ["آ", "پ", "ش", "ک", "P"]
    assert texts(library, LabelKind.SUBJECTS) == ["شعر"]
    assert texts(library, LabelKind.CLASSES) == ["800 Literature", "Q"]


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("a5", "stock_unknown"),
        ("210,297,70,37,4,8,0,0,0,0", "stock_overflows"),
        ("210,297,70,37,0,8,0,0,0,0", "stock_unusable"),
        ("9999,297,70,37,1,1,0,0,0,0", "stock_unusable"),
    ],
)
def test_measures_that_cannot_work_are_refused(text, code):
    with pytest.raises(BargedanError, match=code):
        stock_named(text)


def test_every_listed_stock_fits_its_page():
    assert all(stock_named(each.as_text()) == each for each in stocks().values())
