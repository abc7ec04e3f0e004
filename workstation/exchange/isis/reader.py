"""Reads CDS/ISIS. Encoding and layout are decided once, from the first records of a database."""

import json
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from itertools import chain, islice

from workstation.exchange.encodings import (
    DOS_LATIN,
    LABELS,
    UTF8,
    decode,
    resolve_references,
    usual_encoding,
)
from workstation.exchange.isis import files, layouts
from workstation.exchange.isis.files import Raw
from workstation.exchange.reading import Charset, Column, Parsed, Piece, Reader, Source
from workstation.findings import Finding, Unusable, notice
from workstation.marc.record import Field

_SAMPLE = 1_000
_DOS_AS_LATIN_1 = re.compile(rb"[a-z]\xc2[\x82\x85\x8a][a-z]")
"""é, à or è of DOS, in a database that was converted to UTF-8 as if it had been Latin-1."""
_CONTROLS = re.compile("[\x00\x1d-\x1f]")


def _split(records_in: Callable[[Source], Iterator[Raw]], source: Source) -> Iterator[Piece]:
    records = records_in(source)
    first = list(islice(records, _SAMPLE))
    forced = source.charset.forced
    head = b"\n".join(data for raw in first for _, data in raw.fields)
    is_recoded = not forced and bool(_DOS_AS_LATIN_1.search(head))
    usual = DOS_LATIN if is_recoded else forced or usual_encoding(head)

    source.charset = source.charset._replace(usual=usual)

    def text(data: bytes) -> str:
        if is_recoded:
            with suppress(UnicodeError):
                data = data.decode().encode("latin-1")
        decoded = decode(data, forced, declared=usual, usual=usual)
        return _CONTROLS.sub(" ", resolve_references(decoded, but=files.CARET))

    sample = [[(tag, text(data)) for tag, data in raw.fields] for raw in first if raw.fields]
    layout, remarks = None, []
    if not forced and usual not in (None, UTF8):
        remarks.append(notice("file_encoding_guessed", encoding=LABELS[usual or ""]))
    if not layouts.holds_marc(sample):
        names = {tag: text(name) for tag, name in files.field_names(source.path).items()}
        layout = _layout(sample, names, source, remarks)
    for raw in chain(first, records):
        fields = [(tag, text(data)) for tag, data in raw.fields]
        said = [(each.code, each.details) for each in remarks if fields]
        parcel = (raw.number, raw.leader, fields, layout, LABELS.get(usual or UTF8, usual), said)
        yield Piece(json.dumps(parcel, ensure_ascii=False).encode())
        remarks = [] if fields else remarks


def _layout(
    sample: list[list[tuple[int, str]]], names: dict[int, str], source: Source, said: list[Finding]
) -> layouts.Layout:
    preset = layouts.preset_for(sample)
    layout = preset or layouts.guessed_layout(sample, names)
    examples = dict(each for fields in reversed(sample) for each in fields)
    columns = [
        Column(
            str(tag), meaning if isinstance(meaning, str) else "imprint", text, names.get(tag, "")
        )
        for tag, text in sorted(examples.items())
        for meaning in [layout.get(str(tag), "")]
    ]
    chosen = source.chosen_meanings(columns)
    if not preset and not chosen:
        title = next(tag for tag, meaning in layout.items() if meaning == "title")
        said.append(notice("isis_layout_guessed", tag=title))
    elif preset and "" in preset.values():
        said.append(notice("isis_loans_not_opened"))
    return {**layout, **chosen}


def _parse(piece: Piece, charset: Charset) -> Parsed:
    number, leader, fields, layout, encoding, said = json.loads(piece.data)
    if not fields:
        raise Unusable("isis_record_damaged", number=number)
    remarks: list[Finding] = [notice(code, **details) for code, details in said]
    if any("\ufffd" in text for _, text in fields):
        remarks.append(notice("bytes_replaced", encoding=encoding))
    if layout is not None:
        record = layouts.mapped(fields, layout, remarks).record
        return Parsed(record.with_added(Field("001", data=str(number))), remarks)
    parsed = layouts.as_marc(fields, leader, remarks)
    if not parsed.record.fields:
        raise Unusable("no_fields")
    return parsed


MASTER_READER = Reader(files.is_master, partial(_split, files.master_records), _parse)
ISO_READER = Reader(files.is_iso, partial(_split, files.iso_records), _parse)
