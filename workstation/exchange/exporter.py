"""Writes records to a file, in the format that its ending names."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from workstation.catalogue.service import Catalogue
from workstation.exchange import iso2709, lines, marcxml
from workstation.exchange.encodings import LABELS, UTF8, Encoder, encoding_named
from workstation.exchange.files import replacing
from workstation.findings import Finding, Unusable, notice
from workstation.marc.record import Format, Record
from workstation.progress import Progress, unwatched

_Write = Callable[[Record, Encoder, list[Finding]], bytes]
WRITERS: dict[str, _Write] = {".mrc": iso2709.write, ".xml": marcxml.write, ".txt": lines.write}
_CHARACTERS_NAMED = 20


@dataclass
class ExportReport:
    exported: int = 0
    left_out: int = 0
    warnings: list[tuple[int | None, Finding]] = field(default_factory=list)
    """Each with the id of its record, unless it concerns the whole file."""


class Exporter:
    def __init__(self, catalogue: Catalogue) -> None:
        self._catalogue = catalogue

    def run(
        self,
        path: Path,
        ids: Sequence[int],
        *,
        encoding: str = UTF8,
        format: Format | None = None,
        progress: Progress = unwatched,
    ) -> ExportReport:
        """With `format`, records in the other MARC format are left out and reported."""
        write = WRITERS.get(path.suffix.lower())
        if write is None:
            raise Unusable("unknown_ending", path=str(path), endings=" ".join(WRITERS))
        encode = Encoder(encoding_named(encoding))
        is_xml = write is marcxml.write
        report = ExportReport()
        with replacing(path) as scratch, scratch.open("wb") as stream:
            stream.write(marcxml.opening(encode.encoding) if is_xml else b"")
            for done, stored in enumerate(self._catalogue.each(ids)):
                progress(done, len(ids))
                notices: list[Finding] = []
                try:
                    stream.write(write(_labelled(stored.record, encode, format), encode, notices))
                    report.exported += 1
                except Unusable as error:
                    notices = [error.finding]
                    report.left_out += 1
                report.warnings += [(stored.id, finding) for finding in notices]
            stream.write(marcxml.CLOSING if is_xml else b"")
        report.warnings += [(None, finding) for finding in _substitutions(encode)]
        return report


def _labelled(record: Record, encode: Encoder, format: Format | None) -> Record:
    """MARC 21 states its encoding in leader/09. In UNIMARC that position means nothing."""
    if format not in (None, record.format):
        raise Unusable("other_format")
    if record.format is Format.UNIMARC:
        return record
    return record.with_leader(9, "a" if encode.encoding == UTF8 else " ")


def _substitutions(encode: Encoder) -> list[Finding]:
    return [
        notice(code, encoding=LABELS[encode.encoding], characters=_named(characters))
        for code, characters in (
            ("characters_replaced", encode.replaced),
            ("characters_referenced", encode.referenced),
        )
        if characters
    ]


def _named(characters: set[str]) -> str:
    names = [c if c.isalnum() else f"U+{ord(c):04X}" for c in sorted(characters)]
    return " ".join(names[:_CHARACTERS_NAMED]) + " …" * (len(names) > _CHARACTERS_NAMED)
