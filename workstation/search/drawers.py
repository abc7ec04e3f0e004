"""Every index as a card drawer: opened anywhere, and leafed through in either direction."""

from collections.abc import Iterator
from enum import StrEnum
from typing import NamedTuple

from workstation.catalogue.vocabulary import Vocabulary
from workstation.search.dictionary import Dictionary
from workstation.search.request import Row, Scope
from workstation.store import Store
from workstation.store.finder import Column, Limits, Sort
from workstation.store.index import Access
from workstation.text.callnumbers import shelf_key

_BATCH = 100


class Drawer(StrEnum):
    HEADINGS = "headings"
    NAMES = "names"
    TITLES = "titles"
    SHELF = "shelf"
    PUBLISHERS = "publishers"
    SERIES = "series"
    WORDS = "words"
    SUBJECT_WORDS = "subject_words"
    TITLE_WORDS = "title_words"
    AUTHOR_WORDS = "author_words"


_WORDS = {
    Drawer.WORDS: Scope.ANY,
    Drawer.SUBJECT_WORDS: Scope.SUBJECT,
    Drawer.TITLE_WORDS: Scope.TITLE,
    Drawer.AUTHOR_WORDS: Scope.AUTHOR,
}
_ACCESS = {
    Drawer.HEADINGS: (Access.HEADING, Scope.HEADING),
    Drawer.NAMES: (Access.NAME, Scope.AUTHOR),
    Drawer.PUBLISHERS: (Access.PUBLISHER, Scope.ANY),
    Drawer.SERIES: (Access.SERIES, Scope.ANY),
}
_NO_QUOTES = dict.fromkeys(map(ord, '"«»“”'), " ")


class Entry(NamedTuple):
    """A term with its count and the search that finds it, or one record with its call number."""

    text: str
    records: int = 0
    row: Row | None = None
    record_id: int = 0
    call_number: str = ""


class Drawers:
    def __init__(self, store: Store, vocabulary: Vocabulary, dictionary: Dictionary) -> None:
        self._store = store
        self._vocabulary = vocabulary
        self._dictionary = dictionary

    def entries(self, drawer: Drawer, start: str, *, backwards: bool = False) -> Iterator[Entry]:
        """From where `start` would file onwards, or from just before it backwards."""
        if drawer in _WORDS:
            words = self._dictionary.words(_WORDS[drawer], start, backwards=backwards)
            return (Entry(word, count, Row(word, _WORDS[drawer])) for word, count in words)
        if drawer in _ACCESS:
            return self._access_points(*_ACCESS[drawer], start, backwards)
        if drawer is Drawer.TITLES:
            key = self._vocabulary.key(Access.NAME, start)
            return self._records(Sort(Column.TITLE, backwards), key)
        return self._records(Sort(Column.SHELF, backwards), shelf_key(start) or "0")

    def _access_points(
        self, kind: Access, scope: Scope, start: str, backwards: bool
    ) -> Iterator[Entry]:
        key = self._vocabulary.key(kind, start)
        while found := self._store.index.terms(kind, key, limit=_BATCH, backwards=backwards):
            for term in found:
                query = (
                    term.text if scope is Scope.HEADING else f'"{term.text.translate(_NO_QUOTES)}"'
                )
                yield Entry(term.text, term.records, Row(query, scope))
            # No key has a lower character than the end of an element, so this is the next one.
            key = found[-1].key + ("" if backwards else "\x01")

    def _records(self, sort: Sort, key: str) -> Iterator[Entry]:
        after: tuple[object, int] = (key, 0)
        while rows := self._store.finder.everything(Limits(), sort, after=after, size=_BATCH):
            summaries = self._store.records.summaries([id for _, id in rows])
            for own_key, id in rows:
                if not own_key and sort.descending:
                    return
                yield Entry(
                    summaries[id].title, record_id=id, call_number=summaries[id].call_number
                )
            after = rows[-1]
