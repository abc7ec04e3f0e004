"""Makes an IRANMARC record of a labelled display. What has no place is kept in a note."""

from collections import deque
from collections.abc import Callable, Iterator, Mapping

from workstation.errors import Finding, InputError, notice
from workstation.exchange.charsets.detect import decode
from workstation.exchange.labelled import areas, headings
from workstation.exchange.labelled.lines import (
    LabelledLine,
    is_labelled,
    record_lengths,
    split_at_labels,
)
from workstation.exchange.labelled.spacing import with_tidy_spacing
from workstation.exchange.labelled.twins import with_twins_tied
from workstation.exchange.reader_base import (
    Charset,
    FormatReader,
    ParsedRecord,
    RawRecord,
    Source,
    check_raw_size,
    cut_at,
)
from workstation.marc.record import Field

_AreaParser = Callable[[str], list[Field]]


def _single_subfield(tag: str, indicators: str, code: str = "a") -> _AreaParser:
    """Returns a parser that puts the whole text into one subfield."""
    return lambda text: [areas.make_field(tag, indicators, (code, areas.strip_punctuation(text)))]


# The lines under one of these labels are one text.
_WRAPPED_AREAS: Mapping[str, _AreaParser] = {
    "title": areas.parse_title,
    "uniform": _single_subfield("500", "10"),
    "edition": _single_subfield("205", "  "),
    "imprint": areas.parse_imprint,
    "extent": areas.parse_extent,
    "note": areas.parse_note,
    "contents": _single_subfield("327", "1 "),
    "summary": _single_subfield("330", "  "),
    "degree": _single_subfield("328", " 0", "c"),
    "host": areas.parse_host,
}
# Each line under one of these labels is a value of its own.
_LISTED_AREAS: Mapping[str, _AreaParser] = {
    "series": areas.parse_series,
    "isbn": areas.parse_isbns,
    "issn": _single_subfield("011", "  "),
    "language": areas.parse_language,
    "other_title": _single_subfield("517", "1 "),
    "transcribed": _single_subfield("540", "0 "),
    "keyword": _single_subfield("610", "  "),
    "lc": areas.parse_lc,
    "dewey": areas.parse_dewey,
    "number": areas.parse_national_number,
}
_UNLIMITED_KINDS = ("note", "contents", "summary")


def read_display(text: str, first_line: int = 1) -> ParsedRecord:
    """Returns the record that one labelled display describes."""
    fields: list[Field] = []
    remarks: list[Finding] = []
    for entry in split_at_labels(text, first_line):
        is_one_text = entry.kind in _WRAPPED_AREAS or not entry.kind
        lines = [entry.text] if is_one_text else entry.lines
        for line in lines:
            previous = fields[-1] if fields else None
            parsed = _parse_line(entry, line, previous, remarks)
            new_fields = [with_tidy_spacing(field) for field in parsed if field.subfields]
            fields += new_fields
            if not new_fields or (entry.kind == "dewey" and areas.has_dewey_prefix(line)):
                fields.append(_labelled_note("300", entry, line))
                label = entry.label or line[:40]
                remarks.append(notice("kept_in_note", label=label, line=entry.line_number))
    if not any(field.tag == "200" for field in fields):
        raise InputError("display_without_title", line=first_line)
    record = with_twins_tied(areas.make_record(fields))
    if record.field("463"):
        # What has a host is an article, at the analytic level.
        record = record.with_leader(7, "a")
    return ParsedRecord(record, remarks)


def _parse_line(
    entry: LabelledLine, text: str, previous: Field | None, remarks: list[Finding]
) -> list[Field]:
    """Returns the fields for one value of a label, or none if it cannot be read."""
    if not entry.kind or (len(text) > areas.LONGEST_AREA and entry.kind not in _UNLIMITED_KINDS):
        return []
    if entry.kind in ("main", "added"):
        return headings.parse_names(text, remarks, previous, main=entry.kind == "main")
    if entry.kind == "subject":
        previous_subject = previous if previous and previous.tag.startswith("60") else None
        return headings.parse_national_subjects(text, remarks, previous_subject)
    if entry.kind == "status":
        return [_labelled_note("830", entry, text)]
    if entry.kind == "imprint" and areas.has_place_with_two_publishers(text):
        remarks.append(notice("check_imprint", text=text))
    parse = _WRAPPED_AREAS.get(entry.kind) or _LISTED_AREAS[entry.kind]
    return parse(text)


def _labelled_note(tag: str, entry: LabelledLine, text: str) -> Field:
    return areas.make_field(tag, "  ", ("a", f"{entry.label}: {text}" if entry.label else text))


def read_pasted(text: str) -> ParsedRecord:
    """Returns the first record of a pasted text, with a notice if more follow."""
    check_raw_size(RawRecord(text.encode(errors="replace")))
    if not is_labelled(text):
        raise InputError("nothing_to_paste")
    lines = text.splitlines()
    first_length, *other_lengths = record_lengths(lines)
    parsed = read_display("\n".join(lines[:first_length]))
    if other_lengths:
        parsed.repairs.insert(0, notice("first_record_pasted", count=len(other_lengths) + 1))
    return parsed


def _split(source: Source) -> Iterator[RawRecord]:
    """Yields the undecoded lines of each record. Only the start of a line is decoded, for its
    label.
    """
    unclaimed_lines: deque[bytes] = deque()
    charset = source.charset

    def decoded_lines() -> Iterator[str]:
        for line in cut_at(source.blocks(), b"\n" if b"\n" in source.head else b"\r"):
            unclaimed_lines.append(line)
            yield decode(line[:400], charset.forced or charset.usual).text

    first_line = 1
    for length in record_lengths(decoded_lines()):
        yield RawRecord(b"\n".join([unclaimed_lines.popleft() for _ in range(length)]), first_line)
        first_line += length


def _parse(raw: RawRecord, charset: Charset) -> ParsedRecord:
    repairs: list[Finding] = []
    parsed = read_display(charset.decode(raw.data, repairs).text, raw.line)
    return ParsedRecord(parsed.record, repairs + parsed.repairs)


def _recognises(head: bytes) -> bool:
    return is_labelled(decode(head[:20_000]).text)


READER = FormatReader(_recognises, _split, _parse)
