"""Reads the triples of a Turtle, N-Triples or RDF/XML file, and names the line of any fault."""

import re
from contextlib import suppress
from pathlib import Path
from typing import IO, cast
from xml.parsers import expat

from pyoxigraph import Quad, RdfFormat, parse

from workstation.errors import InputError, block
from workstation.exchange.spreadsheets import read_text

_MOST_DEPTH = 200
_LONGEST_ENTITY = 300
_BASE_IRI = "urn:bargedan:file"


def read_triples(path: Path, *, xml: bool) -> list[Quad]:
    """Reads RDF/XML if `xml` is set, and otherwise Turtle, of which N-Triples is a subset."""
    text = read_text(path)
    if xml:
        # The text is decoded already, so the declaration goes. Its lines stay, for their numbers.
        text = re.sub(r"^\s*<\?xml[^>]*\?>", lambda match: "\n" * match[0].count("\n"), text)
        _check_xml(text, path)
    try:
        return list(parse(text, RdfFormat.RDF_XML if xml else RdfFormat.TURTLE, base_iri=_BASE_IRI))
    except SyntaxError as error:
        if error.lineno:
            _, _, message = error.msg.rpartition(": ")
            raise _syntax_error(path, error.lineno, message) from None
        raise _syntax_error(path, _first_bad_line(text), error.msg) from None


def _syntax_error(path: Path, line: int, message: str) -> InputError:
    return InputError(
        "broken_at",
        path=str(path),
        line=line,
        problem=block("rdf_syntax", said=" ".join(message.split())[:200]),
    )


class _LineByLineStream:
    """A stream that never gives more than one line at once, and counts the lines."""

    def __init__(self, text: str) -> None:
        self.line_number = 0
        self._lines = iter(text.encode().splitlines(keepends=True))
        self._rest_of_line = b""

    def read(self, size: int) -> bytes:
        if not self._rest_of_line:
            self._rest_of_line = next(self._lines, b"")
            self.line_number += 1
        part = self._rest_of_line[:size]
        self._rest_of_line = self._rest_of_line[size:]
        return part


def _first_bad_line(text: str) -> int:
    """Returns the line at which RDF/XML fails to parse, since its parser names none."""
    stream = _LineByLineStream(text)
    with suppress(SyntaxError):
        for _ in parse(cast(IO[bytes], stream), RdfFormat.RDF_XML, base_iri=_BASE_IRI):
            pass
    return stream.line_number


def _check_xml(text: str, path: Path) -> None:
    """Refuses XML that is malformed, is nested too deep, or has a dangerous entity.

    RDF/XML often abbreviates with entities. Those that nest or lead outside are refused.
    """
    parser = expat.ParserCreate()
    depth = 0

    def check_entity(name: str, _: bool, value: str | None, *__: object) -> None:
        if value is None or "&" in value or len(value) > _LONGEST_ENTITY:
            problem = block("entity_refused", name=name)
            raise InputError(
                "broken_at", path=str(path), line=parser.CurrentLineNumber, problem=problem
            )

    def change_depth(change: int) -> None:
        nonlocal depth
        depth += change
        if depth > _MOST_DEPTH:
            problem = block("nested_too_deep", limit=_MOST_DEPTH)
            raise InputError(
                "broken_at", path=str(path), line=parser.CurrentLineNumber, problem=problem
            )

    parser.EntityDeclHandler = check_entity
    parser.StartElementHandler = lambda *_: change_depth(1)
    parser.EndElementHandler = lambda _: change_depth(-1)
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        raise _syntax_error(path, error.lineno, expat.ErrorString(error.code)) from None
