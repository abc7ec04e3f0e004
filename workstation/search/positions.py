"""Decides what the index alone cannot: which field a word is in, and how far from another."""

from collections.abc import Callable, Iterable
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from workstation.search.request import Scope
from workstation.search.tree import And, InScope, InTags, Near, Or, Phrase, Query, Together, Without
from workstation.store.types import FIELD_MARK

_SCOPE_OF_COLUMN = (Scope.TITLE, Scope.AUTHOR, Scope.SUBJECT, Scope.ANY, Scope.ANY)


class FieldWords(NamedTuple):
    """The words of one field that went into one column of the index."""

    tag: str
    occurrence: int
    scope: Scope
    words: list[str]


class WordSpan(NamedTuple):
    """A run of words in one field: that field's identity, and the first and last word's index."""

    field: int
    first: int
    last: int


def record_verifier(query: Query, *, public: bool) -> Callable[..., bool]:
    """Returns a test of whether the columns of one record's index row meet the query."""

    def verify(*columns: str) -> bool:
        if public:
            # The last column has the private words.
            columns = (*columns[:-1], "")
        return bool(find_spans(query, _split_into_fields(columns)))

    return verify


def heading_verifier(query: Query) -> Callable[..., bool]:
    """Returns a test of whether the words of one heading meet the query."""
    return lambda words: bool(find_spans(query, [FieldWords("", 0, Scope.SUBJECT, words.split())]))


def _split_into_fields(columns: Iterable[str]) -> list[FieldWords]:
    """Splits the columns of an index row at the marks of their fields.

    A title field is in two columns. Counting within each gives its halves one occurrence.
    """
    fields = []
    for scope, column in zip(_SCOPE_OF_COLUMN, columns, strict=True):
        seen: dict[str, int] = {}
        for piece in column.split(FIELD_MARK)[1:]:
            tag = piece[:3]
            seen[tag] = seen.get(tag, 0) + 1
            fields.append(FieldWords(tag, seen[tag], scope, piece[3:].split()))
    return fields


def find_spans(query: Query, fields: list[FieldWords]) -> set[WordSpan]:
    """Returns where in these fields the query is met, which is nowhere if it is not."""
    match query:
        case Phrase():
            return {span for field in fields for span in _phrase_spans(query, field)}
        case Or(parts):
            return set().union(*[find_spans(part, fields) for part in parts])
        case And(parts):
            found = [find_spans(part, fields) for part in parts]
            return set().union(*found) if all(found) else set()
        case Without(wanted, unwanted):
            return set() if find_spans(unwanted, fields) else find_spans(wanted, fields)
        case InTags(inner, tags):
            return find_spans(
                inner, [field for field in fields if field.tag in tags or not field.tag]
            )
        case InScope(inner, scope):
            wanted_scope = Scope.SUBJECT if scope is Scope.HEADING else scope
            return find_spans(
                inner, [field for field in fields if wanted_scope in (Scope.ANY, field.scope)]
            )
        case Together(parts, occurrence):
            key = attrgetter("tag", "occurrence") if occurrence else attrgetter("tag")
            groups = groupby(sorted(fields), key=key)
            return set().union(*[find_spans(And(parts), list(group)) for _, group in groups])
        case Near(left, right):
            return _near_spans(query, find_spans(left, fields), find_spans(right, fields))
    return set()


def _phrase_spans(phrase: Phrase, field: FieldWords) -> Iterable[WordSpan]:
    if not phrase.words:
        return
    *leading, last = phrase.words
    for index, word in enumerate(field.words[len(leading) :]):
        ends = word.startswith(last) if phrase.truncated else word == last
        if ends and field.words[index : index + len(leading)] == leading:
            yield WordSpan(id(field), index, index + len(leading))


def _near_spans(near: Near, left: set[WordSpan], right: set[WordSpan]) -> set[WordSpan]:
    """Joins each span on the left with each on the right that is at the wanted distance."""
    wanted = range(near.distance if near.exact else 1, near.distance + 1)
    return {
        WordSpan(one.field, min(one.first, other.first), max(one.last, other.last))
        for one in left
        for other in right
        if one.field == other.field
        and max(other.first - one.last, one.first - other.last) in wanted
    }
