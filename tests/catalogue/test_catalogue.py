from dataclasses import replace

import pytest

from tests.builders import add, book, record, titles
from workstation import BargedanError, Library
from workstation.catalogue.service import StaleSaveError
from workstation.marc.holdings import Copy, copies_of
from workstation.marc.record import Field
from workstation.store.types import AccessPointKind
from workstation.text.filing import FilingOrder


def retitled(stored, title):
    return stored.record.with_field(Field("200", "1 ", (("a", title),)))


def headings(library):
    return [
        (term.text, term.records)
        for term in library.vocabulary.browse(AccessPointKind.HEADING, limit=9)
    ]


def test_text_is_stored_as_typed_and_found_however_it_is_typed(library):
    typed = ["كتاب علي", "انقلاب ١٩١٧", "\ufedb\ufe98\ufe8e\ufe8f سبز", "می\u200cرود", "کیک"]
    ids = add(library, *map(book, typed))
    with Library.open(library.path) as again:
        assert [again.catalogue.get(id).record.value("200", "a") for id in ids] == typed
        queries = ["کتاب علی", "۱۹۱۷", "کتاب سبز", "میرود", "كيك"]
        assert [titles(again.search(query)) for query in queries] == [[title] for title in typed]
        assert titles(again.search("1917")) == [typed[1]]


def test_saving_reindexes_and_keeps_the_history(library):
    stored = library.catalogue.save(book("نخست", "آمار"))
    library.catalogue.save(retitled(stored, "دوم"), stored)
    assert titles(library.search("نخست")) == []
    assert titles(library.search("آمار", scope="subject")) == ["دوم"]
    history = library.catalogue.history(stored.id)
    assert [(v.action, v.record.value("200", "a")) for v in history] == [
        ("create", "نخست"),
        ("save", "دوم"),
    ]


def test_a_stale_save_overwrites_nothing(library):
    stored = library.catalogue.save(book("نخست"))
    library.catalogue.save(retitled(stored, "او"), stored)
    with pytest.raises(StaleSaveError):
        library.catalogue.save(retitled(stored, "من"), stored)
    assert titles(library.search("")) == ["او"]


def test_trash_takes_a_record_out_of_every_index_until_it_is_restored(library):
    ids = add(library, book("یک", "آمار"), book("دو", "آمار", "اقتصاد"))
    library.catalogue.trash(ids[1:])
    assert (library.catalogue.count(), headings(library)) == (1, [("آمار", 1)])
    library.catalogue.restore(ids[1:])
    assert headings(library) == [("آمار", 2), ("اقتصاد", 1)]


def test_each_action_is_one_notice_and_one_step_to_undo(library):
    notices = []
    library.changes.subscribe(notices.append)
    stored = library.catalogue.save(book("نخست"))
    library.catalogue.save(retitled(stored, "دوم"), stored)
    seen = []
    for step in (
        library.changes.undo,
        library.changes.undo,
        library.changes.redo,
        library.changes.redo,
    ):
        step()
        seen.append(titles(library.search("")))
    assert seen == [["نخست"], [], ["نخست"], ["دوم"]]
    assert [notice.name for notice in notices] == ["create", "save", "undo", "undo", "redo", "redo"]


def test_undo_does_not_trample_a_later_change_from_elsewhere(library):
    stored = library.catalogue.save(book("نخست"))
    with Library.open(library.path) as other:
        other.catalogue.save(retitled(stored, "او"), stored)
    with pytest.raises(BargedanError, match="changed_since"):
        library.changes.undo()
    assert titles(library.search("")) == ["او"]


def test_a_barcode_belongs_to_one_copy(library):
    first, second = add(library, book("یک"), book("دو"))
    library.catalogue.add_copy(first, Copy("ab۱۲"))
    with pytest.raises(BargedanError, match="barcode_taken"):
        library.catalogue.add_copy(second, Copy("AB12"))
    assert copies_of(library.catalogue.get(second).record) == []
    assert titles(library.search("ab12")) == ["یک"]


def test_an_edit_makes_a_printed_record_unprinted_again(library):
    stored = library.catalogue.save(book("یک"))
    library.catalogue.mark_printed([stored.id])
    assert library.catalogue.unprinted_ids() == []
    library.catalogue.save(retitled(stored, "دو"), stored)
    assert library.catalogue.unprinted_ids() == [stored.id]


def test_changing_the_filing_order_refiles_the_headings(library):
    add(library, book("یک", "استان کرمان", "استانداردها"))
    assert headings(library)[0][0] == "استانداردها"
    library.catalogue.configure(replace(library.catalogue.settings, filing_order=FilingOrder.WORD))
    assert headings(library)[0][0] == "استان کرمان"


def test_completion_offers_the_most_used_first(library):
    add(library, book("یک", "آمار ریاضی", "آمار"), book("دو", "آمار ریاضی", "آب"))
    offered = library.vocabulary.complete(AccessPointKind.HEADING, "آما")
    assert [term.text for term in offered] == ["آمار ریاضی", "آمار"]


def test_a_record_past_the_limits_is_refused(library):
    with pytest.raises(BargedanError, match="too_many_headings"):
        library.catalogue.save(record("2001#$aکتاب", "610##" + "$aواژه" * 1001))
    assert library.catalogue.count() == 0
