"""Spreadsheets: a column for each symbol, or three columns of term, relation and value."""

import re
from pathlib import Path

from workstation.errors import BargedanError, Finding, InputError, block, notice
from workstation.exchange.spreadsheets import as_csv, read_sheets, unguarded
from workstation.exchange.thesauri.reader_base import ParsedThesaurus, entries, tag_of
from workstation.text.folding import compact
from workstation.thesaurus.builder import ThesaurusBuilder
from workstation.thesaurus.graph import ConceptGraph
from workstation.thesaurus.statements import NOTES, Statement

_TERM = {*map(compact, ("term", "descriptor", "prefLabel", "اصطلاح", "توصیفگر", "اصطلاح مرجح"))}
_RELATION = {*map(compact, ("relation", "symbol", "رابطه", "نوع رابطه"))}
_DEFINITION = "relation:"


def _term_column(cells: list[str]) -> int | None:
    return next((place for place, cell in enumerate(cells) if compact(cell[:40]) in _TERM), None)


def recognises(path: Path) -> bool:
    if path.suffix.lower() in (".csv", ".tsv"):
        return True
    try:
        rows = read_sheets(path)[0].rows[:10]
    except BargedanError:
        return False
    return any(len(cells) > 1 and _term_column(cells) is not None for _, cells in rows)


def read(path: Path, language: str) -> ParsedThesaurus:
    builder, warnings = ThesaurusBuilder(path.stem, str(path)), []
    for sheet in read_sheets(path):
        start = next((i for i, r in enumerate(sheet.rows) if _term_column(r[1]) is not None), None)
        if start is None:
            continue
        header = sheet.rows[start][1]
        own = _term_column(header) or 0
        relation = next((i for i, name in enumerate(header) if compact(name) in _RELATION), None)
        ignored = [
            name for i, name in enumerate(header) if name and i != own and not builder.symbol(name)
        ]
        warnings += [notice("column_ignored", name=name) for name in ignored if relation is None]
        for number, cells in sheet.rows[start + 1 :]:
            if not compact("".join(cells)):
                continue
            cells = [unguarded(cell) for cell in cells] + [""] * (len(header) + 1)
            if relation is None:
                said = _across(builder, header, cells, own)
            elif cells[relation] == _DEFINITION:
                builder.define(cells[own], cells[relation + 1])
                continue
            elif cells[relation] and not builder.symbol(cells[relation]):
                problem = block("symbol_unknown", text=cells[relation][:40])
                raise InputError("broken_at", path=str(path), line=number, problem=problem)
            else:
                found = builder.symbol(cells[relation])
                said = [Statement(found[0], cells[relation + 1], found[1])] if found else []
            if not said:
                builder.take(cells[own], None, number)
            for statement in said:
                builder.take(cells[own], statement, number)
    return ParsedThesaurus(builder.graph(language), warnings)


def _across(
    builder: ThesaurusBuilder, header: list[str], cells: list[str], own: int
) -> list[Statement]:
    """A cell can hold several terms, parted by bars or semicolons."""
    return [
        Statement(found[0], text, found[1])
        for place, name in enumerate(header)
        if place != own and (found := builder.symbol(name))
        for text in ([cells[place]] if found[0] in NOTES else re.split("[|;؛]", cells[place]))
        if text.strip()
    ]


def write(graph: ConceptGraph, warnings: list[Finding]) -> bytes:
    """Text that a spreadsheet would take for a formula gets an apostrophe before it."""
    rows = [("term", "relation", "value")]
    rows += [(symbol, _DEFINITION, back) for symbol, back in graph.thesaurus.relations]
    for concept, said in entries(graph, warnings):
        own = [(concept.descriptor, tag_of(each), each.text) for each in said]
        rows += own or [(concept.descriptor, "", "")]
    return as_csv([[cell.strip() for cell in row] for row in rows]).encode("utf-8-sig")
