"""The only module that imports pymarc, which lays out the files that Bargedan writes.

Reading is done elsewhere: pymarc stops at the first damaged record and guesses no encodings.
"""

from collections.abc import Callable, Mapping
from xml.etree import ElementTree

import pymarc
from pymarc import marc8_mapping

from workstation.marc.record import Field, Record


def marc8_tables() -> Mapping[int, Mapping[int, tuple[int, int]]]:
    """Returns for each character set the code point of each byte, and whether it combines."""
    return marc8_mapping.CODESETS


def as_iso2709(record: Record, encode: Callable[[str], bytes]) -> bytes:
    """Lays out a record in ISO 2709, with its text encoded by `encode`."""
    target = _empty_pymarc_record(record)
    target.fields = [_EncodedField(field.tag, encode(field.body())) for field in record.fields]
    return bytes(target.as_marc())


def as_xml(record: Record) -> str:
    """Returns a record as an indented MARCXML element."""
    target = _empty_pymarc_record(record)
    target.fields = [_to_pymarc_field(field) for field in record.fields]
    node = pymarc.record_to_xml_node(target)
    ElementTree.indent(node, level=1)
    return ElementTree.tostring(node, encoding="unicode")


def _empty_pymarc_record(record: Record) -> pymarc.Record:
    # The constructor would write MARC 21's values over the leader, and so would `to_unicode`.
    target = pymarc.Record(to_unicode=False)
    target.leader = pymarc.Leader(record.leader)
    return target


def _to_pymarc_field(field: Field) -> pymarc.Field:
    target = pymarc.Field(field.tag)
    target.control_field = field.is_control
    if field.is_control:
        target.data = field.data
    else:
        target.indicators = pymarc.Indicators(*field.indicators)
        target.subfields = [pymarc.Subfield(*subfield) for subfield in field.subfields]
    return target


class _EncodedField(pymarc.RawField):
    """A field that pymarc writes as the bytes that it was given."""

    def __init__(self, tag: str, body: bytes) -> None:
        super().__init__(tag)
        self._body = body

    def as_marc(self, encoding: str | None = None) -> bytes:
        return self._body + b"\x1e"
