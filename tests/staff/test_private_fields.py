"""No public output holds a word of a private field."""

import subprocess

import pytest

from tests.builders import add, needs_tool
from tests.staff.secrets import RECORDS, SECRETS, marked
from tests.staff.test_staff import PASSWORD
from workstation import BargedanError, Library, cli
from workstation.base.permissions import Role
from workstation.cards.content import card_set
from workstation.cards.kinds import CardKind
from workstation.catalogue.indexing import INDEX_VERSION
from workstation.display.record_tables import result_table
from workstation.exchange.conversion import Converter
from workstation.marc.privacy import public_part, public_part_with_copies
from workstation.marc.record import MarcFormat
from workstation.printing.catalogues.compiler import Arrangement
from workstation.printing.catalogues.output import CatalogueRun
from workstation.printing.labels.content import LabelKind, labels_for
from workstation.search.request import Scope, SearchRequest, SearchRow
from workstation.search.suggestions import suggest
from workstation.web.app import create_app
from workstation.worksheets.formats import DisplayFormat, FormatElement

PRICES = {"secretprice", "secretcost", "secretamount"}
INDEXED_SECRETS = SECRETS - {"secretcost"}
"""That one is in a numbered subfield, which the index passes over."""
OTHER_FORMAT = {MarcFormat.UNIMARC: MarcFormat.MARC21, MarcFormat.MARC21: MarcFormat.UNIMARC}


@pytest.fixture
def owner(library):
    """The library with its administrator signed in."""
    add(library, *RECORDS)
    library.staff.put("owner", Role.ADMINISTRATOR, PASSWORD)
    return library


@pytest.fixture
def visitor(owner, clock):
    with Library.open(owner.path, clock=clock) as library:
        yield library


@pytest.mark.parametrize("record", RECORDS)
@pytest.mark.parametrize("part", [public_part, public_part_with_copies])
def test_the_public_part_has_all_that_is_open_and_nothing_else(record, part):
    assert not marked(part(record).pack())
    assert marked(part(record).pack(), "Open") == marked(record.pack(), "Open")


@pytest.mark.parametrize("record", RECORDS)
def test_conversion_keeps_what_is_private_and_keeps_it_private(record, clock):
    there = Converter(OTHER_FORMAT[record.format], clock())(record)
    back = Converter(record.format, clock())(there)
    for converted in (there, back):
        assert marked(converted.pack()) == marked(record.pack())
        assert not marked(public_part_with_copies(converted).pack())
    notes = [f for f in record.fields if marked(f.body()) and "300" <= f.linked_tag < "600"]
    assert notes
    assert set(notes) <= set(back.fields)


@pytest.mark.parametrize("record", RECORDS)
def test_of_the_cards_only_the_staffs_shelf_list_has_a_price(owner, record):
    cards = card_set(record, owner.catalogue.settings)
    assert "opennote" in marked(repr(cards[0]), "Open")
    for card in cards:
        assert marked(repr(card)) <= (PRICES if card.kind is CardKind.SHELF else set())


def test_labels_and_printed_results_are_public_whoever_prints_them(owner):
    labels = [labels_for(owner, [1, 2], kind) for kind in LabelKind if kind is not LabelKind.MEMBER]
    rows = list(result_table(owner.search("Openbook"), "").rows)
    assert (len(rows), "U1" in repr(labels)) == (2, True)
    assert not marked(repr((labels, rows)))


@pytest.mark.parametrize("by", [by for by in Arrangement if by is not Arrangement.ACCESSION])
def test_a_printed_catalogue_is_public_even_in_a_format_that_names_every_tag(owner, by, tmp_path):
    tags = sorted({field.linked_tag for record in RECORDS for field in record.fields})
    for format in (None, DisplayFormat("all", tuple(map(FormatElement, [*tags, "copies"])))):
        CatalogueRun(owner, [1, 2], by, format=format).write(tmp_path / "list.html")
        text = (tmp_path / "list.html").read_text(encoding="utf-8")
        assert "Openbook" in text
        assert not marked(text)


def test_the_web_pages_and_every_schema_of_sru_are_public(visitor):
    client = create_app(visitor, "en").test_client()
    sru = "/sru?version=1.2&operation=searchRetrieve&query=Openbook&recordSchema="
    schemas = [sru + schema for schema in ("marcxml", "marc21", "unimarc")]
    for address in ("/", "/?q=Openbook", "/record/1", "/record/2", *schemas):
        text = client.get(address).text
        assert "Openbook" in text
        assert not marked(text), address


def test_staff_find_every_private_word_and_a_reader_none(owner, visitor):
    for word in INDEXED_SECRETS:
        assert (owner.search(word).total, visitor.search(word).total) == (1, 0), word
    for query in ("secret$", "secretdonor/(541)", "openlink (G) secretlogin"):
        assert (owner.search(query).total > 0, visitor.search(query).total) == (True, 0), query
    for word in marked("".join(record.pack() for record in RECORDS), "Open"):
        assert visitor.search(word).total, word


def test_a_readers_dictionary_and_suggestions_know_no_private_word(owner, visitor):
    assert set(dict(owner.dictionary.words(Scope.ANY))) >= INDEXED_SECRETS
    for scope in (Scope.ANY, Scope.TITLE, Scope.AUTHOR, Scope.SUBJECT):
        assert not marked(repr(list(visitor.dictionary.words(scope))))
    words = dict(visitor.dictionary.words(Scope.ANY))
    assert (words["openbook"], words["shared"]) == (2, 1)
    slip = SearchRequest((SearchRow("secretdonar"),))
    assert suggest(slip, owner.searcher, owner.dictionary)
    assert not suggest(slip, visitor.searcher, visitor.dictionary)


def test_a_library_that_is_reindexed_before_anybody_signs_in_keeps_its_private_words(owner, clock):
    with owner._store.connection.transaction():
        owner._store.settings.put({"index_version": INDEX_VERSION - 1})
    Library.open(owner.path, clock=clock).close()
    assert owner.search("secretdonor").total == 1
    assert all(verdict.is_ok for verdict in owner.safety.check())


def test_a_reader_gets_nothing_private_from_history_or_the_trash(owner, visitor, bargedan):
    owner.catalogue.trash([2])
    assert not marked(repr(visitor.catalogue.history(2)))
    assert {version.staff for version in visitor.catalogue.history(2)} == {""}
    with pytest.raises(BargedanError, match="sign_in_first"):
        visitor.catalogue.trashed_ids()
    assert bargedan("show", 2, status=1)["code"] == "unknown_record"


def test_a_saved_search_for_a_borrower_is_the_desks(owner, visitor):
    owner.searcher.save("new", SearchRequest((SearchRow("gifts"),)))
    owner.searcher.save("Maryam's books", SearchRequest((SearchRow("Maryam", Scope.BORROWER),)))
    owner.staff.put("sara", Role.CATALOGUER, PASSWORD)
    assert (len(owner.searcher.saved()), visitor.searcher.saved()) == (2, {})
    visitor.staff.sign_in("sara", PASSWORD)
    assert list(visitor.searcher.saved()) == ["new"]


def test_the_command_line_gives_a_reader_nothing_private(owner, capsys, tmp_path):
    files = [tmp_path / name for name in ("cards.txt", "list.html", "register.html")]
    for command in (
        ["show", "1"],
        ["show", "2"],
        ["show", "1", "--json"],
        ["search", "Openbook"],
        ["cards", files[0]],
        ["bibliography", files[1]],
        ["bibliography", files[2], "--by", "accession"],
    ):
        assert cli.run(["--library", str(owner.path), *map(str, command)]) == 0
    for text in (capsys.readouterr().out, *(file.read_text(encoding="utf-8") for file in files)):
        assert "Openbook" in text
        assert not marked(text)


@needs_tool("pdftotext")
@pytest.mark.parametrize("command", ["cards", "labels", "bibliography"])
def test_a_readers_pdf_has_nothing_private(owner, bargedan, tmp_path, command):
    bargedan(command, tmp_path / "out.pdf")
    text = subprocess.check_output(["pdftotext", tmp_path / "out.pdf", "-"]).decode()
    assert "Openbook" in text
    assert not marked(text)


@pytest.mark.parametrize("format", [None, *MarcFormat])
def test_a_staff_export_keeps_everything(owner, tmp_path, format):
    owner.exporter.run(tmp_path / "all.xml", [1, 2], format=format)
    assert marked((tmp_path / "all.xml").read_text(encoding="utf-8")) == SECRETS
