"""Reads what was typed into a search box."""

import re
from collections.abc import Callable
from itertools import accumulate

from workstation.catalogue.index_words import isbn_key
from workstation.errors import InputError
from workstation.search.request import Scope
from workstation.search.terms import all_words
from workstation.search.thesaurus_expansion import ThesaurusExpansion
from workstation.search.tree import HeadingQuery, InScope, Number, Phrase, Query, either, walk
from workstation.subjects.headings import DASHES
from workstation.text.direction import strip_controls
from workstation.text.folding import compact, fold

MOST_CHARACTERS = 2_000
MOST_DEPTH = 30
MOST_NODES = 5_000

_SYNTAX = re.compile(r'[*+^$#("«“]|\s\.+\s|\b(?:AND|OR|NOT|[یي]ا|بجز|جز)\b')
_ISBN_ALONE = re.compile(r"(?:ISBN|شابک)?[\s:]*([\dXx\s\-‐‑–]+)", re.IGNORECASE)


def parse(
    text: str,
    scope: Scope,
    earlier: Callable[[int], Query],
    widening: ThesaurusExpansion | None = None,
) -> Query:
    """Text that is not an expression of the search language is searched as words."""
    if len(text) > MOST_CHARACTERS:
        raise InputError("query_too_long", limit=MOST_CHARACTERS)
    text = strip_controls(text).strip()
    if scope is Scope.HEADING:
        return checked(_heading(text, widening))

    def widen(term: str, own: Query) -> Query:
        return widening.words(term, own, scope) if widening else own

    query = widen(text, _expression(text, earlier, widen) or all_words(text))
    if scope is Scope.ANY and (numbers := _numbers(text)):
        query = either([*numbers, query])
    return checked(InScope(query, scope))


def _heading(text: str, widening: ThesaurusExpansion | None) -> Query:
    main, *rest = DASHES.split(text)

    def under(term: str) -> Query:
        words = tuple(" ".join(map(fold, [term, *rest])).split())
        found = HeadingQuery(words) if rest[-1:] == ["$"] else Phrase(words, text.endswith("$"))
        return InScope(found, Scope.HEADING)

    query = widening.heading(main, under) if widening else under(main)
    return query if isinstance(query, InScope) else InScope(query, Scope.HEADING)


def _expression(
    text: str, earlier: Callable[[int], Query], widen: Callable[[str, Query], Query]
) -> Query | None:
    if not _SYNTAX.search(text):
        return None
    if max(accumulate((c == "(") - (c == ")") for c in text)) > MOST_DEPTH:
        raise InputError("query_too_deep", limit=MOST_DEPTH)
    # Building the parser takes longer than a search, so plain words do without it.
    from workstation.search.grammar import parse_expression

    try:
        return parse_expression(text, earlier, widen)
    except RecursionError:
        raise InputError("query_too_complex") from None


def _numbers(text: str) -> list[Query]:
    if not any(map(str.isdecimal, text)) or re.search(r'[#$"]|\s[*+^]\s', text):
        return []
    isbn = _ISBN_ALONE.fullmatch("".join(filter(str.isprintable, text)))
    return [Number(key) for key in (compact(text), isbn and isbn_key(isbn[1])) if key]


def checked(query: Query) -> Query:
    """Earlier searches can make a short text a huge query, so the tree has limits of its own."""
    for count, (_, depth) in enumerate(walk(query)):
        if count > MOST_NODES or depth > 3 * MOST_DEPTH:
            raise InputError("query_too_complex")
    return query
