"""What an import would bring, shown before anything is written."""

import re
from collections.abc import Sequence
from enum import StrEnum
from typing import NamedTuple

from workstation.catalogue.derived import Derived
from workstation.exchange.encodings import READ, UTF8, decode
from workstation.exchange.preparing import Outcome
from workstation.exchange.reading import Column, Source
from workstation.exchange.sheets import is_workbook
from workstation.findings import Finding
from workstation.marc.record import Record, unpack
from workstation.store import Store

MOST_PREVIEWED = 200
_TEXT = re.compile(rb"[^\x00-\x1f#^,;]{6,70}")
_TEXTS_COMPARED = 2_000


class Standing(StrEnum):
    NEW = "new"
    SIMILAR = "similar"
    """The catalogue has another record with this title and author."""
    KNOWN = "known"
    MEMBER = "member"
    REJECTED = "rejected"


class Arrival(NamedTuple):
    standing: Standing
    findings: list[Finding]
    record: Record | None = None
    title: str = ""
    author: str = ""
    year: str = ""


class Preview(NamedTuple):
    arrivals: list[Arrival]
    columns: list[Column]
    """Of a spreadsheet or a CDS/ISIS database. MARC has none."""
    encoding: str
    readings: dict[str, str]
    """One piece of the file in each encoding, unless it is plainly Unicode."""


def preview_of(source: Source, outcomes: Sequence[Outcome], store: Store) -> Preview:
    incoming = [derived for derived, _ in outcomes if derived]
    stored = store.records.with_fingerprints([each.fingerprint for each in incoming])
    seen = {fingerprint for fingerprint, (_, trashed) in stored.items() if not trashed}
    works = store.records.works([each.summary.title_key for each in incoming])

    def arrival(derived: Derived, findings: list[Finding]) -> Arrival:
        summary = derived.summary
        is_similar = summary.title and (summary.title_key, summary.author_key) in works
        standing = Standing.SIMILAR if is_similar else Standing.NEW
        standing = Standing.KNOWN if derived.fingerprint in seen else standing
        seen.add(derived.fingerprint)
        record = unpack(derived.format, derived.packed)
        return Arrival(standing, findings, record, summary.title, summary.author, summary.year)

    arrivals = [
        arrival(derived, findings) if derived else Arrival(Standing.REJECTED, findings)
        for derived, findings in outcomes
    ]
    encoding = "" if is_workbook(source.head) else source.charset.usual or UTF8
    is_plain = not encoding or (encoding == UTF8 and not source.charset.forced)
    readings = {} if is_plain else _readings(source.head)
    return Preview(arrivals, list(source.columns.values()), encoding, readings)


def preview_of_members(names: Sequence[str]) -> Preview:
    arrivals = [Arrival(Standing.MEMBER, [], title=name) for name in names[:MOST_PREVIEWED]]
    return Preview(arrivals, [], "", {})


def _readings(head: bytes) -> dict[str, str]:
    texts = _TEXT.findall(head)[:_TEXTS_COMPARED]
    telling = max(texts, key=lambda text: len({byte for byte in text if byte > 0x7F}), default=b"")
    return {} if telling.isascii() else {each: decode(telling, each).text for each in READ}
