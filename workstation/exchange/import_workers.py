"""Parses and indexes the raw records of a file, in worker processes if there are many."""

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
from typing import Any, NamedTuple

from workstation.base.atomic_write import open_for_appending
from workstation.catalogue.indexing import DerivedRecord, derive
from workstation.catalogue.limits import MOST_HEADINGS, check_length, check_size
from workstation.catalogue.settings import Settings
from workstation.errors import Finding, InputError, notice
from workstation.exchange.reader_base import Charset, FormatReader, RawRecord, check_raw_size
from workstation.marc.holdings import Copy
from workstation.marc.record import MarcFormat, Record
from workstation.store.records import RecordSummary
from workstation.store.types import IndexedRecord

# The values of leader/06 that mark authority, holdings and other such records.
_NOT_BIBLIOGRAPHIC = {MarcFormat.UNIMARC: "xyz", MarcFormat.MARC21: "quvwxyz"}
_MARSHAL_WITHOUT_REFERENCES = 2
_BATCHES_PER_WORKER = 2
_MOST_WORKERS = 2
"""More could not be kept busy, since one process writes what they all prepare."""

PreparedRecord = tuple[DerivedRecord | None, list[Finding]]
"""A record ready to be written and its repairs, or None and the reason why not."""
PreparedBatches = Generator[tuple[list[PreparedRecord], int], None, None]
"""Each batch of prepared records, with how many bytes of the file have been read."""
_WorkerResult = tuple[Path, list[list[Finding]]]
"""The file in which a worker left its records, and the findings of each."""
_Work = Future[_WorkerResult] | list[PreparedRecord]


class ImportBatch(NamedTuple):
    """Some raw records of a file, with all that a worker needs to prepare them."""

    raw_records: list[RawRecord]
    reader: FormatReader
    charset: Charset
    settings: Settings
    bytes_read: int


def prepare_in_process(batches: Iterable[ImportBatch]) -> PreparedBatches:
    """Prepares the batches one by one, without workers."""
    for batch in batches:
        yield prepare_batch(batch), batch.bytes_read


def prepare_in_workers(batches: Iterable[ImportBatch]) -> PreparedBatches:
    """Prepares the batches in worker processes, and yields them in order.

    This process prepares a batch too whenever it would have to wait. Only a few batches are under
    way at once, so memory stays flat.
    """
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import get_context

    workers = max(min((os.cpu_count() or 1) - 1, _MOST_WORKERS), 1)
    capacity = _BATCHES_PER_WORKER * workers
    # A forked worker would inherit the open library file and Qt's threads.
    pool = ProcessPoolExecutor(workers, get_context("spawn"), _start_worker)
    waiting: deque[tuple[_Work, int]] = deque()
    with _tuned_interpreter(), ExitStack() as stack:
        folder = Path(stack.enter_context(TemporaryDirectory(prefix="bargedan-")))
        stack.callback(pool.shutdown, cancel_futures=True)
        for number, batch in enumerate(batches):
            while _count_unfinished(waiting) >= capacity and (
                _is_ready(waiting[0][0]) or len(waiting) > capacity + 1
            ):
                yield _collect(*waiting.popleft())
            work: _Work
            if _count_unfinished(waiting) >= capacity:
                work = prepare_batch(batch)
            else:
                work = pool.submit(_prepare_into_file, batch, folder / str(number))
            waiting.append((work, batch.bytes_read))
            if len(waiting) > capacity + 3:
                yield _collect(*waiting.popleft())
        while waiting:
            yield _collect(*waiting.popleft())


def _count_unfinished(waiting: Iterable[tuple[_Work, int]]) -> int:
    return sum(not _is_ready(work) for work, _ in waiting)


@contextmanager
def _tuned_interpreter() -> Iterator[None]:
    """Pauses the garbage collector and lets threads switch more often, for a while."""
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


def _collect(work: _Work, bytes_read: int) -> tuple[list[PreparedRecord], int]:
    """Returns the records of a batch, waiting for its worker if need be."""
    if isinstance(work, list):
        return work, bytes_read
    return _load_result(*work.result()), bytes_read


def _start_worker() -> None:
    """Sets up a worker process, leaving Ctrl+C for the parent to answer."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.disable()


def _prepare_into_file(batch: ImportBatch, path: Path) -> _WorkerResult:
    """Prepares a batch in a worker, and leaves the records in a file for the parent.

    marshal is several times quicker than pickle, but takes plain tuples only. Through a pipe the
    worker would stand idle until the parent had read it all.
    """
    prepared = prepare_batch(batch)
    tuples = [_to_plain_tuple(derived) if derived else None for derived, _ in prepared]
    with open_for_appending(path) as stream:
        stream.write(marshal.dumps(tuples, _MARSHAL_WITHOUT_REFERENCES))
    return path, [findings for _, findings in prepared]


def _to_plain_tuple(derived: DerivedRecord) -> tuple[object, ...]:
    *scalars, summary, indexed, copies = derived
    return (*scalars, tuple(summary), tuple(indexed), [tuple(map(str, copy)) for copy in copies])


def _from_plain_tuple(values: tuple[Any, ...]) -> DerivedRecord:
    # This runs for every record in the one process that writes, and `tuple.__new__` is quicker
    # than the constructor of a named tuple.
    *scalars, summary, indexed, copies = values
    summary = tuple.__new__(RecordSummary, summary)
    indexed = tuple.__new__(IndexedRecord, indexed)
    return tuple.__new__(DerivedRecord, (*scalars, summary, indexed, [*map(Copy._make, copies)]))


def _load_result(path: Path, findings: list[list[Finding]]) -> list[PreparedRecord]:
    """Reads and deletes the file that a worker left."""
    tuples = marshal.loads(path.read_bytes())
    records = [_from_plain_tuple(values) if values else None for values in tuples]
    path.unlink()
    return list(zip(records, findings, strict=True))


def prepare_batch(batch: ImportBatch) -> list[PreparedRecord]:
    """Parses, checks and indexes each record of a batch."""
    return [_prepare_record(raw, batch) for raw in batch.raw_records]


def _prepare_record(raw: RawRecord, batch: ImportBatch) -> PreparedRecord:
    try:
        check_raw_size(raw)
        record, findings, packed = batch.reader.parse(raw, batch.charset)
        _check_bibliographic(record)
        if len(raw.data) > MOST_HEADINGS:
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
