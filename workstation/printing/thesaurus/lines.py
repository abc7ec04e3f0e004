"""The displays that are made of lines. Their words follow the language of the thesaurus."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from enum import StrEnum
from typing import NamedTuple

from workstation.errors import InputError
from workstation.i18n import in_script, is_jalali
from workstation.printing.thesaurus.outline import OutlinePosition, outline
from workstation.subjects.concepts import (
    CANDIDATE,
    COMPOUND,
    HIDDEN,
    SHELVES,
    WITHDRAWN,
    Concept,
    term_key,
)
from workstation.text.days import format_day
from workstation.text.digits import numeral, persian_digits
from workstation.text.filing import FilingOrder, filing_key
from workstation.text.folding import fold
from workstation.thesaurus.editions import Supplement
from workstation.thesaurus.graph import ConceptGraph
from workstation.thesaurus.statements import PERSIAN, USE, Statement, statements

MOST_LINES = 2_000_000
_INSIGNIFICANT = set(
    fold(
        "و در به از با برای بر تا یا که را فی من علی الی عن مع ان "
        "of and the in for to on a an by with de des du la le les et en y del el и в"
    ).split()
)


class DisplayStyle(StrEnum):
    TITLE = "title"
    PARAGRAPH = "paragraph"
    DESCRIPTOR = "descriptor"
    REFERENCE = "reference"
    """A non-descriptor."""
    STATEMENT = "statement"
    LEVEL = "level"
    ROTATED = "rotated"


class DisplayLine(NamedTuple):
    style: DisplayStyle
    text: str
    lead: str = ""
    """A symbol, the dashes of a level, or the words before a keyword."""
    tail: str = ""
    concept: int = 0
    """The one that the line leads to."""
    is_descriptor: bool = True


def symbol_text(said: Statement, *, persian: bool) -> str:
    if said.symbol == "EQ":
        return said.language.upper()
    symbol = PERSIAN.get(said.symbol, said.symbol) if persian else said.symbol
    return f"{symbol} ({said.language})" if said.language else symbol


def statement_line(said: Statement, *, persian: bool) -> DisplayLine:
    is_descriptor = not said.symbol.startswith(("UF", "HL"))
    lead = symbol_text(said, persian=persian)
    return DisplayLine(
        DisplayStyle.STATEMENT, " ".join(said.text.split()), lead, "", said.target, is_descriptor
    )


class ThesaurusDisplays:
    """Candidates are no part of the published thesaurus."""

    def __init__(
        self, graph: ConceptGraph, order: FilingOrder, *, names_apart: bool = False
    ) -> None:
        self._graph, self._order, self._apart = graph, order, names_apart
        self._rtl = graph.thesaurus.is_rtl
        self._concepts = self._filed(each for each in graph if each.status != CANDIDATE)

    def _filed(self, concepts: Iterable[Concept]) -> list[Concept]:
        return sorted(concepts, key=lambda each: filing_key(each.descriptor, self._order))

    def _word(self, key: str, **values: int | str) -> str:
        shown = {
            n: numeral(v, persian=self._rtl) if isinstance(v, int) else v for n, v in values.items()
        }
        return in_script(key, persian=self._rtl).format_map(shown)

    def _symbol(self, symbol: str) -> str:
        return symbol_text(Statement(symbol, ""), persian=self._rtl)

    def _sections(self) -> Iterator[tuple[list[DisplayLine], list[Concept]]]:
        for shelf in SHELVES if self._apart else ("",):
            if concepts := [each for each in self._concepts if shelf in ("", each.shelf)]:
                yield (
                    [DisplayLine(DisplayStyle.TITLE, self._word(f"shelf.{shelf}"))]
                    if shelf
                    else [],
                    concepts,
                )

    def introduction(self) -> list[DisplayLine]:
        head = self._graph.thesaurus
        references = {term_key(line.text) for line, _ in self._references(self._concepts)}
        counts = {"descriptors": len(self._concepts), "references": len(references)}
        symbols = [s for s in PERSIAN if s not in ("HL", "EQ")]
        return [
            *(
                DisplayLine(DisplayStyle.PARAGRAPH, text)
                for text in head.introduction.splitlines()
                if text.strip()
            ),
            DisplayLine(DisplayStyle.TITLE, self._word("printed.size")),
            DisplayLine(DisplayStyle.PARAGRAPH, self._word("printed.counts", **counts)),
            DisplayLine(DisplayStyle.TITLE, self._word("printed.filing")),
            DisplayLine(DisplayStyle.PARAGRAPH, self._word(f"printed.filing_{self._order}")),
            DisplayLine(DisplayStyle.TITLE, self._word("printed.symbols")),
            *(
                DisplayLine(DisplayStyle.STATEMENT, self._word(f"symbol.{s}"), self._symbol(s))
                for s in symbols
            ),
            *(
                DisplayLine(
                    DisplayStyle.STATEMENT, self._word("printed.own_relation", back=back), symbol
                )
                for symbol, back in head.relations
            ),
            DisplayLine(DisplayStyle.STATEMENT, self._word("printed.level"), "—"),
            DisplayLine(DisplayStyle.STATEMENT, self._word("printed.other_parent"), "+"),
        ]

    def _references(
        self, concepts: Sequence[Concept]
    ) -> Iterator[tuple[DisplayLine, list[DisplayLine]]]:
        """Each non-descriptor, with the lines that say what to use for it."""
        owners: dict[tuple[str, bool], list[Concept]] = defaultdict(list)
        for concept in concepts:
            for label in concept.terms[1:]:
                if label.role != HIDDEN:
                    owners[label.text, label.role == COMPOUND].append(concept)
        for (text, together), own in owners.items():
            groups = [own] if together else [[each] for each in own]
            use = [
                DisplayLine(
                    DisplayStyle.STATEMENT,
                    " + ".join(c.descriptor for c in group),
                    self._symbol(USE),
                    "",
                    group[0].id,
                )
                for group in groups
            ]
            yield (
                DisplayLine(DisplayStyle.REFERENCE, text, concept=own[0].id, is_descriptor=False),
                use,
            )

    def _entry(self, concept: Concept) -> tuple[DisplayLine, list[DisplayLine]]:
        marks = [concept.notation, numeral(concept.number, persian=self._rtl)]
        marks += [self._word("status.withdrawn")] * (concept.status == WITHDRAWN)
        said = statements(concept, self._graph.thesaurus, self._graph, self._order)
        return DisplayLine(
            DisplayStyle.DESCRIPTOR,
            concept.descriptor,
            "",
            "  ".join(filter(None, marks)),
            concept.id,
        ), [
            statement_line(each, persian=self._rtl)
            for each in said
            if each.symbol != "HL" and (not each.language or each.symbol == "EQ")
        ]

    def _in_order(
        self, entries: Iterable[tuple[DisplayLine, list[DisplayLine]]]
    ) -> list[DisplayLine]:
        filed = sorted(entries, key=lambda entry: filing_key(entry[0].text, self._order))
        return [line for head, rest in filed for line in (head, *rest)]

    def alphabetical(self) -> list[DisplayLine]:
        return [
            line
            for title, concepts in self._sections()
            for line in title
            + self._in_order([*map(self._entry, concepts), *self._references(concepts)])
        ]

    def systematic(self) -> list[DisplayLine]:
        lines: list[DisplayLine] = []
        for title, concepts in self._sections():
            lines += title
            for position in outline(self._graph, concepts):
                lines.append(self._systematic_line(position))
                if len(lines) > MOST_LINES:
                    raise InputError("display_too_long", limit=MOST_LINES)
        return lines

    def _systematic_line(self, position: OutlinePosition) -> DisplayLine:
        """A concept under one of its parents, with the others marked +."""
        concepts = self._graph.concepts
        concept = concepts[position.concept]
        remarks = [concept.notation]
        remarks += [
            f"+ {concepts[id].descriptor}" for id in concept.parents if id != position.parent
        ]
        if position.see_under:
            term = concepts[position.see_under].descriptor
            remarks.append(self._word("printed.narrower_above", term=term))
        return DisplayLine(
            DisplayStyle.LEVEL if position.level else DisplayStyle.DESCRIPTOR,
            concept.descriptor,
            " ".join("—" * position.level),
            "  ".join(remarks).strip(),
            concept.id,
        )

    def kwic(self) -> list[DisplayLine]:
        terms = [
            (DisplayLine(DisplayStyle.DESCRIPTOR, c.descriptor, concept=c.id), "")
            for c in self._concepts
        ]
        terms += [
            (line, f"{use[0].lead} {' / '.join(each.text for each in use)}")
            for line, use in self._references(self._concepts)
        ]
        lines = [
            DisplayLine(
                DisplayStyle.ROTATED, " ".join(words[at:]), " ".join(words[:at]), tail, *term[4:]
            )
            for term, tail in terms
            for words in [term.text.split()]
            for at, word in enumerate(words)
            if not at or (fold(word) and fold(word) not in _INSIGNIFICANT)
        ]
        return sorted(
            lines, key=lambda n: (filing_key(n.text.lstrip("(["), self._order), filing_key(n.lead))
        )

    def supplement(self, changes: Supplement) -> list[DisplayLine]:
        since = format_day(changes.since, jalali=is_jalali()) if changes.since else ""
        since = persian_digits(since) if self._rtl else since
        lines = [
            DisplayLine(
                DisplayStyle.PARAGRAPH,
                self._word("printed.since" if since else "printed.no_edition", day=since),
            )
        ]
        dropped = [
            (
                DisplayLine(DisplayStyle.REFERENCE, term, is_descriptor=False),
                [
                    DisplayLine(DisplayStyle.STATEMENT, c.descriptor, self._symbol(USE), "", c.id)
                    for c in [now]
                    if c
                ],
            )
            for term, now in changes.dropped
        ]
        for name, entries in (
            ("added", [*map(self._entry, changes.added)]),
            ("changed", [*map(self._entry, changes.changed)]),
            ("dropped", dropped),
        ):
            title = DisplayLine(
                DisplayStyle.TITLE, self._word(f"printed.{name}", count=len(entries))
            )
            lines += [title, *self._in_order(entries)]
        return lines
