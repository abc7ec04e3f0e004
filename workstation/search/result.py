"""The hits of one search, fetched as they are asked for."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

from workstation.store import Store
from workstation.store.types import FoundRecord


@dataclass(frozen=True)
class Hit:
    """One record that was found. A subject search adds the heading, its rank and the count."""

    id: int
    control_number: str
    title: str
    author: str
    year: str
    call_number: str
    heading: str | None = None
    rank: int | None = None
    count: int | None = None


class SearchResult:
    """The hits of one search. Later pages and the counts are fetched on demand."""

    def __init__(
        self,
        store: Store,
        found: Iterator[FoundRecord],
        count: Callable[[], int],
        count_in_subdivisions: Callable[[], int],
        limit: int,
    ) -> None:
        self._store = store
        self._unfetched = found
        self._found: list[FoundRecord] = []
        self._seen: set[int] = set()
        self._count = count
        self._count_in_subdivisions = count_in_subdivisions
        self.hits = self.page(0, limit)
        """The first page."""

    @cached_property
    def total(self) -> int:
        return self._count()

    @cached_property
    def in_subdivisions(self) -> int:
        """How many further records have the words of a subject search in subdivisions only."""
        return self._count_in_subdivisions()

    def page(self, start: int, size: int) -> list[Hit]:
        """Returns up to `size` hits, from the one at index `start`."""
        self._fetch(start + size)
        found = self._found[start : start + size]
        summaries = self._store.records.summaries([id for id, _ in found])
        wanted = [heading for _, heading in found if heading]
        headings = self._store.index_search.headings(wanted) if wanted else {}
        hits = []
        for id, heading in found:
            summary = summaries[id]
            hits.append(
                Hit(
                    id,
                    summary.control_number,
                    summary.title,
                    summary.author,
                    summary.year,
                    summary.call_number,
                    *headings.get(heading, ()),
                )
            )
        return hits

    def ids(self, limit: int | None = None) -> list[int]:
        """Returns the ids of the hits in their order: all of them, or the first `limit`."""
        self._fetch(limit)
        return [id for id, _ in self._found[:limit]]

    def _fetch(self, wanted: int | None) -> None:
        """Reads hits until there are `wanted` of them, or all if that is None.

        A record appears once, where it was first found: at its best heading.
        """
        while wanted is None or len(self._found) < wanted:
            found = next(self._unfetched, None)
            if found is None:
                return
            if found.record_id not in self._seen:
                self._seen.add(found.record_id)
                self._found.append(found)
