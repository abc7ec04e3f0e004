"""Runs searches off the UI thread. The first page arrives first, then the total."""

from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QObject, Qt, Signal

from workstation.library import Library
from workstation.search.request import SearchRequest
from workstation.search.result import SearchResult

if TYPE_CHECKING:
    from workstation.search.service import Searcher
    from workstation.search.suggestions import Suggestion


class Totals(NamedTuple):
    total: int
    in_subdivisions: int
    suggestions: list["Suggestion"]
    references: dict[str, list[str]]
    has_narrower: bool


class SearchRunner(QObject):
    found = Signal(object, object)
    counted = Signal(object)
    failed = Signal(object)
    _arrived = Signal(int, object, object)

    def __init__(self, library: Library) -> None:
        super().__init__()
        self._library = library
        self._thread = ThreadPoolExecutor(1, "search")
        self._latest = 0
        self.is_busy = True
        self._is_stopped = False
        self._arrived.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    def start(self, request: SearchRequest, limit: int) -> None:
        """Whatever is still under way for an earlier request is dropped."""
        if self._is_stopped:
            return
        self._latest += 1
        self.is_busy = True
        self._thread.submit(self._work, self._latest, self._library.searcher, request, limit)

    def note_use(self, request: SearchRequest) -> None:
        """A count that cannot be written, as in a read-only file, is not worth a message."""
        if not self._is_stopped:
            self._thread.submit(self._library.searcher.note_use, request)

    def _work(self, turn: int, searcher: "Searcher", request: SearchRequest, limit: int) -> None:
        from workstation.search.suggestions import suggest

        try:
            if turn == self._latest:
                result = searcher.run(request, limit=limit)
                self._arrived.emit(turn, request, result)
            if turn == self._latest:
                others = (
                    [] if result.total else suggest(request, searcher, self._library.dictionary)
                )
                followed = searcher.followed(request)
                counts = result.total, result.in_subdivisions
                totals = Totals(*counts, others, followed.references, followed.has_narrower)
                self._arrived.emit(turn, request, totals)
        except Exception as error:
            self._arrived.emit(turn, request, error)

    def _deliver(
        self, turn: int, request: SearchRequest, outcome: SearchResult | Totals | Exception
    ) -> None:
        if turn != self._latest:
            return
        self.is_busy = isinstance(outcome, SearchResult)
        if isinstance(outcome, SearchResult):
            self.found.emit(request, outcome)
        else:
            (self.failed if isinstance(outcome, Exception) else self.counted).emit(outcome)

    def stop(self) -> None:
        self._is_stopped = True
        self._latest += 1
        self._thread.submit(self._library.close)
        self._thread.shutdown()
