"""Compiles a query tree into matches on the index of records and the index of headings."""

from functools import cache, partial
from itertools import accumulate

from workstation.search.positions import heading_verifier, record_verifier
from workstation.search.request import Scope
from workstation.search.tree import (
    NOTHING,
    And,
    HeadingQuery,
    InScope,
    InTags,
    Near,
    Number,
    Or,
    Phrase,
    Query,
    Together,
    Without,
    both,
    children,
    either,
)
from workstation.store.sqlite.fts_query import (
    FtsMatch,
    FtsTable,
    all_of,
    any_of,
    on_loan_to_member,
    phrase,
)
from workstation.store.types import CODE_MARK, FIELD_MARK
from workstation.subjects.headings import SEPARATOR
from workstation.text.folding import compact

SUBJECT_SCOPES = (Scope.SUBJECT, Scope.HEADING)
# As FTS5 writes a set of columns.
_COLUMNS = {
    Scope.ANY: "title author subject other",
    Scope.TITLE: "title",
    Scope.AUTHOR: "author",
    Scope.SUBJECT: "subject",
}


def on_records(query: Query, scope: Scope = Scope.ANY, *, public: bool = False) -> FtsMatch:
    """Compiles a query into a match on the index of records.

    `public` leaves out the words of private fields.
    """
    compile_part = partial(on_records, public=public)
    match query:
        case Phrase(words, truncated) if scope is Scope.BORROWER:
            return on_loan_to_member(words, prefix=truncated)
        case Near() | Together() | InTags() if scope is Scope.BORROWER:
            return compile_part(_necessary_words(query), scope)
        case Phrase(words, truncated):
            columns = _COLUMNS[scope]
            if scope is Scope.ANY and not public:
                columns += " private"
            return phrase(
                FtsTable.RECORDS,
                columns,
                words or [FIELD_MARK],
                prefix=truncated and bool(words),
            )
        case Number(key):
            return phrase(FtsTable.RECORDS, "code", [CODE_MARK + key])
        case And(parts):
            return all_of([compile_part(part, scope) for part in parts])
        case Or(parts):
            return any_of([compile_part(part, scope) for part in parts])
        case Without(wanted, unwanted):
            return compile_part(wanted, scope).outside_records_of(compile_part(unwanted, scope))
        case InScope(inner, inner_scope) if inner_scope in SUBJECT_SCOPES and not _mixes_scopes(
            inner
        ):
            has_subjects = phrase(FtsTable.RECORDS, "subject", [FIELD_MARK], prefix=True)
            candidates = (
                has_subjects
                if inner_scope is Scope.HEADING
                else compile_part(_necessary_words(inner), inner_scope)
            )
            return candidates.in_records_of(on_headings(query, anchored=True))
        case InScope(inner, inner_scope):
            return compile_part(inner, inner_scope)
    verifier = record_verifier(InScope(query, scope), public=public)
    return compile_part(_necessary_words(query), Scope.ANY).verified(verifier)


def _necessary_words(query: Query) -> Query:
    """Returns the words that a record must have to meet the query, whatever their places."""
    match query:
        case Phrase() | Number():
            return query
        case Or(parts):
            return either(map(_necessary_words, parts))
        case Without(wanted):
            return _necessary_words(wanted)
    return both(map(_necessary_words, children(query)))


def _mixes_scopes(query: Query) -> bool:
    """Returns whether any part of a query looks outside the subjects."""
    if isinstance(query, InScope) and query.scope not in SUBJECT_SCOPES:
        return True
    return any(map(_mixes_scopes, children(query)))


def is_subject_search(query: Query) -> bool:
    """Returns whether a query asks only about headings, so that every hit has a weight."""
    return isinstance(query, InScope) and query.scope in SUBJECT_SCOPES and not _mixes_scopes(query)


def on_headings(query: Query, *, anchored: bool) -> FtsMatch:
    """Compiles a query into a match on the index of headings.

    `anchored` asks for one of its words in the first part.
    """
    match query:
        case InScope(HeadingQuery(words), Scope.HEADING) if words:
            return _heading_element(words, anchored)
        case InScope(Phrase(words, truncated), Scope.HEADING):
            whole = "".join(words)
            return phrase(
                FtsTable.HEADINGS, "whole", [whole or CODE_MARK], prefix=truncated and bool(whole)
            )
        case Phrase(words, truncated):
            return _heading_phrase(words or (CODE_MARK,), truncated, anchored)
        case Or(parts):
            return any_of([on_headings(part, anchored=anchored) for part in parts])
        case And(parts) | Together(parts):
            return _in_one_heading(parts, anchored)
        case Without(wanted, unwanted):
            removed = on_headings(unwanted, anchored=False)
            return on_headings(wanted, anchored=anchored).outside_records_of(removed)
        case InTags(inner, tags):
            marks = [phrase(FtsTable.HEADINGS, "whole", [FIELD_MARK + tag]) for tag in sorted(tags)]
            return all_of([on_headings(inner, anchored=anchored), any_of(marks)])
        case InScope(inner):
            return on_headings(inner, anchored=anchored)
        case Near(left, right):
            return _in_one_heading((left, right), anchored).verified(heading_verifier(query))
    return on_headings(NOTHING, anchored=False)


def _heading_element(words: tuple[str, ...], anchored: bool) -> FtsMatch:
    """Matches headings that open with these whole elements or, unless anchored, have one."""
    key = "".join(words)
    candidates = [phrase(FtsTable.HEADINGS, "whole", [key], prefix=True)]
    if not anchored:
        candidates.append(phrase(FtsTable.HEADINGS, "words", words))

    @cache
    def has_element(text: str) -> bool:
        keys = [*map(compact, text.split(SEPARATOR))]
        return key in accumulate(keys) or (not anchored and key in keys)

    return any_of(candidates).with_heading_text(has_element)


def _heading_phrase(words: tuple[str, ...], truncated: bool, anchored: bool) -> FtsMatch:
    if len(words) == 1:
        return phrase(
            FtsTable.HEADINGS, "first_part" if anchored else "words", words, prefix=truncated
        )
    anywhere = phrase(FtsTable.HEADINGS, "words", words, prefix=truncated)
    if not anchored:
        return anywhere
    return all_of([anywhere, phrase(FtsTable.HEADINGS, "first_part", words[:1])])


def _in_one_heading(parts: tuple[Query, ...], anchored: bool) -> FtsMatch:
    matches = [on_headings(part, anchored=False) for part in parts]
    if anchored:
        matches.append(any_of([on_headings(part, anchored=True) for part in parts]))
    return all_of(matches)


def subject_part(query: Query) -> Query | None:
    """Returns as much of a query as a heading could answer, to rank a wider search's hits."""
    match query:
        case Number() | InScope(_, Scope.TITLE | Scope.AUTHOR | Scope.BORROWER):
            return None
        case InScope(inner, Scope.ANY) | Without(inner):
            return subject_part(inner)
        case And(parts) | Or(parts):
            kept = [part for part in map(subject_part, parts) if part]
            combine = both if isinstance(query, And) else either
            return combine(kept) if kept else None
    return query


def title_part(query: Query) -> FtsMatch | None:
    """Matches the records whose titles alone answer a search of all fields."""
    match query:
        case InScope(inner, Scope.ANY):
            return on_records(_necessary_words(inner), Scope.TITLE)
    return None
