"""What an import would bring, shown before anything is written."""

import re
from collections.abc import Sequence
from enum import StrEnum
from typing import NamedTuple

from workstation.catalogue.indexing import DerivedRecord
from workstation.catalogue.number_clashes import IncomingCopy, find_clashes
from workstation.errors import Finding, Severity
from workstation.exchange.charsets.detect import READ, UTF8, decode
from workstation.exchange.import_workers import PreparedRecord
from workstation.exchange.reader_base import Source, SourceColumn
from workstation.exchange.spreadsheets import is_workbook
from workstation.marc.record import Record, unpack
from workstation.store import Store
from workstation.text.identifiers import identifier_key

MOST_PREVIEWED = 200
_TEXT = re.compile(rb"[^\x00-\x1f#^,;]{6,70}")
_TEXTS_COMPARED = 2_000


class ArrivalStatus(StrEnum):
    NEW = "new"
    SIMILAR = "similar"
    """The catalogue has another record with this title and author."""
    CLASHING = "clashing"
    """One of its copies has a number that another copy has, here or earlier in the file."""
    KNOWN = "known"
    MEMBER = "member"
    REJECTED = "rejected"


class PreviewRecord(NamedTuple):
    standing: ArrivalStatus
    findings: list[Finding]
    record: Record | None = None
    title: str = ""
    author: str = ""
    year: str = ""


class ImportPreview(NamedTuple):
    arrivals: list[PreviewRecord]
    columns: list[SourceColumn]
    """Of a spreadsheet or a CDS/ISIS database. MARC has none."""
    encoding: str
    readings: dict[str, str]
    """One piece of the file in each encoding, unless it is plainly Unicode."""


def preview_of(source: Source, outcomes: Sequence[PreparedRecord], store: Store) -> ImportPreview:
    incoming = [derived for derived, _ in outcomes if derived]
    stored = store.records.with_fingerprints([each.fingerprint for each in incoming])
    seen = {fingerprint for fingerprint, (_, trashed) in stored.items() if not trashed}
    works = store.records.title_and_author_keys([each.summary.title_key for each in incoming])

    def arrival(derived: DerivedRecord, findings: list[Finding]) -> PreviewRecord:
        summary = derived.summary
        is_similar = summary.title and (summary.title_key, summary.author_key) in works
        standing = ArrivalStatus.SIMILAR if is_similar else ArrivalStatus.NEW
        standing = ArrivalStatus.KNOWN if derived.fingerprint in seen else standing
        seen.add(derived.fingerprint)
        record = unpack(derived.format, derived.packed)
        return PreviewRecord(
            standing, findings, record, summary.title, summary.author, summary.year
        )

    arrivals = [
        arrival(derived, findings) if derived else PreviewRecord(ArrivalStatus.REJECTED, findings)
        for derived, findings in outcomes
    ]
    _mark_clashes(arrivals, outcomes, store)
    encoding = "" if is_workbook(source.head) else source.charset.usual or UTF8
    is_plain = not encoding or (encoding == UTF8 and not source.charset.forced)
    readings = {} if is_plain else _readings(source.head)
    return ImportPreview(arrivals, list(source.columns.values()), encoding, readings)


def _mark_clashes(
    arrivals: list[PreviewRecord], outcomes: Sequence[PreparedRecord], store: Store
) -> None:
    """Adds to each arrival the numbers of its copies that are in use."""
    numbers = [derived.summary.control_number for derived, _ in outcomes if derived]
    namesakes = store.records.with_control_numbers(
        [number for number in numbers if number], below=store.records.next_id()
    )
    places, incoming = [], []
    for place, (derived, _) in enumerate(outcomes):
        standing = arrivals[place].standing
        if derived is None or standing is ArrivalStatus.KNOWN:
            continue
        if (
            standing is ArrivalStatus.SIMILAR
            and identifier_key(derived.summary.control_number) in namesakes
        ):
            # It may be a later version of the very record that has these copies.
            continue
        for copy in derived.copies:
            places.append(place)
            # No stored record has a negative id.
            incoming.append(IncomingCopy(-1 - place, derived.summary.title, copy))
    for clash in find_clashes(store, incoming):
        place = places[clash.position]
        arrival = arrivals[place]._replace(findings=[clash.finding, *arrivals[place].findings])
        if clash.finding.level is Severity.BLOCK:
            arrival = arrival._replace(standing=ArrivalStatus.CLASHING)
        arrivals[place] = arrival


def preview_of_members(names: Sequence[str]) -> ImportPreview:
    arrivals = [
        PreviewRecord(ArrivalStatus.MEMBER, [], title=name) for name in names[:MOST_PREVIEWED]
    ]
    return ImportPreview(arrivals, [], "", {})


def _readings(head: bytes) -> dict[str, str]:
    texts = _TEXT.findall(head)[:_TEXTS_COMPARED]
    telling = max(texts, key=lambda text: len({byte for byte in text if byte > 0x7F}), default=b"")
    return {} if telling.isascii() else {each: decode(telling, each).text for each in READ}
