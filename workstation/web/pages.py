"""What each page of the readers' catalogue shows. The templates escape all of it."""

from collections.abc import Mapping
from contextlib import suppress
from functools import lru_cache
from itertools import islice
from typing import Any

from workstation import i18n
from workstation.display.circulation_reports import state_name
from workstation.display.isbd import IsbdWording
from workstation.display.record_tables import described, hit_heading
from workstation.display.search_examples import examples
from workstation.errors import BargedanError, Finding, RuleError
from workstation.i18n import format_finding, is_persian, tr
from workstation.library import Library
from workstation.marc.description import Description
from workstation.marc.privacy import public_part
from workstation.search.browse import BrowseIndex
from workstation.search.request import Scope, SearchRequest, SearchRow
from workstation.search.result import Hit
from workstation.search.suggestions import suggest
from workstation.store.copy_status import CopyState, CopyStatus
from workstation.subjects.weights import in_original_script, weigh
from workstation.text.direction import as_code, embedded

Arguments = Mapping[str, str]
Content = dict[str, Any]

PAGE, MOST_PAGES, DRAWER = 20, 500, 40
SCOPES = [scope for scope in Scope if scope is not Scope.BORROWER]


def _scope(arguments: Arguments) -> Scope:
    return next((scope for scope in SCOPES if scope == arguments.get("in")), Scope.ANY)


def _page(arguments: Arguments) -> int:
    text = arguments.get("page", "")[:9]
    return min(max(int(text), 1), MOST_PAGES) if text.isdecimal() else 1


class Pages:
    def __init__(self, library: Library) -> None:
        self._library = library
        self._copies = library.circulation.copies
        self._counts = lru_cache(maxsize=2048)(self._count)

    @staticmethod
    def bare_frame() -> Content:
        return {
            "language": i18n.language(),
            "rtl": is_persian(),
            "name": tr("web.title"),
            "scopes": SCOPES,
            "query": "",
            "scope": Scope.ANY,
        }

    def frame(self, arguments: Arguments) -> Content:
        frame = self.bare_frame() | {"query": arguments.get("q", ""), "scope": _scope(arguments)}
        with suppress(BargedanError):
            settings = self._library.catalogue.settings
            i18n.use_calendar(settings.calendar)
            frame["name"] = settings.library_name or frame["name"]
        return frame

    @staticmethod
    def status_of(finding: Finding) -> int:
        return (
            503 if "path" in finding.details else 404 if finding.code == "unknown_record" else 400
        )

    @staticmethod
    def public(finding: Finding) -> str:
        """Where the library's file lies is none of a reader's business."""
        return tr("web.failed") if "path" in finding.details else format_finding(finding)

    def search(self, arguments: Arguments) -> Content:
        """Without a query, the newest records."""
        row, page = SearchRow(arguments.get("q", ""), _scope(arguments)), _page(arguments)
        request = SearchRequest((row,), subdivisions=bool(arguments.get("subdivisions")))
        library = self._library
        hits = library.searcher.run(request, limit=0).page((page - 1) * PAGE, PAGE)
        total, in_subdivisions = self._counts(request, library.change_poller.mark)
        others = (
            [] if total or not row.text else suggest(request, library.searcher, library.dictionary)
        )
        return {
            "hits": [*map(self._entry, hits)],
            "total": total,
            "in_subdivisions": 0 if request.subdivisions else in_subdivisions,
            "subdivisions": int(request.subdivisions),
            "suggestions": [each.row for each in others if each.row.scope in SCOPES],
            "page": page,
            "has_more": page * PAGE < total and page < MOST_PAGES,
        }

    def _count(self, request: SearchRequest, mark: int) -> tuple[int, int]:
        """Counting takes longer than the page. `mark` changes whenever the catalogue does."""
        result = self._library.searcher.run(request, limit=0)
        return result.total, result.in_subdivisions

    def _items(self, id: int) -> list[CopyStatus]:
        return [item for item in self._copies.of_record(id) if item.state != CopyState.WITHDRAWN]

    def _entry(self, hit: Hit) -> Content:
        items = self._items(hit.id)
        free = sum(item.state == CopyState.AVAILABLE for item in items)
        due = min(filter(None, (item.due for item in items)), default=None)
        if free:
            state = tr("web.available", count=free)
        else:
            state = tr("desk.out_until", day=due) if due else tr("web.unavailable") * bool(items)
        return vars(hit) | {
            "heading": hit_heading(hit, rtl=is_persian()),
            "call_number": as_code(hit.call_number),
            "byline": i18n.in_a_row(embedded(hit.author), hit.year),
            "state": state,
            "is_free": free,
        }

    def record(self, arguments: Arguments, id: int) -> Content:
        stored = self._library.catalogue.get(id)
        if stored.trashed:
            raise RuleError("unknown_record", id=id)
        words = IsbdWording(Description(stored.record), rtl=is_persian())
        subjects = in_original_script(weigh(stored.record))
        return {
            "title": self._library.catalogue.summaries([id])[id].title,
            "lines": described(public_part(stored.record)),
            "subjects": [(each.heading.text, words.subject(each, False)) for each in subjects],
            "copies": [
                {
                    "call_number": as_code(item.call_number),
                    "place": i18n.in_a_row(
                        tr(f"loan_type.{item.loan_type}"),
                        *map(embedded, (item.volume, item.branch, item.location)),
                    ),
                    "state": state_name(item),
                    "is_free": item.state == CopyState.AVAILABLE,
                }
                for item in self._items(id)
            ],
            "reserved": self._copies.count_reserved(id),
        }

    def headings(self, arguments: Arguments) -> Content:
        start, drawers = arguments.get("from", "")[:500], self._library.browser
        entries = list(islice(drawers.entries(BrowseIndex.HEADINGS, start), DRAWER + 1))
        earlier = list(islice(drawers.entries(BrowseIndex.HEADINGS, start, backwards=True), DRAWER))
        return {
            "start": start,
            "entries": entries[:DRAWER],
            "later": entries[DRAWER].text if len(entries) > DRAWER else "",
            "earlier": earlier[-1].text if earlier else "",
        }

    def help(self, arguments: Arguments) -> Content:
        """A reader has no numbered searches, and no borrowers to search."""
        return {
            "examples": [e for e in examples() if e[1].scope in SCOPES and "#" not in e[1].text]
        }
