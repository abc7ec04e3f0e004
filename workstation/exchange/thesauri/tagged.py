"""Tagged text: a term on a line, then lines such as `BT a term`, in English or Persian symbols."""

import re
from pathlib import Path

from workstation.errors import Finding, InputError, block
from workstation.exchange.spreadsheets import read_text
from workstation.exchange.thesauri.reader_base import ParsedThesaurus, entries, tag_of
from workstation.text.direction import strip_controls
from workstation.thesaurus.builder import ThesaurusBuilder
from workstation.thesaurus.graph import ConceptGraph
from workstation.thesaurus.statements import NOTES, Statement

_DEFINITION = re.compile(r"#\s*relation:\s*(.+?)\s*/\s*(.+)")
_LONGEST_SYMBOL = 5
"""In words."""


def _tagged(builder: ThesaurusBuilder, line: str, *, is_indented: bool) -> Statement | None:
    """At the margin a word could open a term, so there a symbol needs its capitals or a colon.

    A backslash before a term keeps it from being read as anything else.
    """
    if line.startswith("\\"):
        return None
    for gap in reversed(list(re.finditer(r"\s*[:\t]\s*|\s+", line))[:_LONGEST_SYMBOL]):
        head, text = line[: gap.start()], line[gap.end() :]
        is_marked = bool(gap[0].strip(" ")) or head.partition("@")[0].isupper() or "." in head
        if (
            (is_marked or is_indented or "برید" in head)
            and text
            and (found := builder.symbol(head))
        ):
            return Statement(found[0], text, found[1])
    return None


def read(path: Path, language: str) -> ParsedThesaurus:
    builder, term = ThesaurusBuilder(path.stem, str(path)), ""
    said: list[tuple[str, Statement | None, int]] = []
    lines = re.split(r"\r\n|\r|\n", strip_controls(read_text(path)))
    margin = min((len(line) - len(line.lstrip()) for line in lines if line.strip()), default=0)
    for number, line in enumerate(lines, 1):
        text, is_indented = line.strip(), line[margin : margin + 1].isspace()
        if defined := _DEFINITION.fullmatch(text):
            builder.define(defined[1], defined[2])
        if not text or text.startswith("#"):
            continue
        statement, last = (
            _tagged(builder, text, is_indented=is_indented),
            said[-1][1] if said else None,
        )
        if not statement and not is_indented:
            term = text.removeprefix("\\")
            said.append((term, None, number))
        elif statement and term:
            said.append((term, statement, number))
        elif not last or re.match(r"[A-Z]{2,6}\s*:|(?:\w\.)+\w+\s*:", text):
            problem = block("symbol_unknown", text=text[:40]) if term else block("term_first")
            raise InputError("broken_at", path=str(path), line=number, problem=problem)
        elif last.symbol in NOTES:
            said[-1] = term, last._replace(text=f"{last.text} {text}"), said[-1][2]
        else:
            said.append((term, last._replace(text=text), number))
    if not any(statement for _, statement, _ in said) and any(len(t) > 120 for t, _, _ in said):
        raise InputError("no_concepts", path=str(path))
    for place, (term, statement, number) in enumerate(said):
        following = said[place + 1][1] if place + 1 < len(said) else None
        if statement or not following:
            builder.take(term, statement, number)
    return ParsedThesaurus(builder.graph(language))


def write(graph: ConceptGraph, warnings: list[Finding]) -> bytes:
    probe = ThesaurusBuilder("", "")
    lines = [f"# relation: {symbol} / {back}" for symbol, back in graph.thesaurus.relations]
    for concept, said in entries(graph, warnings):
        term = " ".join(concept.descriptor.split())
        is_misleading = term[0] in "#\\" or _tagged(probe, term, is_indented=False)
        lines += ["\\" * bool(is_misleading) + term]
        lines += [*(f"    {tag_of(each)}: {' '.join(each.text.split())}" for each in said), ""]
    return "\n".join(lines).encode()
