"""How much each concept is used, in headings and in searches."""

import statistics
from collections import Counter
from collections.abc import Collection, Iterable
from itertools import accumulate
from typing import NamedTuple

from workstation.search.request import Operator, Scope, SearchRequest, SearchRow
from workstation.search.service import Searcher
from workstation.search.terms import CONJUNCTION
from workstation.store import Store
from workstation.store.types import AccessPointKind
from workstation.subjects.concepts import ACCEPTED, COMPOUND, NAMES, Concept, ConceptType, term_key
from workstation.subjects.headings import SEPARATOR
from workstation.text.folding import compact, fold

_FEWEST_OVERUSED, _TIMES_THE_MEAN = 10, 4


class ConceptUsage(NamedTuple):
    concept: Concept
    headings: int
    searches: int


class UsageReview(NamedTuple):
    used: list[ConceptUsage]
    """The most used first."""
    unused: list[ConceptUsage]
    overused: list[ConceptUsage]
    fruitless: list[tuple[str, int]]
    """Searches that found nothing when last run, with how often each was."""


def keys_of(concept: Concept) -> set[str]:
    return {term_key(label.text) for label in concept.terms if label.role != COMPOUND}


def _keys_in(heading: str, *, main_only: bool = False) -> set[str]:
    keys = [*map(compact, heading.split(SEPARATOR))]
    return {*accumulate(keys), *(() if main_only else keys)}


def _as_author(name: str) -> SearchRow:
    words = [word for word in fold(name).split() if word != CONJUNCTION]
    return SearchRow(" ".join(words).replace("+", " ").replace("#", " "), Scope.AUTHOR)


class Usage:
    def __init__(self, store: Store, searcher: Searcher) -> None:
        self._store, self._searcher = store, searcher

    def request(self, concept: Concept) -> SearchRequest:
        """The search that lists the records of a concept, in weighted order."""
        about = SearchRow(f"{concept.descriptor}{SEPARATOR}$", Scope.HEADING)
        if concept.sort in NAMES:
            by = SearchRow(f'"{_as_author(concept.descriptor).text}"', Scope.AUTHOR, Operator.OR)
            return SearchRequest((about, by))
        return SearchRequest((about,), subdivisions=concept.sort != ConceptType.TOPIC)

    def records(self, concept: Concept) -> int:
        return self._searcher.run(self.request(concept), limit=0).total

    def searches(self, concept: Concept) -> int:
        return sum(map(self._store.searches.times, keys_of(concept)))

    def record_ids(self, keys: Collection[str]) -> list[int]:
        """Every record that has one of these terms in a heading or as a name, and maybe others."""
        uses = self._store.index.uses
        rows = [
            SearchRow(t, Scope.HEADING)
            for t, _, _ in uses(AccessPointKind.HEADING)
            if _keys_in(t) & {*keys}
        ]
        rows += [
            _as_author(text) for text, _, _ in uses(AccessPointKind.NAME) if term_key(text) in keys
        ]
        return self.ids_for(rows)

    def ids_for(self, rows: Iterable[SearchRow]) -> list[int]:
        results = (self._searcher.run(SearchRequest((row,)), limit=0) for row in rows)
        return sorted({id for result in results for id in result.ids()})

    def counts(self, *, main_only: bool = False) -> Counter[str]:
        """By key, the headings and names in the catalogue that hold each term."""
        counts: Counter[str] = Counter()
        for text, _, records in self._store.index.access_point_counts(AccessPointKind.HEADING):
            counts.update(dict.fromkeys(_keys_in(text, main_only=main_only), records))
        for text, _, records in self._store.index.access_point_counts(AccessPointKind.NAME):
            counts[term_key(text)] += records
        return counts

    def of(self, concepts: Iterable[Concept]) -> list[ConceptUsage]:
        counts = self.counts()
        searched = Counter(
            {key: times for key, _, times, _ in self._store.searches.search_counts()}
        )
        return [
            ConceptUsage(
                concept, sum(counts[key] for key in keys), sum(searched[key] for key in keys)
            )
            for concept in concepts
            for keys in [keys_of(concept)]
        ]

    def review(self, thesaurus_id: int) -> UsageReview:
        """A subject is overused if it has ten headings and four times the mean of those in use."""
        concepts = self._store.concepts.of_thesaurus(thesaurus_id)
        uses = self.of(concept for concept in concepts if concept.status == ACCEPTED)
        used = sorted((u for u in uses if u.headings or u.searches), key=lambda u: -u.headings)
        topics = [use for use in used if use.headings and use.concept.sort == ConceptType.TOPIC]
        mean = statistics.mean([use.headings for use in topics] or [0])
        many = max(_FEWEST_OVERUSED, _TIMES_THE_MEAN * mean)
        return UsageReview(
            used,
            [use for use in uses if not use.headings and use.concept.shelf != "places"],
            [use for use in topics if use.headings >= many],
            [
                (text, times)
                for _, text, times, found in self._store.searches.search_counts()
                if not found
            ],
        )
