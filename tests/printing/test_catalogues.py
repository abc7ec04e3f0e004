import re
import subprocess
from datetime import timedelta

import pytest

from tests.builders import REAL_DATA, STATISTICS, add, book, needs_real_data, needs_tool, record
from tests.desk_fixtures import J
from workstation import BargedanError, i18n
from workstation.base.progress import Cancelled, ignore_progress
from workstation.catalogue.settings import Settings
from workstation.display.custom_formats import EntryFormatter
from workstation.marc.holdings import Copy
from workstation.printing.catalogues.compiler import Arrangement, compile_catalogue
from workstation.printing.catalogues.output import CatalogueRun
from workstation.printing.catalogues.register import accession_register
from workstation.text.direction import strip_controls as bare
from workstation.worksheets.formats import DisplayFormat, FormatElement
from workstation.worksheets.local import LocalDefinitions

pytestmark = pytest.mark.usefixtures("qapp")


def compiled(library, by, **options):
    i18n.set_language("fa")
    return compile_catalogue(library, library.catalogue.ids(), by, **options)


def outline(catalogue):
    return {
        bare(each.heading): [
            (bare(e.paragraphs[0].text).partition(".")[0], e.weight) for e in each.entries
        ]
        for each in catalogue.sections
    }


def test_a_heading_lists_its_books_in_weighted_order_with_their_weights(library):
    add(library, *STATISTICS[::-1], book("بی‌موضوع"))
    catalogue = compiled(library, Arrangement.SUBJECT)
    titles = [each.value("200", "a") for each in STATISTICS]
    assert outline(catalogue)["آمار"] == [
        *zip(titles, ["(۱)۲", "(۱)۳", "(۲)۲", "(۴)۴"], strict=True)
    ]
    assert list(outline(catalogue))[:3] == ["آمار", "آمار بازرگانی", "احتمالات"]
    assert (catalogue.entries, catalogue.left_out) == (11, 1)


def test_references_lead_only_to_headings_that_are_there_and_indexes_to_their_entries(sample):
    catalogue = compiled(sample, Arrangement.SUBJECT)
    present = {bare(s.heading).partition(" ـ ")[0] for s in catalogue.sections if s.entries}
    references = [
        (word, bare(t)) for s in catalogue.sections for word, ts in s.references for t in ts
    ]
    assert {word for word, _ in references} == {"نگاه کنید به", "نیز نگاه کنید به"}
    assert {target for _, target in references} <= present
    entries = {e.number: bare(e.paragraphs[0].text) for s in catalogue.sections for e in s.entries}
    assert list(entries) == list(range(1, catalogue.entries + 1))
    _, titles = catalogue.indexes
    assert sorted(n for _, numbers in titles.terms for n in numbers) == list(entries)
    assert all(bare(title) in entries[n] for title, numbers in titles.terms for n in numbers)


def test_by_author_title_and_class(library):
    add(
        library,
        book("یکم", more=["700#1$aبهار", "676##$a955"]),
        book("پنجم", more=["676##$a510"]),
        book("آخر", more=["700#1$aبهار"]),
    )
    orders = {
        by: {h: [t for t, _ in e] for h, e in outline(compiled(library, by)).items()}
        for by in (Arrangement.AUTHOR, Arrangement.TITLE, Arrangement.CLASS)
    }
    assert list(orders[Arrangement.AUTHOR].items()) == [
        ("بهار", ["آخر", "یکم"]),
        ("بی سرشناسه", ["پنجم"]),
    ]
    assert list(orders[Arrangement.TITLE]) == ["آ", "پ", "ی"]
    assert list(orders[Arrangement.CLASS]) == ["۵۰۰ علوم", "۹۰۰ تاریخ و جغرافیا", "بی رده"]


def test_acquisitions_and_the_register_go_by_the_day_that_a_copy_came(library, clock):
    add(library, book("کهنه", more=["995##$j10"]), book("افزوده", more=["995##$j9"]))
    clock.now += timedelta(days=40)
    library.catalogue.add_copy(2, Copy("B5"))
    library.catalogue.save(book("کهنه", more=["995##$j10$fB7"]), library.catalogue.get(1))
    assert outline(compiled(library, Arrangement.NEW, since=J("1404/08/01"))) == {
        "بی رده": [("افزوده", "")]
    }
    rows = accession_register(library, [1, 2], J("1400/01/01"), ignore_progress).rows
    assert [row[:2] for row in rows] == [
        ["9", J("1404/07/19")],
        ["10", J("1404/07/19")],
        ["", J("1404/08/29")],
    ]


def test_a_format_orders_labels_and_punctuates_and_skips_what_is_lacking():
    elements = (
        FormatElement("title_proper", "bold", after="."),
        FormatElement("main_entry", "line", "از: "),
        FormatElement("year", "same", "، "),
        FormatElement("edition", "line", "ویراست: "),
        FormatElement("subjects", "line", "[", "؛ ", "]"),
        FormatElement("920$b", "same", " "),
    )
    formatter = EntryFormatter(Settings(), LocalDefinitions(), DisplayFormat("x", elements))
    shown = formatter(book("چرا؟", "آمار", "ریاضی", more=["210##$d۱۳۹۰", "920##$aنه$bاهدایی"]))
    assert [(bare(text), is_bold) for text, _, is_bold in shown] == [
        ("چرا؟", True),
        ("۱۳۹۰", False),
        ("[آمار(۱)۲؛ ریاضی(۲)۲] اهدایی", False),
    ]
    assert bare(formatter(record("1001#$aHuff, D.", "24510$aLies /"))[1].text) == "از: Huff, D."


@pytest.mark.parametrize(
    ("elements", "code"), [((), "format_empty"), ((FormatElement("20"),), "format_source")]
)
def test_a_format_that_could_not_work_is_refused(library, elements, code):
    with pytest.raises(BargedanError, match=code):
        library.worksheets.put_formats([DisplayFormat("x", elements)])


@pytest.mark.parametrize("by", Arrangement)
def test_the_web_page_keeps_markup_as_text_and_its_links_whole(library, bargedan, tmp_path, by):
    add(library, *STATISTICS, book("<script>x</script>", "<b>", more=["700#1$a<i>", "995##$f<u>"]))
    assert bargedan("bibliography", tmp_path / "c.html", "--by", by, "--since", "1400/01/01")[
        "entries"
    ]
    html = (tmp_path / "c.html").read_text("utf-8")
    assert "&lt;script&gt;" in html
    assert not re.search("<(script|i|u)>", html)
    assert set(re.findall('href="#(.*?)"', html)) <= set(re.findall('id="(.*?)"', html))


@needs_tool("pdftotext")
def test_pages_have_running_heads_and_numbers_and_nothing_is_cut(library, bargedan, tmp_path):
    words = " ".join(f"w{n}" for n in range(2500))
    add(
        library,
        *(record(f"24510$aBook {n}", f"650#0$aTopic {n // 40}") for n in range(80)),
        record(f"24510$a{words}", "650#0$aZoo"),
    )
    assert bargedan("bibliography", tmp_path / "c.pdf") == {"entries": 81, "left_out": 0}
    text = subprocess.run(
        ["pdftotext", "-layout", tmp_path / "c.pdf", "-"], capture_output=True, text=True
    ).stdout
    pages = [bare(page).strip().splitlines() for page in text.split("\f")[:-1]]
    assert pages[0][0].split() == ["Topic", "0", "Topic", "1"]
    assert [page[-1].split()[-1] for page in pages] == [str(n + 1) for n in range(len(pages))]
    assert "(continued)" in text
    assert set(words.split()) <= set(re.findall(r"w\d+", text))


def test_cancelling_leaves_no_file(sample, tmp_path):
    def stop(done, total):
        if done > total / 2:
            raise Cancelled

    with pytest.raises(Cancelled):
        CatalogueRun(sample, sample.catalogue.ids(), Arrangement.SUBJECT).write(
            tmp_path / "c.pdf", stop
        )
    assert not list(tmp_path.glob("*c.pdf"))


@needs_real_data
def test_other_libraries_records_are_all_in_it(library, tmp_path):
    library.importer.run([*REAL_DATA.glob("marc21/*persian*"), *REAL_DATA.glob("nlai/*.txt")])
    for by in (Arrangement.AUTHOR, Arrangement.CLASS):
        made = CatalogueRun(library, library.catalogue.ids(), by).write(tmp_path / "c.pdf")
        assert made.entries == library.catalogue.count() > 50


@needs_tool("pdftotext")
def test_a_long_barcode_is_not_broken_across_lines(library, bargedan, tmp_path):
    add(library, record("24510$aBook", "952##$p31142056713806"))
    bargedan("bibliography", tmp_path / "r.pdf", "--by", "accession")
    assert "31142056713806" in subprocess.check_output(
        ["pdftotext", tmp_path / "r.pdf", "-"], text=True
    )
