"""MARCXML. Each record is cut out and parsed alone, so a broken one costs no other."""

import re
from collections.abc import Iterator
from contextlib import suppress
from xml.etree.ElementTree import Element, ParseError

from defusedxml.ElementTree import fromstring

from workstation.errors import Finding, InputError, notice
from workstation.exchange.charsets.detect import MARC8, UTF8, Encoder, encoding_named
from workstation.exchange.reader_base import (
    MOST_RECORD_BYTES,
    Charset,
    FormatReader,
    ParsedRecord,
    RawRecord,
    Source,
)
from workstation.exchange.repairs import assemble, mend_field
from workstation.marc.record import SUBFIELD_START, Field, Record

MOST_DEPTH = 32

_PREFIX = rb"(?:[\w.-]{1,40}:)?"
_BOUNDARY = re.compile(
    rb"<!--.*?(?:-->|\Z)|<!\[CDATA\[.*?(?:\]\]>|\Z)|<(?P<close>/)?%srecord(?:\s[^<>]*)?>" % _PREFIX,
    re.DOTALL,
)
_HAS_FIELDS = re.compile(rb"<%s(?:leader|controlfield|datafield)\b" % _PREFIX)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
_MARKUP = re.compile(
    r"(<!\[CDATA\[.*?(?:\]\]>|\Z))|(</?)[\w.-]+:|\s[\w.-]+:[\w.-]+=(?:\"[^\"<]*\"|'[^'<]*')(?=[^<>]*>)",
    re.DOTALL,
)
_ILLEGAL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_BARE_AMPERSAND = re.compile(r"&(?!(?:amp|lt|gt|quot|apos|#\d+|#x[0-9A-Fa-f]+);)")


def _recognises(head: bytes) -> bool:
    return head.lstrip().startswith(b"<")


def _split(source: Source) -> Iterator[RawRecord]:
    if b"<!ENTITY" in source.head:
        raise InputError("xml_entities")
    if declared := _DECLARED.match(source.head):
        with suppress(InputError):
            name = encoding_named(declared[1].decode())
            source.charset = source.charset._replace(declared=None if "utf" in name else name)
    pending, line = b"", 1
    for block in source.blocks():
        pending += block
        start = 0
        for boundary in _BOUNDARY.finditer(pending):
            if boundary[0].startswith(b"<!"):
                continue
            content = pending[start : boundary.start()]
            # Only runs with fields count, which passes over the wrappers of SRU and OAI-PMH.
            if _HAS_FIELDS.search(content):
                yield RawRecord(content, line)
            line += pending.count(b"\n", start, boundary.end())
            start = boundary.end()
        pending = pending[start:]
        if len(pending) > 2 * MOST_RECORD_BYTES:
            raise InputError("xml_record_too_large", line=line, megabytes=MOST_RECORD_BYTES >> 20)
    if _HAS_FIELDS.search(re.sub(rb"(?s)<!--.*?-->", b"", pending)):
        # The file ends inside a record. An unclosed tag makes sure that it is reported.
        yield RawRecord(pending + b"<cut>", line)


def _parse(piece: RawRecord, charset: Charset) -> ParsedRecord:
    repairs: list[Finding] = []
    text = charset.decode(piece.data, repairs).text
    # The namespace prefixes were declared outside the piece.
    text = _MARKUP.sub(lambda found: found[1] or found[2] or "", text)
    root = _tree(f"<record>{text}</record>", piece.line, repairs)
    _check_depth(root)
    fields = [
        _field(element, repairs)
        for element in root.iter()
        if _name(element) in ("controlfield", "datafield")
    ]
    leader = next((e.text or "" for e in root.iter() if _name(e) == "leader"), "")
    return ParsedRecord(assemble(leader.strip("\r\n\t"), fields, repairs), repairs)


def _tree(xml: str, first_line: int, repairs: list[Finding]) -> Element:
    with suppress(ParseError):
        return fromstring(xml)
    try:
        root = fromstring(_BARE_AMPERSAND.sub("&amp;", _ILLEGAL.sub(" ", xml)))
    except ParseError as error:
        raise InputError("xml_malformed", line=first_line + error.position[0] - 1) from error
    repairs.append(notice("xml_repaired"))
    return root


def _check_depth(root: Element) -> None:
    level = [root]
    for _ in range(MOST_DEPTH):
        level = [child for element in level for child in element]
        if not level:
            return
    raise InputError("xml_too_deep", limit=MOST_DEPTH)


def _name(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _field(element: Element, repairs: list[Finding]) -> Field:
    tag = element.get("tag", "").strip()
    text = "".join(element.itertext())
    if _name(element) == "controlfield":
        return mend_field(tag, text if tag < "010" else f"  {SUBFIELD_START}a{text}", repairs)
    indicators = "".join((element.get(name) or " ")[0] for name in ("ind1", "ind2"))
    subfields = [(e.get("code") or " ")[0] + "".join(e.itertext()) for e in element]
    if not subfields and text.strip():
        subfields = [f" {text}"]
    return mend_field(tag, SUBFIELD_START.join([indicators, *subfields]), repairs)


READER = FormatReader(_recognises, _split, _parse)


def opening(encoding: str) -> bytes:
    if encoding == MARC8:
        raise InputError("xml_in_marc8")
    name = "UTF-8" if encoding == UTF8 else "windows-1256"
    declaration = f'<?xml version="1.0" encoding="{name}"?>'
    return f'{declaration}\n<collection xmlns="http://www.loc.gov/MARC21/slim">\n'.encode()


CLOSING = b"</collection>\n"


def write(record: Record, encode: Encoder, notices: list[Finding]) -> bytes:
    from workstation.exchange.pymarc_adapter import as_xml

    xml, illegal = _ILLEGAL.subn("\ufffd", as_xml(record))
    if illegal:
        notices.append(notice("xml_characters_replaced", count=illegal))
    # A parser would turn a bare carriage return into a line feed.
    return f"  {xml}\n".replace("\r", "&#13;").encode(encode.encoding, "xmlcharrefreplace")
