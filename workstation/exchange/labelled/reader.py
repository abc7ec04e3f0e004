"""Makes an IRANMARC record of a labelled display. What has no place is kept in a note."""

from collections import deque
from collections.abc import Callable, Iterator, Mapping

from workstation.errors import Finding, InputError, notice
from workstation.exchange.charsets.detect import decode
from workstation.exchange.labelled import areas, headings
from workstation.exchange.labelled.lines import (
    LabelledLine,
    entries_in,
    is_labelled,
    record_lengths,
)
from workstation.exchange.reader_base import (
    Charset,
    FormatReader,
    ParsedRecord,
    RawRecord,
    Source,
    check_piece,
    cut_at,
)
from workstation.marc.record import Field

_Read = Callable[[str], list[Field]]


def _whole(tag: str, indicators: str, code: str = "a") -> _Read:
    return lambda text: [areas.field(tag, indicators, (code, areas.plain(text)))]


_WRAPPED: Mapping[str, _Read] = {
    "title": areas.title,
    "uniform": _whole("500", "10"),
    "edition": _whole("205", "  "),
    "imprint": areas.imprint,
    "extent": areas.extent,
    "note": areas.note,
    "contents": _whole("327", "1 "),
    "summary": _whole("330", "  "),
    "degree": _whole("328", " 0", "c"),
    "host": areas.host,
}
_LISTED: Mapping[str, _Read] = {
    "series": areas.series,
    "isbn": areas.isbns,
    "issn": _whole("011", "  "),
    "language": areas.language,
    "other_title": _whole("517", "1 "),
    "transcribed": _whole("540", "0 "),
    "keyword": _whole("610", "  "),
    "lc": areas.lc,
    "dewey": areas.dewey,
    "number": areas.national_number,
}
_PROSE = ("note", "contents", "summary")


def read_display(text: str, first_line: int = 1) -> ParsedRecord:
    fields: list[Field] = []
    remarks: list[Finding] = []
    for entry in entries_in(text, first_line):
        for line in [entry.text] if entry.name in _WRAPPED or not entry.name else entry.lines:
            found = [each for each in _fields(entry, line, fields, remarks) if each.subfields]
            fields += found
            if not found or (entry.name == "dewey" and areas.has_prefix(line)):
                fields.append(_labelled_note("300", entry, line))
                remarks.append(
                    notice("kept_in_note", label=entry.label or line[:40], line=entry.line)
                )
    if not any(each.tag == "200" for each in fields):
        raise InputError("display_without_title", line=first_line)
    record = areas.in_order(fields)
    return ParsedRecord(record.with_leader(7, "a") if record.field("463") else record, remarks)


def _fields(
    entry: LabelledLine, text: str, above: list[Field], remarks: list[Finding]
) -> list[Field]:
    if not entry.name or (len(text) > areas.LONGEST_AREA and entry.name not in _PROSE):
        return []
    last = above[-1] if above else None
    if entry.name in ("main", "added"):
        return headings.names(text, remarks, last, main=entry.name == "main")
    if entry.name == "subject":
        return headings.subjects(text, remarks, last if last and last.tag[:2] == "60" else None)
    if entry.name == "status":
        return [_labelled_note("830", entry, text)]
    return (_WRAPPED.get(entry.name) or _LISTED[entry.name])(text)


def _labelled_note(tag: str, entry: LabelledLine, text: str) -> Field:
    return areas.field(tag, "  ", ("a", f"{entry.label}: {text}" if entry.label else text))


def read_pasted(text: str) -> ParsedRecord:
    """The first record of the text."""
    check_piece(RawRecord(text.encode(errors="replace")))
    if not is_labelled(text):
        raise InputError("nothing_to_paste")
    lines = text.splitlines()
    first, *others = record_lengths(lines)
    parsed = read_display("\n".join(lines[:first]))
    if others:
        parsed.repairs.insert(0, notice("first_record_pasted", count=len(others) + 1))
    return parsed


def _split(source: Source) -> Iterator[RawRecord]:
    waiting: deque[bytes] = deque()
    charset = source.charset

    def lines() -> Iterator[str]:
        for line in cut_at(source.blocks(), b"\n" if b"\n" in source.head else b"\r"):
            waiting.append(line)
            yield decode(line[:400], charset.forced or charset.usual).text

    first = 1
    for length in record_lengths(lines()):
        yield RawRecord(b"\n".join([waiting.popleft() for _ in range(length)]), first)
        first += length


def _parse(piece: RawRecord, charset: Charset) -> ParsedRecord:
    repairs: list[Finding] = []
    record, remarks, _ = read_display(charset.decode(piece.data, repairs).text, piece.line)
    return ParsedRecord(record, repairs + remarks)


def _recognises(head: bytes) -> bool:
    return is_labelled(decode(head[:20_000]).text)


READER = FormatReader(_recognises, _split, _parse)
