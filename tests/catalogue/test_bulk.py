import pytest

from tests.builders import add, record, titles
from workstation import BargedanError
from workstation.catalogue import bulk
from workstation.catalogue.bulk import BulkEdit, BulkOperation, edit_record
from workstation.marc.notation import write_field
from workstation.marc.record import MarcFormat

PLACES = record("210##$aطهران$cنشر نی", "300##$aیک", "300##$aدو", "6061#$aآب$xایران$2nli")


def edit(operation, tag, format=MarcFormat.UNIMARC, **details):
    return BulkEdit(BulkOperation(operation), format, tag, **details)


def lines(own):
    return [write_field(field, own.format)[:-1] for field in own.fields]


@pytest.mark.parametrize(
    ("change", "gone", "come"),
    [
        (edit("replace", "210", containing="طه", text="ته"), [0], ["210##$aتهران$cنشر نی"]),
        (edit("replace", "210", code="c", text="نی"), [0], ["210##$aطهران$cنی"]),
        (edit("replace", "210", code="c", containing="طه", text="ته"), [], []),
        (edit("replace", "300", containing="یک"), [1], []),
        (edit("add", "300", text="سه"), [], ["300##$aسه"]),
        (edit("add", "300", text="دو"), [], []),
        (edit("add", "300", code="5", containing="دو", text="x"), [2], ["300##$aدو$5x"]),
        (edit("add", "215", code="d", text="۲۱"), [], ["215##$d۲۱"]),
        (edit("delete", "300"), [1, 2], []),
        (edit("delete", "300", containing="دو"), [2], []),
        (edit("delete", "606", code="2"), [3], ["6061#$aآب$xایران"]),
        (edit("move", "300", containing="یک", to_tag="320"), [1], ["320##$aیک"]),
        (edit("move", "606", code="x", to_code="y"), [3], ["6061#$aآب$yایران$2nli"]),
        (
            edit("move", "606", code="x", to_tag="607", to_code="a"),
            [3],
            ["6061#$aآب$2nli", "607##$aایران"],
        ),
    ],
)
def test_each_operation(change, gone, come):
    before, after = lines(PLACES), lines(edit_record(PLACES, change))
    assert [place for place, line in enumerate(before) if line not in after] == gone
    assert [line for line in after if line not in before] == come
    assert len(after) == len(before) - len(gone) + len(come)


def test_an_880_goes_with_its_partner():
    paired = record("24510$aT", "500##$6880-01$aYak", "880##$6500-01/(3/r$aیک")
    assert lines(edit_record(paired, edit("delete", "500"))) == ["24510$aT"]
    assert lines(edit_record(paired, edit("move", "500", to_tag="504")))[1:] == [
        "504##$6880-01$aYak",
        "880##$6504-01/(3/r$aیک",
    ]


def test_it_is_previewed_made_and_undone_as_one_and_spares_the_other_format(library):
    add(library, *(record(f"2001#$a{title}", "300##$aold") for title in ("one", "two")))
    add(library, record("24510$athree", "300##$aold"))
    catalogue, change = library.catalogue, edit("replace", "300", containing="old", text="new")
    assert bulk.preview(catalogue, catalogue.ids(), change) == (
        2,
        [("300##$aold", "300##$anew", 2)],
    )
    assert not library.search("new").hits
    assert bulk.apply(catalogue, catalogue.ids(), change) == 2
    assert sorted(titles(library.search("new"))) == ["one", "two"]
    library.changes.undo()
    assert not library.search("new").hits


def test_a_refusal_in_one_record_changes_none(library):
    add(library, *(record(f"2001#$a{n}", f"995##$f{n}") for n in (1, 2)))
    with pytest.raises(BargedanError, match="barcode_taken"):
        bulk.apply(library.catalogue, [1, 2], edit("replace", "995", code="f", text="9"))
    assert [each.record.value("995", "f") for each in library.catalogue.iterate([1, 2])] == [
        "1",
        "2",
    ]


@pytest.mark.parametrize(
    ("change", "code"),
    [
        (edit("delete", "001"), "bulk_bad_tag"),
        (edit("move", "300", to_tag="32"), "bulk_bad_tag"),
        (edit("delete", "300", code="ab"), "bulk_bad_code"),
        (edit("replace", "300", text="x"), "bulk_incomplete"),
        (edit("move", "300"), "bulk_incomplete"),
    ],
)
def test_an_edit_that_makes_no_sense_is_refused(library, change, code):
    with pytest.raises(BargedanError, match=code):
        bulk.preview(library.catalogue, [], change)
