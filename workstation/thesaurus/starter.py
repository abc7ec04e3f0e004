"""The starter thesaurus and its places, from the outlines in resources/thesaurus."""

from bisect import bisect_left
from collections.abc import Sequence
from functools import cache
from itertools import islice, takewhile

from workstation.base.resources import RESOURCES
from workstation.subjects.concepts import Concept, TermMatch, term_key
from workstation.text.direction import has_arabic
from workstation.thesaurus.builder import ThesaurusBuilder
from workstation.thesaurus.graph import ConceptGraph
from workstation.thesaurus.statements import Statement

NAME = "اصطلاحنامهٔ آغازین"
_INTRODUCTION = (
    "این اصطلاحنامهٔ کوچک را یک مدل زبانی نوشته است تا کتابخانه کارش را با آن آغاز کند. "
    "این فهرست، «سرعنوان‌های موضوعی فارسی» کتابخانهٔ ملی نیست و جای آن را نمی‌گیرد.\n"
    "This is a model-written starter, not the National Library's Persian Subject Headings."
)
_INDENT = 2


@cache
def starter() -> ConceptGraph:
    builder = ThesaurusBuilder(NAME, "")
    for name in ("subjects", "subdivisions", "places"):
        text = (RESOURCES / "thesaurus" / f"{name}.txt").read_text(encoding="utf-8")
        _read_outline(builder, text)
    graph = builder.graph("fa")
    graph.thesaurus = graph.thesaurus._replace(introduction=_INTRODUCTION)
    return graph


def _read_outline(builder: ThesaurusBuilder, text: str) -> None:
    """The header of subjects.txt explains the format."""
    above: list[str] = []
    defaults: list[list[str]] = []
    for number, line in enumerate(text.splitlines(), 1):
        level, content = (len(line) - len(line.lstrip())) // _INDENT, line.strip()
        if content.startswith("["):
            defaults = [part.split(" | ") for part in content.strip("[]").split(" / ")]
        elif content and not content.startswith("#"):
            for entry in content.split(" ;; "):
                names, *more = entry.split(" | ")
                term, _, english = names.partition(" = ")
                above[level:] = [term]
                builder.take(term, Statement("EQ", english, "en") if english else None, number)
                for tagged in [*defaults[min(level, len(defaults) - 1)], *more]:
                    symbol, _, values = tagged.partition(" ")
                    for value in values.split("; ") if values else above[-2:-1]:
                        language = "en" if symbol == "UF" and not has_arabic(value) else ""
                        builder.take(term, Statement(symbol, value, language), number)


class StarterTerms:
    """Looks terms up in the starter without its being in the library."""

    def __init__(self) -> None:
        self._graph = starter()
        matches = (TermMatch(label, concept) for concept in self._graph for label in concept.labels)
        self._entries = sorted(((term_key(m.label.text), m) for m in matches), key=lambda e: e[0])

    def get(self, id: int) -> Concept | None:
        return self._graph.get(id)

    def _from(self, key: str) -> list[tuple[str, TermMatch]]:
        start = bisect_left(self._entries, key, key=lambda entry: entry[0])
        return list(takewhile(lambda e: e[0].startswith(key), islice(self._entries, start, None)))

    def matching(self, text: str) -> list[TermMatch]:
        return [match for key, match in self._from(term_key(text)) if key == term_key(text)]

    def starting(self, text: str, limit: int, *, shelves: Sequence[str] = ()) -> list[TermMatch]:
        found = [match for _, match in self._from(term_key(text))]
        return [match for match in found if not shelves or match.concept.shelf in shelves][:limit]


starter_terms = cache(StarterTerms)
