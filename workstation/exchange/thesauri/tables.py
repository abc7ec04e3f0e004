"""Spreadsheets: a column for each symbol, or three columns of term, relation and value."""

import re
from pathlib import Path

from workstation.errors import BargedanError, Finding, InputError, block, notice
from workstation.exchange.spreadsheets import as_csv, read_sheets, unguarded
from workstation.exchange.thesauri.reader_base import (
    ParsedThesaurus,
    concepts_with_statements,
    tag_of,
)
from workstation.text.folding import compact
from workstation.thesaurus.builder import ThesaurusBuilder
from workstation.thesaurus.graph import ConceptGraph
from workstation.thesaurus.statements import NOTES, Statement

_TERM_HEADERS = {
    *map(compact, ("term", "descriptor", "prefLabel", "اصطلاح", "توصیفگر", "اصطلاح مرجح"))
}
_RELATION_HEADERS = {*map(compact, ("relation", "symbol", "رابطه", "نوع رابطه"))}
_DEFINITION = "relation:"


def _term_column(cells: list[str]) -> int | None:
    return next(
        (index for index, cell in enumerate(cells) if compact(cell[:40]) in _TERM_HEADERS), None
    )


def recognises(path: Path) -> bool:
    """Checks whether a file is a table, by its ending or by a column of terms near its top."""
    if path.suffix.lower() in (".csv", ".tsv"):
        return True
    try:
        rows = read_sheets(path)[0].rows[:10]
    except BargedanError:
        return False
    return any(len(cells) > 1 and _term_column(cells) is not None for _, cells in rows)


def read(path: Path, language: str) -> ParsedThesaurus:
    """Reads each sheet that has a column of terms."""
    builder = ThesaurusBuilder(path.stem, str(path))
    warnings = []
    for sheet in read_sheets(path):
        for index, (_, cells) in enumerate(sheet.rows):
            term_column = _term_column(cells)
            if term_column is not None:
                warnings += _read_table(builder, path, sheet.rows[index:], term_column)
                break
    return ParsedThesaurus(builder.graph(language), warnings)


def _read_table(
    builder: ThesaurusBuilder, path: Path, table: list[tuple[int, list[str]]], term_column: int
) -> list[Finding]:
    """Reads a header and the rows below it, and returns a warning for each column it ignores."""
    (_, header), *rows = table
    relation_column = next(
        (index for index, name in enumerate(header) if compact(name) in _RELATION_HEADERS), None
    )
    warnings = []
    if relation_column is None:
        for index, name in enumerate(header):
            if name and index != term_column and not builder.parse_symbol(name):
                warnings.append(notice("column_ignored", name=name))
    for number, cells in rows:
        if not compact("".join(cells)):
            continue
        cells = [unguarded(cell) for cell in cells] + [""] * (len(header) + 1)
        term = cells[term_column]
        if relation_column is None:
            statements = _statements_by_column(builder, header, cells, term_column)
        else:
            relation = cells[relation_column]
            value = cells[relation_column + 1]
            if relation == _DEFINITION:
                builder.define_relation(term, value)
                continue
            if tag := builder.parse_symbol(relation):
                symbol, language = tag
                statements = [Statement(symbol, value, language)]
            elif relation:
                problem = block("symbol_unknown", text=relation[:40])
                raise InputError("broken_at", path=str(path), line=number, problem=problem)
            else:
                statements = []
        if not statements:
            builder.add_statement(term, None, number)
        for statement in statements:
            builder.add_statement(term, statement, number)
    return warnings


def _statements_by_column(
    builder: ThesaurusBuilder, header: list[str], cells: list[str], term_column: int
) -> list[Statement]:
    """Returns what a row says in the columns that are headed by a symbol.

    A cell can hold several terms, separated by bars or semicolons.
    """
    statements = []
    for index, name in enumerate(header):
        if index != term_column and (tag := builder.parse_symbol(name)):
            symbol, language = tag
            texts = [cells[index]] if symbol in NOTES else re.split("[|;؛]", cells[index])
            statements += [Statement(symbol, text, language) for text in texts if text.strip()]
    return statements


def write(graph: ConceptGraph, warnings: list[Finding]) -> bytes:
    """Returns a CSV file of three columns.

    Text that a spreadsheet would take for a formula gets an apostrophe before it.
    """
    rows = [("term", "relation", "value")]
    rows += [(symbol, _DEFINITION, reciprocal) for symbol, reciprocal in graph.thesaurus.relations]
    for concept, statements in concepts_with_statements(graph, warnings):
        concept_rows = [
            (concept.descriptor, tag_of(statement), statement.text) for statement in statements
        ]
        rows += concept_rows or [(concept.descriptor, "", "")]
    return as_csv([[cell.strip() for cell in row] for row in rows]).encode("utf-8-sig")
