"""Brings files into the catalogue and accounts for every record in them."""

from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from workstation.catalogue.derived import Derived
from workstation.catalogue.service import Catalogue
from workstation.catalogue.settings import Settings
from workstation.catalogue.writer import Writer
from workstation.exchange import booklists, iso2709, lines, marcxml, mrk
from workstation.exchange.encodings import encoding_named
from workstation.exchange.files import opened
from workstation.exchange.isis import reader as isis
from workstation.exchange.labelled import reader as labelled
from workstation.exchange.preparing import Batch, Outcome, prepared_by_workers, prepared_here
from workstation.exchange.previewing import MOST_PREVIEWED, Preview, preview_of
from workstation.exchange.reading import Mappings, Piece, Source, check_piece
from workstation.findings import Finding, Unusable, notice
from workstation.marc.record import Record, unpack
from workstation.progress import Progress, unwatched
from workstation.store import Store

READERS = (
    booklists.WORKBOOK_READER,
    isis.MASTER_READER,
    isis.ISO_READER,
    marcxml.READER,
    iso2709.READER,
    mrk.READER,
    lines.READER,
    labelled.READER,
    booklists.TEXT_READER,
)
"""The surest signs come first."""
_SAVED = "mappings"
_BATCH, _BATCH_BYTES = 2_000, 2 << 20
_LARGE_FILE = 4 << 20
"""The size from which starting worker processes pays."""


class Remark(NamedTuple):
    file: str
    position: int
    """Which record of the file, counted from 1."""
    finding: Finding


@dataclass
class ImportReport:
    """Each record of the files is added, updated, skipped or rejected."""

    added: int = 0
    updated: int = 0
    skipped: int = 0
    rejected: list[Remark] = field(default_factory=list)
    warnings: list[Remark] = field(default_factory=list)


class DryRun(Exception):
    """Rolls the transaction back once the report is complete."""


class Importer:
    def __init__(self, store: Store, catalogue: Catalogue) -> None:
        self._store = store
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
        """One action: cancelling, or a file that cannot be used at all, changes nothing.

        `mappings` are kept, and apply to every later file with the same columns.
        """
        encoding = encoding_named(encoding) if encoding else None
        report = ImportReport()
        sizes = [_size(path) for path in paths]
        subject = paths[0].name if len(paths) == 1 else ""
        with suppress(DryRun), self._catalogue.action("import", subject) as writer:
            meanings = self._with_saved(mappings or {})
            if mappings:
                self._store.settings.put({_SAVED: meanings})
            merger = _Merger(self._store, self._catalogue, writer, report)
            for number, path in enumerate(paths):
                position = 1
                prepared = prepared_by_workers if sizes[number] > _LARGE_FILE else prepared_here
                with (
                    _source(path, encoding, meanings) as source,
                    closing(prepared(_batches(source, writer.settings))) as batches,
                ):
                    for outcomes, read in batches:
                        progress(sum(sizes[:number]) + read, sum(sizes))
                        merger.merge(path.name, position, outcomes)
                        position += len(outcomes)
                if position == 1:
                    raise Unusable("no_records", path=str(path))
            if dry_run:
                raise DryRun
        return report

    def _with_saved(self, mappings: Mappings) -> Mappings:
        saved: dict[str, dict[str, str]] = self._store.settings.all().get(_SAVED, {})
        return saved | {table: {**saved.get(table, {}), **own} for table, own in mappings.items()}

    def preview(
        self, path: Path, encoding: str | None = None, mappings: Mappings | None = None
    ) -> Preview:
        with _source(path, encoding, self._with_saved(mappings or {})) as source:
            batch = next(_batches(source, self._catalogue.settings), None)
        if batch is None:
            raise Unusable("no_records", path=str(path))
        [(outcomes, _)] = prepared_here([batch._replace(pieces=batch.pieces[:MOST_PREVIEWED])])
        return preview_of(source, outcomes, self._store)


def _size(path: Path) -> int:
    with opened(path):
        return path.stat().st_size


@contextmanager
def _source(path: Path, encoding: str | None, mappings: Mappings) -> Iterator[Source]:
    with opened(path) as stream:
        yield Source(stream, encoding, mappings)


def _batches(source: Source, settings: Settings) -> Iterator[Batch]:
    reader = next((each for each in READERS if each.recognises(source.head)), None)
    if reader is None:
        code = "unknown_format" if source.head.strip() else "no_records"
        raise Unusable(code, path=str(source.path))
    pieces: list[Piece] = []
    start = 0
    for piece in reader.split(source):
        pieces.append(piece)
        if len(pieces) == _BATCH or source.bytes_read - start > _BATCH_BYTES:
            yield Batch(pieces, reader, source.charset, settings, source.bytes_read)
            pieces, start = [], source.bytes_read
    if pieces:
        yield Batch(pieces, reader, source.charset, settings, source.bytes_read)


def records_in(path: Path) -> Iterator[Record]:
    """Each record of a file, of whatever type. One that cannot be read raises `Unusable`."""
    with _source(path, None, {}) as source:
        for batch in _batches(source, Settings()):
            for piece in batch.pieces:
                check_piece(piece)
                yield batch.reader.parse(piece, batch.charset).record


class _Merger:
    """Decides whether each incoming record is new, already here, or a later version of one here."""

    def __init__(
        self, store: Store, catalogue: Catalogue, writer: Writer, report: ImportReport
    ) -> None:
        self._store = store
        self._catalogue = catalogue
        self._writer = writer
        self._report = report
        self._first_new_id = store.records.next_id()
        self._replaced: set[int] = set()

    def merge(self, file: str, first_position: int, outcomes: list[Outcome]) -> None:
        report, records = self._report, self._store.records
        incoming = [derived for derived, _ in outcomes if derived]
        known = records.with_fingerprints([derived.fingerprint for derived in incoming])
        numbers = [n for derived in incoming if (n := derived.summary.control_number)]
        namesakes = records.with_control_numbers(numbers, below=self._first_new_id)
        new: dict[bytes, tuple[int, Derived]] = {}
        positions: dict[int, int] = {}
        remarks: list[Remark] = []
        for position, (derived, findings) in enumerate(outcomes, first_position):
            if derived is None:
                report.rejected.append(Remark(file, position, findings[0]))
                continue
            id, trashed = known.get(derived.fingerprint, (0, False))
            if derived.fingerprint in new or id >= self._first_new_id or id in self._replaced:
                report.skipped += 1
                findings = [notice("repeated_in_file")]
            elif trashed:
                self._replace(id, derived)
                positions[id] = position
                report.added += 1
                findings = [notice("back_from_trash")]
            elif id:
                report.skipped += 1
                findings = []
            elif id := self._superseded(derived, namesakes):
                self._replace(id, derived)
                positions[id] = position
                report.updated += 1
            else:
                new[derived.fingerprint] = (position, derived)
            if findings:
                remarks += [Remark(file, position, finding) for finding in findings]
        ids = self._writer.add([derived for _, derived in new.values()])
        report.added += len(ids)
        positions.update(zip(ids, [position for position, _ in new.values()], strict=True))
        for id, barcode in self._writer.clashes:
            remarks.append(Remark(file, positions[id], notice("barcode_clash", barcode=barcode)))
        self._writer.clashes.clear()
        report.warnings += sorted(remarks, key=lambda remark: remark.position)

    def _replace(self, id: int, derived: Derived) -> None:
        self._writer.replace(self._catalogue.get(id), unpack(derived.format, derived.packed))
        self._replaced.add(id)

    def _superseded(self, derived: Derived, namesakes: dict[str, list[int]]) -> int:
        """The record that this is a later version of, or 0.

        A shared 001 proves nothing. The two must also agree on title, author, year and extent,
        the newcomer's 005 must be later, and nobody may have edited the record here.
        """
        ids = [
            id
            for id in namesakes.get(derived.summary.control_number, ())
            if id not in self._replaced
        ]
        if not ids:
            return 0
        record, summary = unpack(derived.format, derived.packed), derived.summary
        same = [
            id
            for id, own in self._catalogue.summaries(ids).items()
            if (own.title_key, own.author_key, own.gregorian_year, own.pages)
            == (summary.title_key, summary.author_key, summary.gregorian_year, summary.pages)
        ]
        if len(same) != 1:
            return 0
        history = self._catalogue.history(same[0])
        here = history[-1].record
        edited = any(version.action in ("create", "save", "add_copy") for version in history)
        later = "" < here.value("005") < record.value("005")
        return same[0] if later and not edited and here.value("003") == record.value("003") else 0
