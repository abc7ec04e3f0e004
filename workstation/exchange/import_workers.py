"""Turns the pieces of a file into records that are ready to be written, on every core there is."""

import gc
import marshal
import os
import signal
import sys
from collections import deque
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import Future
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from workstation.base.atomic_write import appending
from workstation.catalogue.indexing import DerivedRecord, derive
from workstation.catalogue.limits import MOST_HEADINGS, check_length, check_size
from workstation.catalogue.settings import Settings
from workstation.errors import Finding, InputError, notice
from workstation.exchange.reader_base import Charset, FormatReader, RawRecord, check_piece
from workstation.marc.holdings import Copy
from workstation.marc.record import MarcFormat, Record
from workstation.store.records import RecordSummary
from workstation.store.types import IndexedRecord

_NOT_BIBLIOGRAPHIC = {MarcFormat.UNIMARC: "xyz", MarcFormat.MARC21: "quvwxyz"}
_MARSHAL_WITHOUT_REFERENCES = 2
_QUEUED = 2
_MOST_WORKERS = 2
"""More could not be kept busy, since one process writes what they all prepare."""

PreparedRecord = tuple[DerivedRecord | None, list[Finding]]
"""A record ready to be written and its repairs, or None and the reason why not."""
PreparedBatches = Generator[tuple[list[PreparedRecord], int], None, None]
_Packed = tuple[Path, list[list[Finding]]]
_Work = Future[_Packed] | list[PreparedRecord]


class ImportBatch(NamedTuple):
    pieces: list[RawRecord]
    reader: FormatReader
    charset: Charset
    settings: Settings
    bytes_read: int


def prepared_here(batches: Iterable[ImportBatch]) -> PreparedBatches:
    """Each batch's outcomes, with how many bytes of the file have been read."""
    for batch in batches:
        yield _prepare_all(batch), batch.bytes_read


def prepared_by_workers(batches: Iterable[ImportBatch]) -> PreparedBatches:
    """Like `prepared_here`. This process prepares a batch too whenever it would have to wait.

    Only a few batches are under way at once, so memory stays flat.
    """
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import get_context

    workers = max(min((os.cpu_count() or 1) - 1, _MOST_WORKERS), 1)
    full = _QUEUED * workers
    # A forked worker would inherit the open library file and Qt's threads.
    pool = ProcessPoolExecutor(workers, get_context("spawn"), _start_worker)
    waiting: deque[tuple[_Work, int]] = deque()
    with _hurrying(), ExitStack() as stack:
        folder = Path(stack.enter_context(TemporaryDirectory(prefix="bargedan-")))
        stack.callback(pool.shutdown, cancel_futures=True)
        for number, batch in enumerate(batches):
            while _under_way(waiting) >= full and (
                _is_ready(waiting[0][0]) or len(waiting) > full + 1
            ):
                yield _collected(*waiting.popleft())
            busy, parcel = _under_way(waiting) >= full, folder / str(number)
            work = _prepare_all(batch) if busy else pool.submit(_prepare_packed, batch, parcel)
            waiting.append((work, batch.bytes_read))
            if len(waiting) > full + 3:
                yield _collected(*waiting.popleft())
        while waiting:
            yield _collected(*waiting.popleft())


def _under_way(waiting: Iterable[tuple[_Work, int]]) -> int:
    return sum(not _is_ready(work) for work, _ in waiting)


@contextmanager
def _hurrying() -> Iterator[None]:
    # Records hold no cycles, so the collector can rest. The thread that fills the workers' pipe
    # needs the interpreter for every 64 KB, so it must not be kept waiting for it.
    interval = sys.getswitchinterval()
    sys.setswitchinterval(0.0002)
    gc.disable()
    try:
        yield
    finally:
        gc.enable()
        sys.setswitchinterval(interval)


def _is_ready(work: _Work) -> bool:
    return isinstance(work, list) or work.done()


def _collected(work: _Work, read: int) -> tuple[list[PreparedRecord], int]:
    return work if isinstance(work, list) else _unpacked(work.result()), read


def _start_worker() -> None:
    """Ctrl+C is for the parent to answer."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.disable()


def _prepare_packed(batch: ImportBatch, parcel: Path) -> _Packed:
    """marshal is several times quicker than pickle, but takes plain tuples only.

    Through a pipe the worker would stand idle until the parent had read it all.
    """
    outcomes = _prepare_all(batch)
    plain: list[object] = [
        d
        and (
            *d[:3],
            tuple(d.summary),
            tuple(d.indexed),
            [tuple(map(str, copy)) for copy in d.copies],
        )
        for d, _ in outcomes
    ]
    with appending(parcel) as stream:
        stream.write(marshal.dumps(plain, _MARSHAL_WITHOUT_REFERENCES))
    return parcel, [findings for _, findings in outcomes]


def _unpacked(packed: _Packed) -> list[PreparedRecord]:
    new = tuple.__new__
    derived = [
        d
        and new(
            DerivedRecord,
            (*d[:3], new(RecordSummary, d[3]), new(IndexedRecord, d[4]), [*map(Copy._make, d[5])]),
        )
        for d in marshal.loads(packed[0].read_bytes())
    ]
    packed[0].unlink()
    return list(zip(derived, packed[1], strict=True))


def _prepare_all(batch: ImportBatch) -> list[PreparedRecord]:
    return [_prepare(piece, batch) for piece in batch.pieces]


def _prepare(piece: RawRecord, batch: ImportBatch) -> PreparedRecord:
    try:
        check_piece(piece)
        record, findings, packed = batch.reader.parse(piece, batch.charset)
        _check_bibliographic(record)
        if len(piece.data) > MOST_HEADINGS:
            check_size(record)
        derived = derive(record, batch.settings, packed)
        check_length(len(derived.packed))
    except InputError as error:
        return None, [error.finding]
    if not derived.summary.title:
        findings.append(notice("no_title"))
    return derived, findings


def _check_bibliographic(record: Record) -> None:
    if record.leader[6] in _NOT_BIBLIOGRAPHIC[record.format] and not record.field("245"):
        raise InputError("not_bibliographic")
