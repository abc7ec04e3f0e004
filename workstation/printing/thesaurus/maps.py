"""The graphic display: which descriptors go on a map, and where each stands.

Boxes stand on a grid of offset rows, one to a cell, so that no two can overlap. A short search
moves them until lines are short, broader terms lie higher, and few lines pass behind a box.
"""

import math
import random
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache
from typing import NamedTuple

from workstation.subjects.concepts import CANDIDATE, HIDDEN, HIERARCHY, Concept
from workstation.text.filing import filing_key
from workstation.thesaurus.graph import ConceptGraph
from workstation.thesaurus.statements import Neighbours

MOST_BOXES, _ENOUGH = 40, 14
WIDTH, HEIGHT = 132, 56
_ACROSS, _DOWN, _MARGIN = 172, 92, 16
_MOVES_A_BOX, _BEHIND, _UPSIDE_DOWN = 260, 5.0, 2.0

MapCell = tuple[int, int]
Point = tuple[float, float]


class MapBox(NamedTuple):
    id: int
    descriptor: str
    references: str
    """Its non-descriptors, in brackets."""
    x: float
    y: float
    """Of its middle."""
    is_focus: bool


class MapArrow(NamedTuple):
    start: MapBox
    end: MapBox
    """The narrower term, in a hierarchy."""
    both_ways: bool

    @property
    def points(self) -> tuple[Point, Point]:
        """From the edge of one box to the edge of the other."""
        dx, dy = self.end.x - self.start.x, self.end.y - self.start.y
        share = 1 / max(abs(dx) / (WIDTH / 2 + 3), abs(dy) / (HEIGHT / 2 + 3))
        return (
            (self.start.x + dx * share, self.start.y + dy * share),
            (self.end.x - dx * share, self.end.y - dy * share),
        )


class ConceptMap(NamedTuple):
    title: str
    boxes: Sequence[MapBox]
    arrows: Sequence[MapArrow]
    width: float
    height: float


def neighbourhood(focus: Concept, others: Neighbours, *, rtl: bool) -> ConceptMap:
    """A concept and its relations; where those are few, the hierarchy beyond them too."""
    found = {focus.id: focus}

    def take(concept: Concept, limit: int, kinds: Sequence[str] = ()) -> None:
        links = [*concept.links, *others.incoming(concept.id)]
        for kind, id in sorted(links, key=lambda link: link not in concept.links):
            if len(found) < limit and (not kinds or kind in kinds) and (other := others.get(id)):
                found.setdefault(id, other)

    take(focus, MOST_BOXES)
    for concept in sorted(found.values(), key=lambda each: each.id in focus.parents):
        if focus.id in concept.parents or concept.id in focus.parents:
            take(concept, _ENOUGH, HIERARCHY)
    return _drawn(focus.descriptor, list(found.values()), focus.id, rtl=rtl)


def groups(graph: ConceptGraph) -> dict[str, list[Concept]]:
    """In the order of the hierarchy. Related concepts in no group are under the empty name."""
    members: dict[str, list[Concept]] = defaultdict(list)
    waiting = [each.id for each in graph if each.in_loop or not each.parents][::-1]
    seen = set(waiting)
    while waiting:
        concept = graph.concepts[waiting.pop()]
        waiting += (new := [id for id in graph.children(concept.id)[::-1] if id not in seen])
        seen.update(new)
        for name in concept.groups or ("",) if concept.status != CANDIDATE else ():
            members[name].append(concept)
    return {name: members[name] for name in sorted(members, key=lambda n: (not n, filing_key(n)))}


def sheets(concepts: Sequence[Concept]) -> list[Sequence[Concept]]:
    """A large group in even parts."""
    size = math.ceil(len(concepts) / math.ceil(len(concepts) / MOST_BOXES))
    return [concepts[start : start + size] for start in range(0, len(concepts), size)]


def group_map(title: str, concepts: Sequence[Concept], *, rtl: bool) -> ConceptMap:
    return _drawn(title, concepts, 0, rtl=rtl)


def _drawn(title: str, concepts: Sequence[Concept], focus: int, *, rtl: bool) -> ConceptMap:
    ids = {concept.id for concept in concepts}
    edges = list(
        {
            frozenset((target, concept.id)): (target, concept.id, kind in HIERARCHY)
            for concept in concepts
            for kind, target in sorted(concept.links, key=lambda link: link.kind in HIERARCHY)
            if target in ids and target != concept.id
        }.values()
    )
    cells = _MapLayout([concept.id for concept in concepts], edges).cells()
    points = {id: _middle(cell) for id, cell in cells.items()}
    (left, right), (top, bottom) = ((min(v), max(v)) for v in zip(*points.values(), strict=True))
    boxes = {
        concept.id: MapBox(
            concept.id,
            concept.descriptor,
            _bracketed([label.text for label in concept.terms[1:] if label.role != HIDDEN], rtl),
            _MARGIN + WIDTH / 2 + (right - x if rtl else x - left),
            _MARGIN + HEIGHT / 2 + y - top,
            concept.id == focus,
        )
        for concept in concepts
        for x, y in [points[concept.id]]
    }
    arrows = [MapArrow(boxes[a], boxes[b], not is_downward) for a, b, is_downward in edges]
    size = right - left + WIDTH + 2 * _MARGIN, bottom - top + HEIGHT + 2 * _MARGIN
    return ConceptMap(title, list(boxes.values()), arrows, *size)


def _bracketed(terms: list[str], rtl: bool) -> str:
    return f"({('؛ ' if rtl else '; ').join(terms)})" if terms else ""


def _middle(cell: MapCell) -> Point:
    return (cell[0] + cell[1] % 2 / 2) * _ACROSS, cell[1] * _DOWN


@cache
def _way(start: MapCell, end: MapCell) -> tuple[float, tuple[MapCell, ...]]:
    """How long the line between two cells is, and the cells whose boxes it would pass behind."""
    (x, y), (to_x, to_y) = _middle(start), _middle(end)
    steps = round(math.hypot(to_x - x, to_y - y) / 12)
    behind = set()
    for step in range(1, steps):
        at_x, at_y = x + (to_x - x) * step / steps, y + (to_y - y) * step / steps
        row = round(at_y / _DOWN)
        cell = round(at_x / _ACROSS - row % 2 / 2), row
        middle = _middle(cell)
        if abs(at_x - middle[0]) < WIDTH / 2 + 2 and abs(at_y - middle[1]) < HEIGHT / 2 + 2:
            behind.add(cell)
    return math.hypot((to_x - x) / _ACROSS, (to_y - y) / _DOWN * 0.8), tuple(behind - {start, end})


class _MapLayout:
    def __init__(self, ids: list[int], edges: list[tuple[int, int, bool]]) -> None:
        columns = min(max(round(math.sqrt(len(ids) * 1.3)) + 1, 2), 8)
        rows = math.ceil(len(ids) * 1.7 / columns) + 1
        self._ids, self._grid = ids, [(x, y) for y in range(rows) for x in range(columns)]
        self._middle = (columns - 0.5) / 2, (rows - 1) / 2
        self._cell = dict(zip(ids, sorted(self._grid, key=self._remoteness), strict=False))
        self._holder = {cell: id for id, cell in self._cell.items()}
        self._edges = {id: [edge for edge in edges if id in edge[:2]] for id in ids}
        self._lines: dict[MapCell, int] = defaultdict(int)
        self._lay(edges, 1)

    def _remoteness(self, cell: MapCell) -> float:
        return math.hypot(cell[0] + cell[1] % 2 / 2 - self._middle[0], cell[1] - self._middle[1])

    def _lay(self, edges: Iterable[tuple[int, int, bool]], sign: int) -> float:
        """Draws these lines or rubs them out, and returns what they cost."""
        cost = 0.0
        for upper, lower, is_downward in edges:
            start, end = self._cell[upper], self._cell[lower]
            length, behind = _way(start, end)
            cost += length if is_downward else 0.7 * length
            if is_downward and end[1] <= start[1]:
                cost += _UPSIDE_DOWN * (0.5 + (end[1] < start[1]))
            for cell in behind:
                self._lines[cell] += sign
                cost += _BEHIND * (cell in self._holder)
        return cost

    def _swap(self, one: MapCell, other: MapCell) -> float:
        """Exchanges the contents of two cells, and returns by how much the cost rose."""
        held = {
            to: self._holder[at] for at, to in ((one, other), (other, one)) if at in self._holder
        }
        edges = {edge for id in held.values() for edge in self._edges[id]}
        rise = -self._lay(edges, -1)
        for sign in (-1, 1):
            for cell in (one, other):
                if cell in self._holder:
                    rise += sign * (_BEHIND * self._lines[cell] + 0.12 * self._remoteness(cell))
            if sign < 0:
                self._holder.pop(one, None), self._holder.pop(other, None)
                self._holder |= held
                self._cell |= {id: cell for cell, id in held.items()}
        return rise + self._lay(edges, 1)

    def cells(self) -> dict[int, MapCell]:
        """Simulated annealing, seeded so that a map always looks the same."""
        chance, moves = random.Random(0), _MOVES_A_BOX * max(len(self._ids), 12)
        for move in range(moves if any(self._edges.values()) else 0):
            one, other = self._cell[chance.choice(self._ids)], chance.choice(self._grid)
            heat = 2.5 * (1 - move / moves) ** 3 + 0.01
            if one != other and self._swap(one, other) > -heat * math.log(1 - chance.random()):
                self._swap(one, other)
        return self._cell
