"""Tagged text: a term on a line, then lines such as `BT a term`, in English or Persian symbols."""

import re
from pathlib import Path
from typing import NamedTuple

from workstation.errors import Finding, InputError, block
from workstation.exchange.spreadsheets import read_text
from workstation.exchange.thesauri.reader_base import (
    ParsedThesaurus,
    concepts_with_statements,
    tag_of,
)
from workstation.text.direction import strip_controls
from workstation.thesaurus.builder import ThesaurusBuilder
from workstation.thesaurus.graph import ConceptGraph
from workstation.thesaurus.statements import NOTES, Statement

# "# relation: CAUSE / EFFECT"
_DEFINITION = re.compile(r"\# \s* relation: \s* (.+?) \s* / \s* (.+)", re.VERBOSE)
# "XYZ:" or "ا.ع:", which can only be meant as a symbol.
_LOOKS_LIKE_SYMBOL = re.compile(r"[A-Z]{2,6} \s* : | (?:\w\.)+ \w+ \s* :", re.VERBOSE)
_LONGEST_BARE_TERM = 120
"""A file with a longer line and no statement at all is prose, not a list of terms."""
_LONGEST_SYMBOL = 5
"""In words."""


class _Line(NamedTuple):
    """A line that names a term, or one that makes a statement about it."""

    term: str
    statement: Statement | None
    number: int


def _as_statement(builder: ThesaurusBuilder, line: str, *, is_indented: bool) -> Statement | None:
    """Returns the statement on a line, or None if the line does not open with a symbol.

    At the margin a word could open a term, so there a symbol needs its capitals or a colon.
    A backslash before a term keeps it from being read as anything else.
    """
    if line.startswith("\\"):
        return None
    gaps = list(re.finditer(r"\s*[:\t]\s*|\s+", line))
    for gap in reversed(gaps[:_LONGEST_SYMBOL]):
        head = line[: gap.start()]
        text = line[gap.end() :]
        is_marked = bool(gap[0].strip(" ")) or head.partition("@")[0].isupper() or "." in head
        may_be_symbol = is_marked or is_indented or "برید" in head
        if may_be_symbol and text and (tag := builder.parse_symbol(head)):
            symbol, language = tag
            return Statement(symbol, text, language)
    return None


def read(path: Path, language: str) -> ParsedThesaurus:
    """Reads a thesaurus in tagged text, or a plain list of terms."""
    builder = ThesaurusBuilder(path.stem, str(path))
    lines = _parse_lines(builder, path)
    has_statements = any(line.statement for line in lines)
    if not has_statements and any(len(line.term) > _LONGEST_BARE_TERM for line in lines):
        raise InputError("no_concepts", path=str(path))
    for index, line in enumerate(lines):
        statement_follows = index + 1 < len(lines) and lines[index + 1].statement
        if line.statement or not statement_follows:
            builder.add_statement(line.term, line.statement, line.number)
    return ParsedThesaurus(builder.graph(language))


def _parse_lines(builder: ThesaurusBuilder, path: Path) -> list[_Line]:
    """Returns the terms and statements of a file, and defines its relations in the builder.

    An indented line without a symbol continues a note, or repeats any other symbol.
    """
    term = ""
    parsed: list[_Line] = []
    lines = re.split(r"\r\n|\r|\n", strip_controls(read_text(path)))
    margin = min((len(line) - len(line.lstrip()) for line in lines if line.strip()), default=0)
    for number, line in enumerate(lines, 1):
        text = line.strip()
        is_indented = line[margin : margin + 1].isspace()
        if definition := _DEFINITION.fullmatch(text):
            symbol, reciprocal = definition.groups()
            builder.define_relation(symbol, reciprocal)
        if not text or text.startswith("#"):
            continue
        statement = _as_statement(builder, text, is_indented=is_indented)
        previous = parsed[-1].statement if parsed else None
        if not statement and not is_indented:
            term = text.removeprefix("\\")
            parsed.append(_Line(term, None, number))
        elif statement and term:
            parsed.append(_Line(term, statement, number))
        elif not previous or _LOOKS_LIKE_SYMBOL.match(text):
            problem = block("symbol_unknown", text=text[:40]) if term else block("term_first")
            raise InputError("broken_at", path=str(path), line=number, problem=problem)
        elif previous.symbol in NOTES:
            longer_note = previous._replace(text=f"{previous.text} {text}")
            parsed[-1] = parsed[-1]._replace(statement=longer_note)
        else:
            parsed.append(_Line(term, previous._replace(text=text), number))
    return parsed


def write(graph: ConceptGraph, warnings: list[Finding]) -> bytes:
    """Returns tagged text. A term that could be read as something else gets a backslash."""
    probe = ThesaurusBuilder("", "")
    lines = [
        f"# relation: {symbol} / {reciprocal}" for symbol, reciprocal in graph.thesaurus.relations
    ]
    for concept, statements in concepts_with_statements(graph, warnings):
        term = " ".join(concept.descriptor.split())
        is_misleading = term[0] in "#\\" or _as_statement(probe, term, is_indented=False)
        lines.append(f"\\{term}" if is_misleading else term)
        for statement in statements:
            lines.append(f"    {tag_of(statement)}: {' '.join(statement.text.split())}")
        lines.append("")
    return "\n".join(lines).encode()
