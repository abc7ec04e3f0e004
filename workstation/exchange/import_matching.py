"""Decides whether each incoming record is new, already here, or a later version of one here."""

from workstation.catalogue.indexing import DerivedRecord
from workstation.catalogue.service import Catalogue
from workstation.catalogue.writer import RecordWriter
from workstation.errors import notice
from workstation.exchange.import_workers import PreparedRecord
from workstation.exchange.report import ImportRemark, ImportReport
from workstation.marc.record import unpack
from workstation.store import Store
from workstation.text.identifiers import identifier_key


class ImportMatcher:
    def __init__(
        self, store: Store, catalogue: Catalogue, writer: RecordWriter, report: ImportReport
    ) -> None:
        self._store = store
        self._catalogue = catalogue
        self._writer = writer
        self._report = report
        self._first_new_id = store.records.next_id()
        self._replaced: set[int] = set()

    def admit(
        self, file: str, first_position: int, outcomes: list[PreparedRecord]
    ) -> dict[int, int]:
        """Returns the position in the file of each record that was written, by its id."""
        report, records = self._report, self._store.records
        incoming = [derived for derived, _ in outcomes if derived]
        known = records.with_fingerprints([derived.fingerprint for derived in incoming])
        numbers = [n for derived in incoming if (n := derived.summary.control_number)]
        namesakes = records.with_control_numbers(numbers, below=self._first_new_id)
        new: dict[bytes, tuple[int, DerivedRecord]] = {}
        positions: dict[int, int] = {}
        remarks: list[ImportRemark] = []
        for position, (derived, findings) in enumerate(outcomes, first_position):
            if derived is None:
                report.rejected.append(ImportRemark(file, position, findings[0]))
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
                remarks += [ImportRemark(file, position, finding) for finding in findings]
        ids = self._writer.add([derived for _, derived in new.values()])
        report.added += len(ids)
        positions.update(zip(ids, [position for position, _ in new.values()], strict=True))
        for id, finding in self._writer.clashes:
            remarks.append(ImportRemark(file, positions[id], finding))
        self._writer.clashes.clear()
        report.warnings += sorted(remarks, key=lambda remark: remark.position)
        return positions

    def _replace(self, id: int, derived: DerivedRecord) -> None:
        self._writer.replace(self._catalogue.get(id), unpack(derived.format, derived.packed))
        self._replaced.add(id)

    def _superseded(self, derived: DerivedRecord, namesakes: dict[str, list[int]]) -> int:
        """The record that this is a later version of, or 0.

        A shared 001 proves nothing. The two must also agree on title, author, year and extent,
        the newcomer's 005 must be later, and nobody may have edited the record here.
        """
        ids = [
            id
            for id in namesakes.get(identifier_key(derived.summary.control_number), ())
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
        edited = any(
            version.action in ("create", "save", "add_copy", "bulk_edit", "merge_records")
            for version in history
        )
        later = "" < here.value("005") < record.value("005")
        return same[0] if later and not edited and here.value("003") == record.value("003") else 0
