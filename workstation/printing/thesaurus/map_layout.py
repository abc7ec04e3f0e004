"""Decides where each box of a concept map stands.

Boxes stand on a grid of offset rows, one to a cell, so that no two can overlap. A short search
moves them until lines are short, broader terms lie higher, and few lines pass behind a box.
"""

import math
import random
from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

BOX_WIDTH = 132
BOX_HEIGHT = 56
_CELL_WIDTH = 172
_CELL_HEIGHT = 92
_MOVES_PER_BOX = 260
_BEHIND_A_BOX_COST = 5.0
_UPSIDE_DOWN_COST = 2.0
_REMOTENESS_COST = 0.12
_RELATED_LENGTH_COST = 0.7

# Plain tuples, since the search makes and hashes very many of them.
MapCell = tuple[int, int]
"""A column and a row."""
Point = tuple[float, float]


class MapEdge(NamedTuple):
    """A relation between two concepts. In a hierarchy, `upper` is the broader one."""

    upper: int
    lower: int
    is_hierarchical: bool


def place_boxes(ids: list[int], edges: list[MapEdge]) -> dict[int, Point]:
    """Returns the centre of each concept's box."""
    return {id: _centre(cell) for id, cell in _MapLayout(ids, edges).anneal().items()}


def _centre(cell: MapCell) -> Point:
    """Returns the middle of a cell. Odd rows are shifted by half a cell."""
    column, row = cell
    return (column + row % 2 / 2) * _CELL_WIDTH, row * _CELL_HEIGHT


@cache
def _line_between(start: MapCell, end: MapCell) -> tuple[float, tuple[MapCell, ...]]:
    """Returns a line's length, and the cells whose boxes it would pass behind."""
    start_x, start_y = _centre(start)
    end_x, end_y = _centre(end)
    dx = end_x - start_x
    dy = end_y - start_y
    steps = round(math.hypot(dx, dy) / 12)
    crossed = set()
    for step in range(1, steps):
        x = start_x + dx * step / steps
        y = start_y + dy * step / steps
        row = round(y / _CELL_HEIGHT)
        cell = round(x / _CELL_WIDTH - row % 2 / 2), row
        centre_x, centre_y = _centre(cell)
        if abs(x - centre_x) < BOX_WIDTH / 2 + 2 and abs(y - centre_y) < BOX_HEIGHT / 2 + 2:
            crossed.add(cell)
    return math.hypot(dx / _CELL_WIDTH, dy / _CELL_HEIGHT * 0.8), tuple(crossed - {start, end})


class _MapLayout:
    """Concepts on a grid, and the cost of moving them about."""

    def __init__(self, ids: list[int], edges: list[MapEdge]) -> None:
        columns = min(max(round(math.sqrt(len(ids) * 1.3)) + 1, 2), 8)
        rows = math.ceil(len(ids) * 1.7 / columns) + 1
        self._ids = ids
        self._grid = [(column, row) for row in range(rows) for column in range(columns)]
        self._middle_column = (columns - 0.5) / 2
        self._middle_row = (rows - 1) / 2
        self._cell_of = dict(zip(ids, sorted(self._grid, key=self._remoteness), strict=False))
        self._occupants = {cell: id for id, cell in self._cell_of.items()}
        self._edges = {id: [edge for edge in edges if id in (edge.upper, edge.lower)] for id in ids}
        self._lines_through: dict[MapCell, int] = defaultdict(int)
        self._trace(edges, +1)

    def anneal(self) -> dict[int, MapCell]:
        """Runs simulated annealing, seeded so that a map always looks the same."""
        if not any(self._edges.values()):
            return self._cell_of
        generator = random.Random(0)
        moves = _MOVES_PER_BOX * max(len(self._ids), 12)
        for move in range(moves):
            one = self._cell_of[generator.choice(self._ids)]
            other = generator.choice(self._grid)
            if one == other:
                continue
            temperature = 2.5 * (1 - move / moves) ** 3 + 0.01
            if self._swap(one, other) > -temperature * math.log(1 - generator.random()):
                self._swap(one, other)  # Too much worse: undo it.
        return self._cell_of

    def _remoteness(self, cell: MapCell) -> float:
        """Returns a cell's distance from the middle of the grid."""
        column, row = cell
        return math.hypot(column + row % 2 / 2 - self._middle_column, row - self._middle_row)

    def _trace(self, edges: Iterable[MapEdge], change: int) -> float:
        """Draws these lines (+1) or rubs them out (-1), and returns what they cost."""
        cost = 0.0
        for upper, lower, is_hierarchical in edges:
            start = self._cell_of[upper]
            end = self._cell_of[lower]
            length, crossed = _line_between(start, end)
            if is_hierarchical:
                cost += length
                _, upper_row = start
                _, lower_row = end
                if lower_row < upper_row:
                    cost += 1.5 * _UPSIDE_DOWN_COST
                elif lower_row == upper_row:
                    cost += 0.5 * _UPSIDE_DOWN_COST
            else:
                cost += _RELATED_LENGTH_COST * length
            for cell in crossed:
                self._lines_through[cell] += change
                if cell in self._occupants:
                    cost += _BEHIND_A_BOX_COST
        return cost

    def _cost_of_box(self, cell: MapCell) -> float:
        hidden_lines = self._lines_through[cell]
        return _BEHIND_A_BOX_COST * hidden_lines + _REMOTENESS_COST * self._remoteness(cell)

    def _swap(self, one: MapCell, other: MapCell) -> float:
        """Exchanges the contents of two cells, and returns by how much the cost rose."""
        moves = [move for move in ((one, other), (other, one)) if move[0] in self._occupants]
        arrivals = {target: self._occupants[source] for source, target in moves}
        edges = {edge for id in arrivals.values() for edge in self._edges[id]}
        rise = -self._trace(edges, -1)
        for source, _ in moves:
            rise -= self._cost_of_box(source)
            del self._occupants[source]
        for cell in (one, other):
            if cell in arrivals:
                self._occupants[cell] = arrivals[cell]
                self._cell_of[arrivals[cell]] = cell
                rise += self._cost_of_box(cell)
        return rise + self._trace(edges, +1)
