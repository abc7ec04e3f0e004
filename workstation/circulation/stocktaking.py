"""Compares what stands on the shelves with what the catalogue and the desk say."""

from bisect import bisect_right
from collections.abc import Sequence
from enum import StrEnum
from typing import NamedTuple

from workstation.base.progress import Progress, unwatched
from workstation.circulation.copies import Copies
from workstation.circulation.transactions import DeskTransaction, DeskTransactions
from workstation.errors import RuleError
from workstation.marc.holdings import entered_barcode, normal_barcode
from workstation.store.copy_status import CONDITIONS, CopyState, CopyStatus
from workstation.store.stocktaking import Shelves, Stocktaking
from workstation.text.callnumbers import shelf_key
from workstation.text.folding import compact


class StockStatus(StrEnum):
    MISSING = "missing"
    MISSHELVED = "misshelved"
    ON_LOAN = "on_loan"
    OUT_OF_USE = "out_of_use"
    UNKNOWN = "unknown"
    SHARED = "shared"
    """Several copies have the code, so it is not known which of them was seen."""
    FINE = "fine"
    REPEATED = "repeated"


AMISS = tuple(StockStatus)[:6]
SIGHTING = "sighting"
"""The deed of scanning, which the list of the day's transactions leaves out."""


class StockFinding(NamedTuple):
    verdict: StockStatus
    code: str
    item: CopyStatus | None


class Stocktakings:
    def __init__(self, acts: DeskTransactions, copies: Copies) -> None:
        self._transactions, self._copies = acts, copies
        self._tables = acts.tables

    def all(self) -> list[Stocktaking]:
        return self._tables.stock.all()

    def places(self) -> tuple[list[str], list[str]]:
        """The branches and the locations that copies have."""
        pairs = self._tables.items.places()
        branches, locations = (sorted({pair[i] for pair in pairs} - {""}) for i in (0, 1))
        return branches, locations

    def start(self, shelves: Shelves) -> int:
        with self._transactions.act() as act:
            act.log("start_stocktaking")
            return act.edits.add("stocktakings", started=act.day, **shelves._asdict())

    def finish(self, id: int) -> None:
        with self._transactions.act() as act:
            act.edits.change("stocktakings", self._under_way(id).id, finished=act.day)
            act.log("finish_stocktaking")

    def _under_way(self, id: int) -> Stocktaking:
        for each in self.all():
            if each.id == id and not each.finished:
                return each
        raise RuleError("stocktaking_over")

    def count(self, id: int) -> int:
        return self._tables.stock.count(id)

    def see(
        self, id: int, codes: Sequence[str], progress: Progress = unwatched
    ) -> list[StockFinding]:
        with self._transactions.act() as act:
            taking, seen = self._under_way(id), []
            for done, code in enumerate(filter(entered_barcode, codes)):
                progress(done, len(codes))
                seen.append(self._see(act, taking, code))
            if any(each.verdict is not StockStatus.REPEATED for each in seen):
                act.log(SIGHTING, barcode=seen[0].code if len(seen) == 1 else "")
        return seen

    def _see(self, act: DeskTransaction, taking: Stocktaking, code: str) -> StockFinding:
        named = self._copies.named_by(code)
        item = named[0] if len(named) == 1 else None
        code = normal_barcode(item.barcode) if item else entered_barcode(code)[:100]
        if self._tables.stock.has_seen(taking.id, code):
            return StockFinding(
                StockStatus.SHARED if len(named) > 1 else StockStatus.REPEATED, code, item
            )
        loan = self._tables.loans.of_copy(item.id) if item else None
        act.edits.add(
            "sightings",
            stocktaking_id=taking.id,
            code=code,
            copy_id=item.id if item else None,
            loan_id=loan.id if loan else None,
        )
        if len(named) > 1:
            return StockFinding(StockStatus.SHARED, code, None)
        return StockFinding(_verdict(item, taking.shelves, on_loan=bool(loan)), code, item)

    def findings(self, taking: Stocktaking) -> list[StockFinding]:
        """Whatever is amiss now. A copy that was returned meanwhile has been seen at the desk."""
        items = {item.id: item for item in self._tables.items.all()}
        seen = []
        for code, copy_id, on_loan in self._tables.stock.sightings(taking.id):
            named = [items[copy_id]] if copy_id in items else self._copies.named_by(code)
            if len(named) > 1:
                seen += [StockFinding(StockStatus.SHARED, code, item) for item in named]
                continue
            item = named[0] if named else None
            seen.append(StockFinding(_verdict(item, taking.shelves, on_loan=on_loan), code, item))
        accounted = {each.item.id for each in seen if each.item}
        accounted |= self._tables.stock.returned_since(taking.started)
        missing = [
            item
            for item in items.values()
            if item.state == CopyState.AVAILABLE and item.id not in accounted
            if _belongs(item, taking.shelves)
        ]
        missing.sort(key=lambda item: shelf_key(item.call_number))
        amiss = [each for each in seen if each.verdict is not StockStatus.FINE]
        amiss += _out_of_sequence(seen) if taking.shelves.in_order else []
        amiss.sort(key=lambda each: list(StockStatus).index(each.verdict))
        return [
            *(StockFinding(StockStatus.MISSING, item.barcode, item) for item in missing),
            *amiss,
        ]


def _verdict(item: CopyStatus | None, shelves: Shelves, *, on_loan: bool) -> StockStatus:
    if item is None:
        return StockStatus.UNKNOWN
    if on_loan:
        return StockStatus.ON_LOAN
    if item.state in CONDITIONS:
        return StockStatus.OUT_OF_USE
    return StockStatus.FINE if _belongs(item, shelves) else StockStatus.MISSHELVED


def _belongs(item: CopyStatus, shelves: Shelves) -> bool:
    """A range that ends at 599 takes in 599.9 as well."""
    for wanted, own in ((shelves.branch, item.branch), (shelves.location, item.location)):
        if wanted and compact(wanted) != compact(own):
            return False
    if not (shelves.first_class or shelves.last_class):
        return True
    key, last = shelf_key(item.call_number), shelf_key(shelves.last_class)
    return bool(key) and shelf_key(shelves.first_class) <= key and key[: len(last)] <= last


def _out_of_sequence(seen: list[StockFinding]) -> list[StockFinding]:
    """The fewest books that must move for the rest to stand in order."""
    shelved = [
        (shelf_key(each.item.call_number), each)
        for each in seen
        if each.verdict is StockStatus.FINE and each.item and each.item.call_number
    ]
    # The longest run in order, by patience sorting: `ends[n]` ends the best run of n + 1 books.
    ends: list[int] = []
    before: list[int] = []
    for place, (key, _) in enumerate(shelved):
        length = bisect_right(ends, key, key=lambda end: shelved[end][0])
        before.append(ends[length - 1] if length else -1)
        ends[length : length + 1] = [place]
    in_order, place = set(), ends[-1] if ends else -1
    while place >= 0:
        in_order.add(place)
        place = before[place]
    return [
        each._replace(verdict=StockStatus.MISSHELVED)
        for place, (_, each) in enumerate(shelved)
        if place not in in_order
    ]
