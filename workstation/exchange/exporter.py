"""Writes records to a file, in the format that its ending names."""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import TypeVar

from workstation.base.atomic_write import replace_atomically
from workstation.base.clock import Clock
from workstation.base.permissions import Right
from workstation.base.progress import Progress, ignore_progress
from workstation.catalogue.service import Catalogue
from workstation.errors import Finding, InputError, notice
from workstation.exchange import booklists
from workstation.exchange.charsets.detect import (
    ENCODING_LABELS,
    ONLY_FOR_ISO,
    UTF8,
    Encoder,
    encoding_named,
)
from workstation.exchange.conversion import Converter
from workstation.exchange.formats import writer_for
from workstation.exchange.report import ExportReport
from workstation.exchange.workbook import write_workbook
from workstation.marc.record import MarcFormat, Record

_Output = TypeVar("_Output")
_COLUMN_SHARE = 7
_CHARACTERS_NAMED = 20


class Exporter:
    """The service that exports records, and reports what a format could not hold."""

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
        progress: Progress = ignore_progress,
    ) -> ExportReport:
        """Writes the records with these ids to a file.

        With `format`, records in the other MARC format are converted. `persian` is the language
        of a spreadsheet's column names.
        """
        self._catalogue.require(Right.CATALOGUE)
        writer = writer_for(path)
        encode = Encoder(encoding_named(encoding))
        if encode.encoding in ONLY_FOR_ISO and not writer.is_iso2709:
            raise InputError("encoding_only_for_iso", name=ENCODING_LABELS[encode.encoding])
        convert = Converter(format, self._clock()) if format else None
        report = ExportReport()

        def export_each(
            write: Callable[[Record, Encoder, list[Finding]], _Output],
        ) -> Iterator[_Output]:
            """Yields what `write` makes of each record, and accounts for it in the report."""
            for done, stored in enumerate(self._catalogue.iterate(ids)):
                progress(done, len(ids))
                notices: list[Finding] = []
                try:
                    record = convert(stored.record) if convert else stored.record
                    yield write(_with_encoding_in_leader(record, encode), encode, notices)
                    report.exported += 1
                except InputError as error:
                    notices = [error.finding]
                    report.left_out += 1
                report.warnings += [(stored.id, finding) for finding in notices]
            if convert:
                report.warnings += [(None, finding) for finding in convert.report()]

        if writer.write is None:
            rows = chain.from_iterable(export_each(lambda record, *_: booklists.rows_for(record)))
            columns = [(name, _COLUMN_SHARE) for name in booklists.column_names(persian=persian)]
            write_workbook(path, None, columns, rows, rtl=persian)
            return report
        with replace_atomically(path) as scratch, scratch.open("wb") as stream:
            if writer.header:
                stream.write(writer.header(encode, persian))
            stream.writelines(export_each(writer.write))
            stream.write(writer.footer)
        report.warnings += [(None, finding) for finding in _substitution_notices(encode)]
        return report


def _with_encoding_in_leader(record: Record, encode: Encoder) -> Record:
    """Returns the record with a leader that names the encoding of the file.

    MARC 21 states its encoding in leader/09. In UNIMARC that position means nothing.
    """
    if record.format is MarcFormat.UNIMARC:
        return record
    return record.with_leader(9, "a" if encode.encoding == UTF8 else " ")


def _substitution_notices(encode: Encoder) -> list[Finding]:
    """Returns notices that list the characters which the encoding lacks."""
    characters_by_code = {
        "characters_replaced": encode.replaced,
        "characters_referenced": encode.referenced,
    }
    return [
        notice(
            code, encoding=ENCODING_LABELS[encode.encoding], characters=_list_characters(characters)
        )
        for code, characters in characters_by_code.items()
        if characters
    ]


def _list_characters(characters: set[str]) -> str:
    names = [
        character if character.isalnum() else f"U+{ord(character):04X}"
        for character in sorted(characters)
    ]
    if len(names) > _CHARACTERS_NAMED:
        names = [*names[:_CHARACTERS_NAMED], "…"]
    return " ".join(names)
