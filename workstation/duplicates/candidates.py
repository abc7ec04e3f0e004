"""Pairs of records that may describe the same book."""

import re
from collections.abc import Iterable, Iterator, Sequence
from enum import StrEnum
from typing import NamedTuple

from rapidfuzz.fuzz import ratio, token_set_ratio

from workstation.base.progress import Progress
from workstation.catalogue.index_words import isbn_key
from workstation.marc.description import Description
from workstation.marc.record import MarcFormat
from workstation.store.records import StoredRecord
from workstation.text.filing import plain
from workstation.text.folding import compact, fold

_NATIONAL_NUMBER = {MarcFormat.UNIMARC: ("020", "b"), MarcFormat.MARC21: ("015", "a")}
_SIMILAR_TITLE, _SIMILAR_AUTHOR = 90, 88
_NEIGHBOURS = 5
_COMPARED = 200


class DuplicateReason(StrEnum):
    """From the surest to the least sure."""

    SELECTED = "selected"
    ISBN = "isbn"
    NATIONAL_NUMBER = "national_number"
    SIMILAR = "similar"
    OTHER_YEAR = "other_year"
    """Similar, but perhaps another edition."""


class DuplicatePair(NamedTuple):
    first: int
    second: int
    reason: DuplicateReason


class _Work(NamedTuple):
    title: str
    author: str
    year: int
    id: int


def pairs_among(
    records: Iterable[StoredRecord], size: int, progress: Progress
) -> list[DuplicatePair]:
    """Each record is paired once, with the oldest of its likes, for the surest reason."""
    numbered: dict[tuple[DuplicateReason, str], int] = {}
    found: list[DuplicatePair] = []
    works = []
    for done, stored in enumerate(records):
        progress(done, 2 * size)
        described = Description(stored.record)
        for number in _numbers(described):
            if (first := numbered.setdefault(number, stored.id)) != stored.id:
                found.append(DuplicatePair(first, stored.id, number[0]))
        if work := _work(described, stored.id):
            works.append(work)
    found += _similar(works, lambda done, total: progress(total + done, 2 * total))
    surest = sorted(found, key=lambda pair: (list(DuplicateReason).index(pair.reason), pair.first))
    once: dict[int, DuplicatePair] = {}
    for pair in surest:
        once.setdefault(pair.second, pair)
    return list(once.values())


def _numbers(described: Description) -> Iterator[tuple[DuplicateReason, str]]:
    for field in described.fields([described.dialect.isbn]):
        if key := isbn_key(field.first("a")):
            yield DuplicateReason.ISBN, key
    tag, code = _NATIONAL_NUMBER[described.record.format]
    for field in described.fields([tag]):
        if re.search(r"\d", key := compact(field.first(code))):
            yield DuplicateReason.NATIONAL_NUMBER, key


def _work(described: Description, id: int) -> _Work | None:
    title, year = compact(plain(described.title))[:_COMPARED], described.year
    author = re.sub(r"\d+", "", fold(plain(described.main_entry)))[:_COMPARED].strip()
    return _Work(title, author, year.gregorian if year else 0, id) if title else None


def _similar(works: list[_Work], progress: Progress) -> Iterator[DuplicatePair]:
    """Compares neighbours in three orders, so that a slip anywhere in a title is met in one."""
    orders: Sequence[list[_Work]] = (
        sorted(works),
        sorted(works, key=lambda work: (work.author, work.title)),
        sorted(works, key=lambda work: (work.title[::-1], work.author)),
    )
    for place in range(len(works)):
        progress(place, len(works))
        for order in orders:
            one = order[place]
            for other in order[place + 1 : place + 1 + _NEIGHBOURS]:
                if _are_alike(one, other):
                    differ = one.year and other.year and one.year != other.year
                    ids = min(one.id, other.id), max(one.id, other.id)
                    yield DuplicatePair(
                        *ids, DuplicateReason.OTHER_YEAR if differ else DuplicateReason.SIMILAR
                    )


def _are_alike(one: _Work, other: _Work) -> bool:
    """Titles that differ in a number are volumes of one work, or its yearly issues."""
    if not ratio(one.title, other.title, score_cutoff=_SIMILAR_TITLE):
        return False
    if re.findall(r"\d+", one.title) != re.findall(r"\d+", other.title):
        return False
    if not one.author or not other.author:
        return one.author == other.author or (one.title, one.year) == (other.title, other.year)
    return token_set_ratio(one.author, other.author) >= _SIMILAR_AUTHOR
