"""Reads the triples of a Turtle, N-Triples or RDF/XML file, and names the line of any fault."""

import re
from collections import deque
from contextlib import suppress
from pathlib import Path
from typing import IO, cast
from xml.parsers import expat

from pyoxigraph import Quad, RdfFormat, parse

from workstation.errors import InputError, block
from workstation.exchange.spreadsheets import read_text

_MOST_DEPTH, _LONGEST_ENTITY = 200, 300
_BASE = "urn:bargedan:file"


def triples(path: Path, *, xml: bool) -> list[Quad]:
    text = read_text(path)
    if xml:
        text = re.sub(r"^\s*<\?xml[^>]*\?>", lambda found: "\n" * found[0].count("\n"), text)
        _check_xml(text, path)
    found: list[Quad] = []
    try:
        found.extend(parse(text, RdfFormat.RDF_XML if xml else RdfFormat.TURTLE, base_iri=_BASE))
    except SyntaxError as error:
        line = error.lineno or _first_bad_line(text)
        raise _broken(
            path, line, error.msg.rpartition(": ")[2] if error.lineno else error.msg
        ) from None
    return found


def _broken(path: Path, line: int, said: str) -> InputError:
    return InputError(
        "broken_at",
        path=str(path),
        line=line,
        problem=block("rdf_syntax", said=" ".join(said.split())[:200]),
    )


def _first_bad_line(text: str) -> int:
    """The RDF/XML parser names no line, so it is handed one at a time until it fails."""

    class Lines:
        count, rest, waiting = 0, b"", iter(text.encode().splitlines(keepends=True))

        def read(self, size: int) -> bytes:
            if not self.rest:
                self.rest, self.count = next(self.waiting, b""), self.count + 1
            part, self.rest = self.rest[:size], self.rest[size:]
            return part

    lines = Lines()
    with suppress(SyntaxError):
        deque(parse(cast(IO[bytes], lines), RdfFormat.RDF_XML, base_iri=_BASE), 0)
    return lines.count


def _check_xml(text: str, path: Path) -> None:
    """RDF/XML often abbreviates with entities. Those that nest or lead outside are refused."""
    parser, depth = expat.ParserCreate(), 0

    def declared(name: str, _: bool, value: str | None, *__: object) -> None:
        if value is None or "&" in value or len(value) > _LONGEST_ENTITY:
            problem = block("entity_refused", name=name)
            raise InputError(
                "broken_at", path=str(path), line=parser.CurrentLineNumber, problem=problem
            )

    def step(by: int) -> None:
        nonlocal depth
        if (depth := depth + by) > _MOST_DEPTH:
            problem = block("nested_too_deep", limit=_MOST_DEPTH)
            raise InputError(
                "broken_at", path=str(path), line=parser.CurrentLineNumber, problem=problem
            )

    parser.EntityDeclHandler = declared
    parser.StartElementHandler = lambda *_: step(1)
    parser.EndElementHandler = lambda _: step(-1)
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        raise _broken(path, error.lineno, expat.ErrorString(error.code)) from None
