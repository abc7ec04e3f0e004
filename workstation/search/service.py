"""Runs searches, and remembers them."""

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager
from itertools import chain

from workstation.base.permissions import Right
from workstation.errors import InputError
from workstation.search import compiler
from workstation.search.parser import checked, parse
from workstation.search.request import Operator, Order, Scope, SearchRequest
from workstation.search.result import SearchResult
from workstation.search.thesaurus_expansion import ThesaurusExpansion
from workstation.search.tree import InScope, Number, Or, Query, both, either, walk, without
from workstation.store import Store
from workstation.store.sqlite.fts_query import FtsMatch, FtsTable, all_of
from workstation.store.types import FoundRecord, SortColumn, SortOrder
from workstation.text.filing import filing_key
from workstation.text.folding import compact

_FIRST_BATCH, _LARGEST_BATCH = 64, 4096
_COLUMNS = {
    Order.TITLE: SortColumn.TITLE,
    Order.AUTHOR: SortColumn.AUTHOR,
    Order.YEAR: SortColumn.YEAR,
    Order.SHELF: SortColumn.SHELF,
    Order.ADDED: SortColumn.ADDED,
}


class Searcher:
    def __init__(self, store: Store) -> None:
        self._store = store
        self.history: list[SearchRequest] = []
        """The searches since the library was opened. `#1` is the first."""
        self._queries: list[Query] = []

    def run(self, request: SearchRequest, *, limit: int = 50) -> SearchResult:
        return self.run_query(self._query(request), request, limit)

    def run_query(self, query: Query | None, request: SearchRequest, limit: int) -> SearchResult:
        """For a query that was read from another language. The request's rows play no part."""
        finder, limits = self._store.finder, request.limits
        if query and any(getattr(part, "scope", None) is Scope.BORROWER for part, _ in walk(query)):
            self._store.permissions.require(Right.LEND)
        subject = parse(request.subject, Scope.HEADING, self._earlier) if request.subject else None
        if query is None and subject is None:
            return self._everything(request, limit)
        if query is None:
            query, subject = subject, None
        assert query is not None
        wider = None
        if compiler.is_subject_search(query):
            match = _within(compiler.on_headings(query, anchored=True), subject)
            wider = _within(compiler.on_headings(query, anchored=False), subject)
            tiers = [match, wider] if request.subdivisions else [match]
        else:
            public = not self._store.permissions.is_staff
            match = _within(compiler.on_records(query, public=public), subject)
            by_relevance = request.order in (Order.WEIGHT, Order.PAGES)
            tiers = [*_likeliest(query, match), match] if by_relevance else [match]
        return SearchResult(
            self._store,
            chain.from_iterable(self._ordered(tier, request) for tier in tiers),
            lambda: finder.count(tiers[-1], limits),
            lambda: finder.count(wider, limits) - finder.count(match, limits) if wider else 0,
            limit,
        )

    def _ordered(self, match: FtsMatch, request: SearchRequest) -> Iterator[FoundRecord]:
        finder, limits = self._store.finder, request.limits
        if request.order in _COLUMNS:
            yield from finder.sorted(
                match, limits, SortOrder(_COLUMNS[request.order], request.descending)
            )
        elif request.order is Order.UNWEIGHTED:
            yield from finder.unweighted(match, limits)
        elif request.order is Order.PAGES and match.table is FtsTable.HEADINGS:
            yield from finder.by_pages_on_subject(match, limits)
        else:
            after, size = 0, _FIRST_BATCH
            while rows := finder.page(match, limits, after=after, size=size):
                yield from (found for _, found in rows)
                if len(rows) < size:
                    return
                after, size = rows[-1][0], min(2 * size, _LARGEST_BATCH)

    def _everything(self, request: SearchRequest, limit: int) -> SearchResult:
        """The whole catalogue, the newest record first unless a column is chosen."""
        finder, limits = self._store.finder, request.limits
        sort = SortOrder(SortColumn.ADDED, descending=True)
        if request.order in _COLUMNS:
            sort = SortOrder(_COLUMNS[request.order], request.descending)

        def found() -> Iterator[FoundRecord]:
            after, size = None, _FIRST_BATCH
            while rows := finder.everything(limits, sort, after=after, size=size):
                yield from (FoundRecord(id) for _, id in rows)
                after, size = rows[-1], min(2 * size, _LARGEST_BATCH)

        def count() -> int:
            unlimited = limits == SearchRequest().limits
            return self._store.records.count() if unlimited else finder.count_everything(limits)

        return SearchResult(self._store, found(), count, int, limit)

    def followed(self, request: SearchRequest) -> ThesaurusExpansion:
        """What the thesaurus did, and could do, for a search."""
        widening = ThesaurusExpansion(self._store, narrower=request.narrower)
        self._query(request, widening)
        return widening

    def note_use(self, request: SearchRequest) -> None:
        """For the thesaurus's review. Who borrowed what is never noted."""
        found = bool(self.run(request, limit=1).hits)
        with self._store.connection.transaction(noticed=False, wait=False):
            for row in request.filled_rows:
                if row.scope is not Scope.BORROWER and (key := compact(row.text)):
                    self._store.searches.note(key, row.text.strip(), found=found)

    def _query(
        self, request: SearchRequest, widening: ThesaurusExpansion | None = None
    ) -> Query | None:
        widening = widening or ThesaurusExpansion(self._store, narrower=request.narrower)
        query: Query | None = None
        for row in request.filled_rows:
            part = parse(row.text, row.scope, self._earlier, widening)
            if query is None:
                if row.operator is Operator.NOT:
                    raise InputError("query_only_excludes")
                query = part
            elif row.operator is Operator.NOT:
                query = without(query, part)
            else:
                query = (both if row.operator is Operator.AND else either)([query, part])
        return checked(_alone(query)) if query else None

    def _earlier(self, number: int) -> Query:
        if not 1 <= number <= len(self._queries):
            raise InputError("no_earlier_search", number=number)
        return self._queries[number - 1]

    def remember(self, request: SearchRequest) -> None:
        """Gives a search the next number in the history, unless it repeats the last one."""
        if (query := self._query(request)) and self._queries[-1:] != [query]:
            self._queries.append(query)
            self.history.append(request)

    def saved(self) -> dict[str, SearchRequest]:
        """The staff's saved searches. One that names a borrower is shown only to the desk."""
        access = self._store.permissions
        if not access.is_staff:
            return {}
        saved = self._store.searches.all()
        requests = {
            name: SearchRequest.from_json(saved[name]) for name in sorted(saved, key=filing_key)
        }
        if access.may(Right.LEND):
            return requests
        return {name: each for name, each in requests.items() if not _names_a_borrower(each)}

    def save(self, name: str, request: SearchRequest) -> None:
        if any("#" in word[:1] for row in request.rows for word in _operands(row.text)):
            raise InputError("saved_search_has_number")
        with self._changing("save_search", name):
            self._store.searches.put(name.strip(), request.to_json())

    def forget(self, name: str) -> None:
        with self._changing("forget_search", name):
            self._store.searches.delete(name)

    def _changing(self, name: str, subject: str) -> AbstractContextManager[int]:
        """Saved searches belong to all the staff."""
        right = Right.LEND if self._store.permissions.may(Right.LEND) else Right.CATALOGUE
        return self._store.change(right, name, subject)


def _names_a_borrower(request: SearchRequest) -> bool:
    return any(row.scope is Scope.BORROWER for row in request.filled_rows)


def _operands(text: str) -> Sequence[str]:
    return text.translate(dict.fromkeys(map(ord, "(*+^"), " ")).split()


def _alone(query: Query) -> Query:
    """`#1` by itself is that search again, in its own scope."""
    while isinstance(query, InScope) and isinstance(query.query, InScope):
        query = query.query
    return query


def _within(match: FtsMatch, subject: Query | None) -> FtsMatch:
    return match.in_records_of(compiler.on_headings(subject, anchored=True)) if subject else match


def _likeliest(query: Query, match: FtsMatch) -> Iterator[FtsMatch]:
    """The hits that go first: a number typed whole, then by subject weight, then by title."""
    if isinstance(query, InScope) and isinstance(query.query, Or):
        numbers = [part for part in query.query.parts if isinstance(part, Number)]
        if numbers:
            yield all_of([compiler.on_records(either(numbers)), match])
    if subject := compiler.subject_part(query):
        yield compiler.on_headings(subject, anchored=True).headings_of(match)
    if titles := compiler.title_part(query):
        yield all_of([titles, match])
