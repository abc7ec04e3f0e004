"""Reads what was typed into a search box."""

import re
from collections.abc import Callable
from itertools import accumulate

from workstation.catalogue.words import isbn_key
from workstation.findings import Unusable
from workstation.search.terms import all_words
from workstation.search.tree import InScope, Number, Phrase, Query, Scope, either, walk
from workstation.subjects.headings import DASHES
from workstation.text.direction import strip_controls
from workstation.text.folding import compact, fold

MOST_CHARACTERS = 2_000
MOST_DEPTH = 30
MOST_NODES = 5_000

_SYNTAX = re.compile(r'[*+^$#("«“]|\s\.+\s|\b(?:AND|OR|NOT|[یي]ا|بجز|جز)\b')
_ISBN_ALONE = re.compile(r"(?:ISBN|شابک)?[\s:]*([\dXx\s\-‐‑–]+)", re.IGNORECASE)


def parse(text: str, scope: Scope, earlier: Callable[[int], Query]) -> Query:
    """Text that is not an expression of the search language is searched as words."""
    if len(text) > MOST_CHARACTERS:
        raise Unusable("query_too_long", limit=MOST_CHARACTERS)
    text = strip_controls(text).strip()
    if scope is Scope.HEADING:
        words = " ".join(map(fold, DASHES.split(text))).split()
        return InScope(Phrase(tuple(words), text.endswith("$")), scope)
    query = _expression(text, earlier) or all_words(text)
    if scope is Scope.ANY and (numbers := _numbers(text)):
        query = either([*numbers, query])
    return checked(InScope(query, scope))


def _expression(text: str, earlier: Callable[[int], Query]) -> Query | None:
    if not _SYNTAX.search(text):
        return None
    if max(accumulate((c == "(") - (c == ")") for c in text)) > MOST_DEPTH:
        raise Unusable("query_too_deep", limit=MOST_DEPTH)
    # Building the parser takes longer than a search, so plain words do without it.
    from workstation.search.grammar import parse_expression

    try:
        return parse_expression(text, earlier)
    except RecursionError:
        raise Unusable("query_too_complex") from None


def _numbers(text: str) -> list[Query]:
    if not any(map(str.isdecimal, text)) or re.search(r'[#$"]|\s[*+^]\s', text):
        return []
    isbn = _ISBN_ALONE.fullmatch(text)
    return [Number(key) for key in (compact(text), isbn and isbn_key(isbn[1])) if key]


def checked(query: Query) -> Query:
    """Earlier searches can make a short text a huge query, so the tree has limits of its own."""
    for count, (_, depth) in enumerate(walk(query)):
        if count > MOST_NODES or depth > 3 * MOST_DEPTH:
            raise Unusable("query_too_complex")
    return query
