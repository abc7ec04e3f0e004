import pytest
from hypothesis import given

from tests.builders import book, record
from tests.strategies import records
from workstation.i18n import messages
from workstation.marc.notation import write_field
from workstation.marc.record import Field, MarcFormat
from workstation.worksheets.boxes import boxes_for
from workstation.worksheets.checks import check_draft
from workstation.worksheets.definitions import KINDS, blank_record, definitions, sheet
from workstation.worksheets.draft import Draft
from workstation.worksheets.subjects import add_subject, move_subject, ranked_ids, weights


def lines(draft):
    return [write_field(field, draft.format).removesuffix("@") for field in draft.record.fields]


def problems(draft, library, *, full=False):
    found = check_draft(draft, sheet(draft.kind, draft.format, full=full), library.catalogue)
    return [(problem.name, problem.finding.code) for problem in found]


@given(records())
def test_an_untouched_record_comes_out_as_it_went_in(own):
    assert Draft(own).record == own


def test_an_edit_leaves_unknown_subfields_and_their_order():
    draft = Draft(record("2001#$6z01$aکهنه$zper$fنویسنده", "999##$aمحلی"))
    entry, title = draft.entries[0], definitions(MarcFormat.UNIMARC)["title"]
    box = boxes_for(title, entry.field, full=False)[0]
    draft.put(entry.id, box.typed_into(entry.field, "نو", title.subfield_order))
    assert lines(draft) == ["2001#$6z01$aنو$zper$fنویسنده", "999##$aمحلی"]


def test_parallel_years_become_repeated_subfields():
    draft, imprint = Draft(blank_record()), definitions(MarcFormat.UNIMARC)["imprint"]
    date = boxes_for(imprint, imprint.blank(), full=False)[-1]
    draft.add(date.typed_into(imprint.blank(), "۱۴۰۷ق. = ۱۳۶۵ = ۱۹۸۶", imprint.subfield_order))
    assert lines(draft) == ["210##$d۱۴۰۷ق.$d۱۳۶۵$d۱۹۸۶"]


def test_the_worksheet_sets_the_level():
    draft = Draft(record("2001#$aکتاب", "700#1$aنام"))
    for tag, text in (("606", "آمار"), ("607", "ایران"), ("606", "Statistics")):
        add_subject(draft, Field(tag, "  ", (("a", text),)))
    assert lines(draft)[1:4] == ["6061#$aآمار", "607##$aایران", "6062#$aStatistics"]
    move_subject(draft, ranked_ids(draft)[1], 0)
    assert lines(draft)[1:] == [
        "607##$aایران",
        "6062#$aآمار",
        "6062#$aStatistics",
        "700#1$aنام",
    ]


def test_keywords_of_one_field_can_be_ranked_singly():
    draft = Draft(record("2001#$aکتاب", "610##$aیک$aدو$aسه"))
    assert lines(draft)[1:] == ["610##$aیک$aدو$aسه"]
    move_subject(draft, ranked_ids(draft)[2], 0)
    assert lines(draft)[1:] == ["6101#$aسه", "6102#$aیک$aدو"]


def test_an_880_follows_its_partner_in_weight_and_in_removal():
    draft = Draft(
        record("24510$aB", "650#0$aPoetry", "651#0$6880-01$aIran", "880#4$6651-01$aایران")
    )
    partner, original = draft.entries[2].id, draft.entries[3].id
    move_subject(draft, partner, 0)
    assert weights(draft)[original] == (1, 2)
    draft.remove(partner)
    assert lines(draft) == ["24510$aB", "650#0$aPoetry"]


def test_a_run_of_typing_is_one_step_to_undo():
    draft = Draft(book("ک"))
    entry = draft.entries[0]
    for text in ("کت", "کتا", "کتاب"):
        draft.put(entry.id, entry.field.with_value("a", text), undo_key="title")
    draft.undo()
    assert (draft.record.value("200", "a"), draft.can_undo) == ("ک", False)
    draft.redo()
    assert draft.record.value("200", "a") == "کتاب"


def test_a_duplicate_has_no_number_or_copies():
    assert lines(Draft(record("0017", "2001#$aکتاب", "995##$f1")).duplicate()) == ["2001#$aکتاب"]


@pytest.mark.parametrize(
    ("line", "code"),
    [
        ("010##$a۹۷۸-۹۶۴-۴۴۶-۳۳۳-۴", None),
        ("010##$a0-306-40615-2 (pbk.)", None),
        ("010##$a978-964-446-333-5", "isbn_check_digit"),
        ("010##$a978-964", "isbn_length"),
        ("011##$a0378-5954", "issn_check_digit"),
        ("676##$a8فا1/62", None),
        ("676##$aQA76", "not_dewey"),
        ("680##$a۵۱۹", "not_lc"),
        ("210##$d۱۳۸", "no_year"),
        ("210##$d[۱۳۸-]", None),
    ],
)
def test_numbers_are_checked(library, line, code):
    found = problems(Draft(record("2001#$aکتاب", line)), library)
    assert [own for _, own in found] == [code] * bool(code)


def test_a_gap_blocks_a_new_record_but_not_one_that_came_so(library):
    thin = record("2001#$aکتاب", "215##$a۱۰ ص.")
    assert problems(Draft(thin), library, full=True) == [("imprint", "required")]
    stored = library.catalogue.save(thin)
    assert problems(Draft(stored.record, stored), library, full=True) == [
        ("imprint", "recommended")
    ]


@pytest.mark.parametrize("format", MarcFormat)
def test_every_worksheet_is_labelled_and_requires_a_title(format):
    for definition in definitions(format).values():
        assert f"field.{definition.label}" in messages()
        assert all(f"part.{part.label}" in messages() for part in definition.parts)
    for kind in KINDS:
        brief, full = sheet(kind, format, full=False), sheet(kind, format, full=True)
        assert set(brief.names) < set(full.names)
        assert ("title", "a") in brief.required
        assert {name for name, _ in full.required} <= set(full.names)
