"""Reads the starter thesaurus and its places from the outlines in resources/thesaurus."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from workstation.base.resources import RESOURCES
from workstation.subjects.concepts import Concept, TermMatch, term_key
from workstation.text.direction import has_arabic
from workstation.thesaurus.builder import ThesaurusBuilder
from workstation.thesaurus.graph import ConceptGraph
from workstation.thesaurus.statements import Statement

_NAME = "اصطلاحنامهٔ آغازین"
_INTRODUCTION = (
    "این اصطلاحنامهٔ کوچک را یک مدل زبانی نوشته است تا کتابخانه کارش را با آن آغاز کند. "
    "این فهرست، «سرعنوان‌های موضوعی فارسی» کتابخانهٔ ملی نیست و جای آن را نمی‌گیرد.\n"
    "This is a model-written starter, not the National Library's Persian Subject Headings."
)
_SPACES_PER_LEVEL = 2


@cache
def starter() -> ConceptGraph:
    """Returns the starter thesaurus, which is read once."""
    builder = ThesaurusBuilder(_NAME, "")
    for name in ("subjects", "subdivisions", "places"):
        text = (RESOURCES / "thesaurus" / f"{name}.txt").read_text(encoding="utf-8")
        _read_outline(builder, text)
    graph = builder.graph("fa")
    graph.thesaurus = graph.thesaurus._replace(introduction=_INTRODUCTION)
    return graph


def _read_outline(builder: ThesaurusBuilder, text: str) -> None:
    """Adds the concepts of one outline. The header of subjects.txt explains the format."""
    path: list[str] = []  # The terms from the top of the outline down to the present one.
    defaults_by_level: list[list[str]] = []
    for line_number, line in enumerate(text.splitlines(), 1):
        content = line.strip()
        if not content or content.startswith("#"):
            continue
        if content.startswith("["):
            defaults_by_level = [part.split(" | ") for part in content.strip("[]").split(" / ")]
            continue
        level = (len(line) - len(line.lstrip())) // _SPACES_PER_LEVEL
        defaults = defaults_by_level[min(level, len(defaults_by_level) - 1)]
        for entry in content.split(" ;; "):
            names, *clauses = entry.split(" | ")
            term, _, english = names.partition(" = ")
            path[level:] = [term]
            parent = path[-2] if len(path) > 1 else None
            builder.add_statement(
                term, Statement("EQ", english, "en") if english else None, line_number
            )
            for clause in [*defaults, *clauses]:
                for statement in _statements_in(clause, parent):
                    builder.add_statement(term, statement, line_number)


def _statements_in(clause: str, parent: str | None) -> Iterator[Statement]:
    """Yields the statements of a clause such as `UF a; b`. A bare symbol refers to the parent."""
    symbol, _, values = clause.partition(" ")
    if values:
        texts = values.split("; ")
    elif parent is not None:
        texts = [parent]
    else:
        return
    for text in texts:
        language = "en" if symbol == "UF" and not has_arabic(text) else ""
        yield Statement(symbol, text, language)


class _KeyedTerm(NamedTuple):
    """A term of the starter with the key by which it is sorted and found."""

    key: str
    match: TermMatch


class StarterTerms:
    """Looks terms up in the starter without its being in the library."""

    def __init__(self) -> None:
        self._graph = starter()
        self._terms = [
            _KeyedTerm(term_key(label.text), TermMatch(label, concept))
            for concept in self._graph
            for label in concept.labels
        ]
        self._terms.sort(key=lambda term: term.key)

    def get(self, id: int) -> Concept | None:
        return self._graph.get(id)

    def _with_prefix(self, prefix: str) -> list[_KeyedTerm]:
        start = bisect_left(self._terms, prefix, key=lambda term: term.key)
        end = start
        while end < len(self._terms) and self._terms[end].key.startswith(prefix):
            end += 1
        return self._terms[start:end]

    def matching(self, text: str) -> list[TermMatch]:
        """Returns the terms that have the key of a text."""
        key = term_key(text)
        return [term.match for term in self._with_prefix(key) if term.key == key]

    def starting_with(
        self, text: str, limit: int, *, shelves: Sequence[str] = ()
    ) -> list[TermMatch]:
        """Returns the terms that begin with a text, from the given shelves or from all."""
        matches = [term.match for term in self._with_prefix(term_key(text))]
        if shelves:
            matches = [match for match in matches if match.concept.shelf in shelves]
        return matches[:limit]


@cache
def starter_terms() -> StarterTerms:
    """Returns the index of the starter's terms, which is built once."""
    return StarterTerms()
