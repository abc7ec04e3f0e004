from dataclasses import replace
from itertools import islice

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.builders import add, book, record, titles
from workstation import BargedanError
from workstation.search.browse import BrowseIndex
from workstation.search.request import Operator, Order, Scope, SearchRequest, SearchRow, with_term
from workstation.search.suggestions import suggest
from workstation.store.types import SearchLimits


@pytest.fixture
def shelf(library):
    add(
        library,
        record(
            "010##$a964-446-333-1", "2001#$aC++: the basics", "210##$d1999", "676##$a005.133$bC3"
        ),
        record("2001#$aکتابخانه و کتاب‌ها", "210##$d۱۳۸۰", "676##$a۸فا۱", "995##$fAB-0014"),
        record("2001#$aآب", "210##$d۱۴۰۷ق.", "606##$aخاک", "676##$a۸۱۰"),
        record("LDR00000nas0#2200000###450#", "2001#$aAND OR (NOT)"),
    )
    return library


def ids(library, query, **options):
    return library.searcher.run(SearchRequest((SearchRow(query),), **options)).ids()


@pytest.mark.parametrize(
    ("query", "found"),
    [
        ("C++", [1]),
        ("C++: the basics", [1]),
        ('"the basics', [1]),
        ("(basics", [1]),
        ("AND OR", [4]),
        ("978-964-446-333-4", [1]),
        ("۹۶۴۴۴۶۳۳۳۱", [1]),
        ("ab-0014", [2]),
        ("005.133 C3", [1]),
        ("8فا1", [2]),
        ("کتاب خانه", [2]),
        ("کتابها", [2]),
        ("کتابخ$", [2]),
        ("آب + basics * کتابخانه", [3]),
        ("(آب OR basics) AND NOT خاک", [1]),
        ("'; DROP TABLE records; --", []),
        ("title: NEAR(a b)", []),
    ],
)
def test_what_a_query_finds(shelf, query, found):
    assert ids(shelf, query) == found


def test_earlier_searches_by_number(shelf):
    shelf.search("خاک", scope="subject")
    shelf.search("basics")
    assert sorted(shelf.search("#1 + #2").ids()) == [1, 3]
    with pytest.raises(BargedanError, match="no_earlier_search"):
        shelf.search("#9")


@pytest.mark.parametrize(
    ("query", "code"),
    [("a " * 1001, "too_long"), ("(" * 31 + "a" + ")" * 31, "too_deep")],
    ids=["long", "deep"],
)
def test_a_query_past_the_limits_is_refused(shelf, query, code):
    with pytest.raises(BargedanError, match=code):
        shelf.search(query)


def test_a_query_at_the_limits_runs(shelf):
    assert ids(shelf, "(" * 30 + "آب" + ")" * 30) == [3]
    assert ids(shelf, " + ".join(["آب", *(f"w{n}" for n in range(280))])) == [3]


def test_no_text_is_an_error(shelf):
    pieces = [
        *'()"*+^$./:,{}\\«\x00',
        " ",
        "(G)",
        "(F)",
        "/(200)",
        " AND ",
        " NOT ",
        " و ",
        "آب",
        "c",
        "۱",
    ]

    @given(st.lists(st.sampled_from(pieces), max_size=12).map("".join), st.sampled_from(Scope))
    def check(text, scope):
        result = shelf.searcher.run(SearchRequest((SearchRow(text, scope),)))
        assert len(result.ids()) == result.total

    check()


@pytest.mark.parametrize(
    ("limits", "found"),
    [
        (SearchLimits(first_year=1990), [2, 1]),
        (SearchLimits(last_year=1990), [3]),
        (SearchLimits(language="per"), [3, 2]),
        (SearchLimits(kind="serial"), [4]),
        (SearchLimits(available=True), [2]),
    ],
)
def test_limits(shelf, limits, found):
    assert ids(shelf, "", limits=limits) == found
    assert sorted(ids(shelf, "c++ + آب + کتابها + not", limits=limits)) == sorted(found)


def test_narrowing_by_heading(shelf):
    assert ids(shelf, "آب + basics", subject="خاک") == [3]


@pytest.mark.parametrize(
    ("order", "found"),
    [(Order.TITLE, [3, 2, 1]), (Order.YEAR, [3, 1, 2]), (Order.SHELF, [1, 2, 3])],
)
@pytest.mark.parametrize("query", ["", "c++ + آب + کتابها"])
def test_sorting(shelf, query, order, found):
    books = {"order": order, "limits": SearchLimits(kind="book")}
    assert ids(shelf, query, **books) == found
    assert ids(shelf, query, **books, descending=True) == found[::-1]


def test_pages_continue_where_the_last_ended(library):
    with library.catalogue.action("import"):
        add(library, *[book(f"کتاب {n}", "آمار", pages=n) for n in range(1, 151)])
    result = library.search("آمار", scope="subject", limit=50)
    assert [hit.id for start in (0, 50, 100, 150) for hit in result.page(start, 50)] == list(
        range(150, 0, -1)
    )


@pytest.mark.parametrize(
    ("typed", "reason", "offered"),
    [
        ("Hlhv", "layout", "آمار"),
        ("اعبب", "layout", "huff"),
        ("حافض", "spelling", "حافظ"),
        ("شاهن", "truncation", "شاهن$"),
    ],
)
def test_an_empty_result_has_a_suggestion(sample, typed, reason, offered):
    first = suggest(SearchRequest((SearchRow(typed),)), sample.searcher, sample.dictionary)[0]
    assert (first.reason, first.row.text) == (reason, offered)


def test_a_saved_search_comes_back_whole(shelf):
    request = SearchRequest(
        (SearchRow("آب", Scope.TITLE), SearchRow("c", operator=Operator.NOT)),
        limits=SearchLimits(1900),
    )
    shelf.searcher.save("من", replace(request, order=Order.YEAR))
    assert shelf.searcher.saved() == {"من": replace(request, order=Order.YEAR)}


@pytest.mark.parametrize("drawer", BrowseIndex)
def test_a_drawer_opened_anywhere_has_every_entry_once(sample, drawer):
    whole = list(sample.browser.entries(drawer, ""))
    start = "8فا1" if drawer is BrowseIndex.SHELF else "س"
    before = list(sample.browser.entries(drawer, start, backwards=True))
    assert whole
    assert before[::-1] + list(sample.browser.entries(drawer, start)) == whole


@pytest.mark.parametrize(
    "drawer",
    [
        BrowseIndex.HEADINGS,
        BrowseIndex.NAMES,
        BrowseIndex.TITLE_WORDS,
        BrowseIndex.SUBJECT_WORDS,
        BrowseIndex.PUBLISHERS,
    ],
)
def test_every_term_of_a_drawer_finds_its_records(sample, drawer):
    for entry in islice(sample.browser.entries(drawer, ""), 400):
        assert (
            sample.searcher.run(SearchRequest((entry.row,), subdivisions=True)).total
            >= entry.records
        ), entry


def test_a_picked_term_binds_to_the_whole_search(shelf):
    request = with_term(SearchRequest((SearchRow("آب + basics"),)), SearchRow("خاک"), Operator.AND)
    assert titles(shelf.searcher.run(request)) == ["آب"]
