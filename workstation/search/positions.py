"""Decides what the index alone cannot: which field a word is in, and how far from another."""

from collections.abc import Callable, Iterable
from itertools import groupby
from typing import NamedTuple

from workstation.search.request import Scope
from workstation.search.tree import And, InScope, InTags, Near, Or, Phrase, Query, Together, Without
from workstation.store.types import FIELD_MARK

_COLUMNS = (Scope.TITLE, Scope.AUTHOR, Scope.SUBJECT, Scope.ANY, Scope.ANY)


class FieldWords(NamedTuple):
    """The words of one field that went into one column of the index."""

    tag: str
    occurrence: int
    scope: Scope
    words: list[str]


class Span(NamedTuple):
    text: int
    first: int
    last: int


def record_verifier(query: Query, *, public: bool) -> Callable[..., bool]:
    """The last column has the private words."""
    return lambda *columns: bool(spans(query, _texts((*columns[:-1], "") if public else columns)))


def heading_verifier(query: Query) -> Callable[..., bool]:
    return lambda words: bool(spans(query, [FieldWords("", 0, Scope.SUBJECT, words.split())]))


def _texts(columns: Iterable[str]) -> list[FieldWords]:
    """A title field is in two columns. Counting within each gives its halves one occurrence."""
    texts = []
    for scope, column in zip(_COLUMNS, columns, strict=True):
        seen: dict[str, int] = {}
        for field in column.split(FIELD_MARK)[1:]:
            tag = field[:3]
            seen[tag] = seen.get(tag, 0) + 1
            texts.append(FieldWords(tag, seen[tag], scope, field[3:].split()))
    return texts


def spans(query: Query, texts: list[FieldWords]) -> set[Span]:
    """Where in these texts the query is met; nowhere if it is not."""
    match query:
        case Phrase():
            return {span for text in texts for span in _phrase_spans(query, text)}
        case Or(parts):
            return set().union(*[spans(part, texts) for part in parts])
        case And(parts):
            found = [spans(part, texts) for part in parts]
            return set().union(*found) if all(found) else set()
        case Without(wanted, unwanted):
            return set() if spans(unwanted, texts) else spans(wanted, texts)
        case InTags(inner, tags):
            return spans(inner, [text for text in texts if text.tag in tags or not text.tag])
        case InScope(inner, scope):
            own = Scope.SUBJECT if scope is Scope.HEADING else scope
            return spans(inner, [text for text in texts if own in (Scope.ANY, text.scope)])
        case Together(parts, occurrence):
            width = 2 if occurrence else 1
            groups = groupby(sorted(texts), key=lambda text: text[:width])
            return set().union(*[spans(And(parts), list(group)) for _, group in groups])
        case Near(left, right):
            return _near(query, spans(left, texts), spans(right, texts))
    return set()


def _phrase_spans(phrase: Phrase, text: FieldWords) -> Iterable[Span]:
    if not phrase.words:
        return
    *leading, last = phrase.words
    for place, word in enumerate(text.words[len(leading) :]):
        ends = word.startswith(last) if phrase.truncated else word == last
        if ends and text.words[place : place + len(leading)] == leading:
            yield Span(id(text), place, place + len(leading))


def _near(near: Near, left: set[Span], right: set[Span]) -> set[Span]:
    wanted = range(near.distance if near.exact else 1, near.distance + 1)
    return {
        Span(one.text, min(one.first, other.first), max(one.last, other.last))
        for one in left
        for other in right
        if one.text == other.text and max(other.first - one.last, one.first - other.last) in wanted
    }
