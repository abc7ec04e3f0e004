"""Reads CDS/ISIS. Encoding and layout are decided once, from the first records of a database."""

import json
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import chain, islice

from workstation.errors import Finding, InputError, notice
from workstation.exchange.charsets.detect import (
    DOS_LATIN,
    LABELS,
    UTF8,
    decode,
    resolve_references,
    usual_encoding,
)
from workstation.exchange.isis import files, layouts
from workstation.exchange.isis.files import IsisRecord
from workstation.exchange.reader_base import (
    Charset,
    FormatReader,
    ParsedRecord,
    RawRecord,
    Source,
    SourceColumn,
)
from workstation.marc.record import Field

_SAMPLE = 1_000
_DOS_AS_LATIN_1 = re.compile(rb"[a-z]\xc2[\x82\x85\x8a][a-z]")
"""é, à or è of DOS, in a database that was converted to UTF-8 as if it had been Latin-1."""
_CONTROLS = re.compile("[\x00\x1d-\x1f]")


class _Database:
    def __init__(
        self, records_in: Callable[[Source], Iterator[IsisRecord]], source: Source
    ) -> None:
        rest = records_in(source)
        first = list(islice(rest, _SAMPLE))
        self.records = chain(first, rest)
        self._forced = forced = source.charset.forced
        head = b"\n".join(data for raw in first for _, data in raw.fields)
        self._is_recoded = not forced and bool(_DOS_AS_LATIN_1.search(head))
        self.usual = DOS_LATIN if self._is_recoded else forced or usual_encoding(head)
        self.sample = [self.fields(raw) for raw in first if raw.fields]

    def text(self, data: bytes) -> str:
        if self._is_recoded:
            with suppress(UnicodeError):
                data = data.decode().encode("latin-1")
        decoded = decode(data, self._forced, declared=self.usual, usual=self.usual)
        return _CONTROLS.sub(" ", resolve_references(decoded, keep=files.CARET))

    def fields(self, raw: IsisRecord) -> list[tuple[int, str]]:
        return [(tag, self.text(data)) for tag, data in raw.fields]


def members_in(source: Source) -> list[tuple[int, dict[str, str]]]:
    """Each member with their position, if the file is a database of members."""
    is_master = files.is_master(source.head)
    if not is_master and not files.is_iso(source.head):
        return []
    database = _Database(files.master_records if is_master else files.iso_records, source)
    if not layouts.holds_members(database.sample):
        return []
    return list(enumerate((layouts.member_in(database.fields(r)) for r in database.records), 1))


def _split(
    records_in: Callable[[Source], Iterator[IsisRecord]], source: Source
) -> Iterator[RawRecord]:
    database = _Database(records_in, source)
    usual, layout, remarks = database.usual, None, []
    source.charset = source.charset._replace(usual=usual)
    if not source.charset.forced and usual not in (None, UTF8):
        remarks.append(notice("file_encoding_guessed", encoding=LABELS[usual or ""]))
    if not layouts.holds_marc(database.sample):
        names = {tag: database.text(name) for tag, name in files.field_names(source.path).items()}
        layout = _layout(database.sample, names, source, remarks)
    for position, raw in enumerate(database.records, 1):
        fields = database.fields(raw)
        if layout and (dealings := layouts.dealings_in(fields, layout)):
            source.loan_fields[position] = dealings
        said = [(each.code, each.details) for each in remarks if fields]
        parcel = (raw.number, raw.leader, fields, layout, LABELS.get(usual or UTF8, usual), said)
        yield RawRecord(json.dumps(parcel, ensure_ascii=False).encode())
        remarks = [] if fields else remarks


def _layout(
    sample: list[list[tuple[int, str]]], names: dict[int, str], source: Source, said: list[Finding]
) -> layouts.Layout:
    preset = layouts.preset_for(sample)
    layout = preset or layouts.guessed_layout(sample, names)
    examples = dict(each for fields in reversed(sample) for each in fields)
    columns = [
        SourceColumn(
            str(tag), meaning if isinstance(meaning, str) else "imprint", text, names.get(tag, "")
        )
        for tag, text in sorted(examples.items())
        for meaning in [layout.get(str(tag), "")]
    ]
    chosen = source.register_columns(columns)
    if not preset and not chosen:
        title = next(tag for tag, meaning in layout.items() if meaning == "title")
        said.append(notice("isis_layout_guessed", tag=title))
    return {**layout, **chosen}


def _parse(piece: RawRecord, charset: Charset) -> ParsedRecord:
    number, leader, fields, layout, encoding, said = json.loads(piece.data)
    if not fields:
        raise InputError("isis_record_damaged", number=number)
    remarks: list[Finding] = [notice(code, **details) for code, details in said]
    if any("\ufffd" in text for _, text in fields):
        remarks.append(notice("bytes_replaced", encoding=encoding))
    if layout is not None:
        record = layouts.mapped(number, fields, layout, remarks).record
        return ParsedRecord(record.with_added(Field("001", data=str(number))), remarks)
    parsed = layouts.as_marc(fields, leader, remarks)
    if not parsed.record.fields:
        raise InputError("no_fields")
    return parsed


MASTER_READER = FormatReader(files.is_master, partial(_split, files.master_records), _parse)
ISO_READER = FormatReader(files.is_iso, partial(_split, files.iso_records), _parse)
