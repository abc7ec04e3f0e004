"""Brings files into the catalogue and accounts for every record in them."""

from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from workstation.base.atomic_write import opened
from workstation.base.progress import Progress, unwatched
from workstation.catalogue.service import Catalogue
from workstation.catalogue.settings import Settings
from workstation.circulation.service import Circulation
from workstation.errors import InputError
from workstation.exchange import booklists, iso2709, line_notation, marcxml, mrk
from workstation.exchange.charsets.detect import encoding_named
from workstation.exchange.import_matching import ImportMatcher
from workstation.exchange.import_preview import (
    MOST_PREVIEWED,
    ImportPreview,
    preview_of,
    preview_of_members,
)
from workstation.exchange.import_workers import (
    ImportBatch,
    PreparedBatches,
    prepared_by_workers,
    prepared_here,
)
from workstation.exchange.isis import reader as isis
from workstation.exchange.isis.lending import IsisLoanImporter
from workstation.exchange.labelled import reader as labelled
from workstation.exchange.members import isis_members
from workstation.exchange.reader_base import Mappings, RawRecord, Source, check_piece
from workstation.exchange.report import DryRun, ImportReport
from workstation.exchange.spreadsheets import is_workbook
from workstation.marc.record import Record
from workstation.store import Store

READERS = (
    booklists.WORKBOOK_READER,
    isis.MASTER_READER,
    isis.ISO_READER,
    marcxml.READER,
    iso2709.READER,
    mrk.READER,
    line_notation.READER,
    labelled.READER,
    booklists.TEXT_READER,
)
"""The surest signs come first."""
_SAVED = "mappings"
_BATCH, _BATCH_BYTES = 2_000, 2 << 20
_LARGE_FILE = 4 << 20
"""The size from which starting worker processes pays."""
_WORKBOOK_PACKING = 4
"""About how many times more a workbook holds than a text file of its size."""


class Importer:
    def __init__(self, store: Store, catalogue: Catalogue, circulation: Circulation) -> None:
        self._store, self._circulation = store, circulation
        self._catalogue = catalogue

    def run(
        self,
        paths: Sequence[Path],
        *,
        encoding: str | None = None,
        mappings: Mappings | None = None,
        dry_run: bool = False,
        progress: Progress = unwatched,
    ) -> ImportReport:
        """One action: cancelling, or a file that cannot be used at all, changes nothing,
        unless the import had to make way for another writer. What was in by then stays.

        `mappings` are kept, and apply to every later file with the same columns.
        """
        encoding = encoding_named(encoding) if encoding else None
        report = ImportReport()
        sizes = {path: _size(path) for path in paths}
        subject = paths[0].name if len(paths) == 1 else ""
        if not dry_run:
            self._catalogue.back_up_before("import")
        with suppress(DryRun), self._catalogue.action("import", subject) as writer:
            writer.may_yield = not dry_run
            meanings = self._with_saved(mappings or {})
            if mappings:
                self._store.settings.put({_SAVED: meanings})
            admitter = ImportMatcher(self._store, self._catalogue, writer, report)
            lending = IsisLoanImporter(self._circulation, writer, report)
            # Members come first, so that the loans of a database of books find their borrowers.
            books = [path for path in paths if not lending.enrol_from(path, encoding)]
            done = 0
            for path in books:
                position, size = 1, sizes[path]
                with (
                    _source(path, encoding, meanings) as source,
                    closing(_prepared(source, size, writer.settings)) as batches,
                ):
                    for outcomes, read in batches:
                        progress(done + read, sum(sizes.values()))
                        written = admitter.admit(path.name, position, outcomes)
                        lending.open(path.name, written, source.dealings)
                        position += len(outcomes)
                        writer.yield_write_lock()
                if position == 1:
                    raise InputError("no_records", path=str(path))
                done += size
            if dry_run:
                raise DryRun
        return report

    def _with_saved(self, mappings: Mappings) -> Mappings:
        saved: dict[str, dict[str, str]] = self._store.settings.all().get(_SAVED, {})
        return saved | {table: {**saved.get(table, {}), **own} for table, own in mappings.items()}

    def preview(
        self, path: Path, encoding: str | None = None, mappings: Mappings | None = None
    ) -> ImportPreview:
        if members := isis_members(path, encoding):
            return preview_of_members([row.get("name", "") for _, row in members])
        with _source(path, encoding, self._with_saved(mappings or {})) as source:
            batch = next(_batches(source, self._catalogue.settings), None)
        if batch is None:
            raise InputError("no_records", path=str(path))
        [(outcomes, _)] = prepared_here([batch._replace(pieces=batch.pieces[:MOST_PREVIEWED])])
        return preview_of(source, outcomes, self._store)


def _size(path: Path) -> int:
    with opened(path):
        return path.stat().st_size


@contextmanager
def _source(path: Path, encoding: str | None, mappings: Mappings) -> Iterator[Source]:
    with opened(path) as stream:
        yield Source(stream, encoding, mappings)


def _prepared(source: Source, size: int, settings: Settings) -> PreparedBatches:
    held = size * _WORKBOOK_PACKING if is_workbook(source.head) else size
    prepared = prepared_by_workers if held > _LARGE_FILE else prepared_here
    return prepared(_batches(source, settings))


def _batches(source: Source, settings: Settings) -> Iterator[ImportBatch]:
    reader = next((each for each in READERS if each.recognises(source.head)), None)
    if reader is None:
        code = "unknown_format" if source.head.strip() else "no_records"
        raise InputError(code, path=str(source.path))
    pieces: list[RawRecord] = []
    start = 0
    for piece in reader.split(source):
        pieces.append(piece)
        if len(pieces) == _BATCH or source.bytes_read - start > _BATCH_BYTES:
            yield ImportBatch(pieces, reader, source.charset, settings, source.bytes_read)
            pieces, start = [], source.bytes_read
    if pieces:
        yield ImportBatch(pieces, reader, source.charset, settings, source.bytes_read)


def records_in(path: Path) -> Iterator[Record]:
    """Each record of a file, of whatever type. One that cannot be read raises `InputError`."""
    with _source(path, None, {}) as source:
        for batch in _batches(source, Settings()):
            for piece in batch.pieces:
                check_piece(piece)
                yield batch.reader.parse(piece, batch.charset).record
