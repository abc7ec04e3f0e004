"""Writes records to a file, in the format that its ending names."""

import codecs
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain
from pathlib import Path
from typing import TypeVar

from workstation.base.atomic_write import replacing
from workstation.base.clock import Clock
from workstation.base.permissions import Right
from workstation.base.progress import Progress, unwatched
from workstation.catalogue.service import Catalogue
from workstation.errors import Finding, InputError, notice
from workstation.exchange import booklists, iso2709, line_notation, marcxml, mrk
from workstation.exchange.charsets.detect import LABELS, ONLY_FOR_ISO, UTF8, Encoder, encoding_named
from workstation.exchange.conversion import Converter
from workstation.exchange.isis import files as isis
from workstation.exchange.spreadsheets import as_csv
from workstation.exchange.workbook import write_workbook
from workstation.marc.record import MarcFormat, Record

_T = TypeVar("_T")
_CSV, _XLSX = ".csv", ".xlsx"
_WRITERS: dict[str, Callable[[Record, Encoder, list[Finding]], bytes]] = {
    ".mrc": iso2709.write,
    ".xml": marcxml.write,
    ".txt": line_notation.write,
    ".mrk": mrk.write,
    ".iso": isis.write,
    _CSV: lambda record, encode, _: encode(as_csv(booklists.rows_for(record))),
}
_COLUMN_SHARE = 7
_CHARACTERS_NAMED = 20


@dataclass
class ExportReport:
    exported: int = 0
    left_out: int = 0
    warnings: list[tuple[int | None, Finding]] = field(default_factory=list)
    """Each with the id of its record, unless it concerns the whole file."""


class Exporter:
    def __init__(self, catalogue: Catalogue, clock: Clock) -> None:
        self._clock = clock
        self._catalogue = catalogue

    def run(
        self,
        path: Path,
        ids: Sequence[int],
        *,
        encoding: str = UTF8,
        format: MarcFormat | None = None,
        persian: bool = True,
        progress: Progress = unwatched,
    ) -> ExportReport:
        """With `format`, records in the other MARC format are converted.

        `persian` is the language of a spreadsheet's column names.
        """
        self._catalogue.require(Right.CATALOGUE)
        ending, report = path.suffix.lower(), ExportReport()
        if ending not in (*_WRITERS, _XLSX):
            raise InputError("unknown_ending", path=str(path), endings=" ".join([*_WRITERS, _XLSX]))
        encode = Encoder(encoding_named(encoding))
        if encode.encoding in ONLY_FOR_ISO and ending not in (".mrc", ".iso"):
            raise InputError("encoding_only_for_iso", name=LABELS[encode.encoding])
        convert = Converter(format, self._clock()) if format else None
        names = booklists.column_names(persian=persian)

        def written(write: Callable[[Record, Encoder, list[Finding]], _T]) -> Iterator[_T]:
            for done, stored in enumerate(self._catalogue.each(ids)):
                progress(done, len(ids))
                notices: list[Finding] = []
                try:
                    record = convert(stored.record) if convert else stored.record
                    yield write(_labelled(record, encode), encode, notices)
                    report.exported += 1
                except InputError as error:
                    notices = [error.finding]
                    report.left_out += 1
                report.warnings += [(stored.id, finding) for finding in notices]
            report.warnings += [(None, finding) for finding in convert.report()] if convert else []

        if ending == _XLSX:
            rows = chain.from_iterable(written(lambda record, *_: booklists.rows_for(record)))
            columns = [(name, _COLUMN_SHARE) for name in names]
            write_workbook(path, None, columns, rows, rtl=persian)
            return report
        with replacing(path) as scratch, scratch.open("wb") as stream:
            if ending == _CSV:
                # Without the mark Excel takes UTF-8 for the Windows code page.
                mark = codecs.BOM_UTF8 * (encode.encoding == UTF8)
                stream.write(mark + encode(as_csv([names])))
            stream.write(marcxml.opening(encode.encoding) if ending == ".xml" else b"")
            stream.writelines(written(_WRITERS[ending]))
            stream.write(marcxml.CLOSING if ending == ".xml" else b"")
        report.warnings += [(None, finding) for finding in _substitutions(encode)]
        return report


def _labelled(record: Record, encode: Encoder) -> Record:
    """MARC 21 states its encoding in leader/09. In UNIMARC that position means nothing."""
    if record.format is MarcFormat.UNIMARC:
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
