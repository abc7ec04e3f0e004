"""The order and the levels of the systematic display.

A concept stands under each of its broader terms. Repeating its whole branch each time would double
the display at every level that has such concepts, so a long branch is written out once and
referred to afterwards. The display then grows in proportion to the number of relations.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from workstation.subjects.concepts import Concept
from workstation.thesaurus.graph import ConceptGraph

LONGEST_REPEATED_BRANCH = 12
"""A branch with more lines than this below its head is referred to, not repeated."""


class OutlinePosition(NamedTuple):
    """One line of the display: a concept under one of its broader terms."""

    concept: int
    parent: int
    """0 at the top."""
    level: int
    see_under: int = 0
    """If its narrower terms are not repeated here, the term under which they were written out."""


class _OpenBranch(NamedTuple):
    """A concept whose narrower terms are still being written out."""

    start: int
    """The index of the line that heads it."""
    children: Iterator[int]


def outline(graph: ConceptGraph, concepts: Sequence[Concept]) -> Iterator[OutlinePosition]:
    """Yields the lines for these concepts, which are given in filing order."""
    walk = _Walk(graph, concepts)
    ids = {concept.id for concept in concepts}
    tops = [concept for concept in concepts if ids.isdisjoint(concept.parents)]
    for top in (*tops, *(concept for concept in concepts if concept.in_loop)):
        if top.id not in walk.branches:
            start = len(walk.positions)
            walk.write_tree(top.id)
            yield from walk.positions[start:]


class _Walk:
    """Goes down the hierarchy without recursion, entering each concept once."""

    def __init__(self, graph: ConceptGraph, concepts: Sequence[Concept]) -> None:
        self._graph = graph
        self._ranks = {concept.id: rank for rank, concept in enumerate(concepts)}
        self._path: dict[int, _OpenBranch] = {}
        self.positions: list[OutlinePosition] = []
        self.branches: dict[int, range] = {}
        """The lines on which each concept was written out with its narrower terms."""

    def write_tree(self, top: int) -> None:
        """Adds the lines of a top term and of all that stands below it."""
        self._enter(OutlinePosition(top, 0, 0))
        while self._path:
            parent, branch = next(reversed(self._path.items()))
            child = next(branch.children, None)
            if child is None:
                self._path.popitem()
                self.branches[parent] = range(branch.start, len(self.positions))
            elif child in self.branches:
                self._repeat(OutlinePosition(child, parent, len(self._path)))
            elif child not in self._path:
                self._enter(OutlinePosition(child, parent, len(self._path)))

    def _enter(self, head: OutlinePosition) -> None:
        children = [id for id in self._graph.children(head.concept) if id in self._ranks]
        children.sort(key=self._ranks.__getitem__)
        self._path[head.concept] = _OpenBranch(len(self.positions), iter(children))
        self.positions.append(head)

    def _repeat(self, head: OutlinePosition) -> None:
        """Copies a branch that was written out before, or refers to it if it is long."""
        branch = self.branches[head.concept]
        first = self.positions[branch.start]
        below = branch[1:]
        if len(below) > LONGEST_REPEATED_BRANCH:
            self.positions.append(head._replace(see_under=first.parent or first.concept))
            return
        self.positions.append(head)
        for index in below:
            line = self.positions[index]
            self.positions.append(line._replace(level=line.level - first.level + head.level))
