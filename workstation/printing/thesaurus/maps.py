"""The graphic display: which descriptors go on a map, and their boxes and arrows."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from workstation.printing.thesaurus.map_layout import (
    BOX_HEIGHT,
    BOX_WIDTH,
    MapEdge,
    Point,
    place_boxes,
)
from workstation.subjects.concepts import CANDIDATE, HIDDEN, HIERARCHY, Concept
from workstation.text.filing import filing_key
from workstation.thesaurus.graph import ConceptGraph
from workstation.thesaurus.statements import Neighbours

MOST_BOXES = 40
_ENOUGH_BOXES = 14
"""A neighbourhood with fewer boxes than this is filled up from the hierarchy beyond it."""

_MARGIN = 16


class MapBox(NamedTuple):
    """A descriptor on a map."""

    id: int
    descriptor: str
    references: str
    """Its non-descriptors, in brackets."""
    x: float
    y: float
    """Of its middle."""
    is_focus: bool


class MapArrow(NamedTuple):
    """A relation on a map. It has one head in a hierarchy, and two between related terms."""

    start: MapBox
    end: MapBox
    """The narrower term, in a hierarchy."""
    both_ways: bool

    @property
    def points(self) -> tuple[Point, Point]:
        """The arrow's two ends, from the edge of one box to the edge of the other."""
        dx = self.end.x - self.start.x
        dy = self.end.y - self.start.y
        share = 1 / max(abs(dx) / (BOX_WIDTH / 2 + 3), abs(dy) / (BOX_HEIGHT / 2 + 3))
        return (
            (self.start.x + dx * share, self.start.y + dy * share),
            (self.end.x - dx * share, self.end.y - dy * share),
        )


class ConceptMap(NamedTuple):
    """A map that is laid out and ready to be painted."""

    title: str
    boxes: Sequence[MapBox]
    arrows: Sequence[MapArrow]
    width: float
    height: float


def neighbourhood(focus: Concept, others: Neighbours, *, rtl: bool) -> ConceptMap:
    """Maps a concept and its relations; where those are few, the hierarchy beyond them too."""
    found = {focus.id: focus}

    def add_neighbours(concept: Concept, limit: int, kinds: Sequence[str] = ()) -> None:
        links = [*concept.links, *others.incoming(concept.id)]
        for kind, id in sorted(links, key=lambda link: link not in concept.links):
            if len(found) < limit and (not kinds or kind in kinds) and (other := others.get(id)):
                found.setdefault(id, other)

    add_neighbours(focus, MOST_BOXES)
    for concept in sorted(found.values(), key=lambda concept: concept.id in focus.parents):
        if focus.id in concept.parents or concept.id in focus.parents:
            add_neighbours(concept, _ENOUGH_BOXES, HIERARCHY)
    return _lay_out(focus.descriptor, list(found.values()), focus.id, rtl=rtl)


def groups(graph: ConceptGraph) -> dict[str, list[Concept]]:
    """Returns the concepts of each group, in the order of the hierarchy.

    Concepts that are in no group are under the empty name, which comes last.
    """
    members: dict[str, list[Concept]] = defaultdict(list)
    waiting = [concept.id for concept in graph if concept.in_loop or not concept.parents][::-1]
    seen = set(waiting)
    while waiting:
        concept = graph.concepts[waiting.pop()]
        children = [id for id in graph.children(concept.id)[::-1] if id not in seen]
        waiting += children
        seen.update(children)
        if concept.status != CANDIDATE:
            for name in concept.groups or [""]:
                members[name].append(concept)
    return {
        name: members[name]
        for name in sorted(members, key=lambda name: (not name, filing_key(name)))
    }


def split_into_sheets(concepts: Sequence[Concept]) -> list[Sequence[Concept]]:
    """Divides a large group into even parts that each fit one map."""
    size = math.ceil(len(concepts) / math.ceil(len(concepts) / MOST_BOXES))
    return [concepts[start : start + size] for start in range(0, len(concepts), size)]


def group_map(title: str, concepts: Sequence[Concept], *, rtl: bool) -> ConceptMap:
    return _lay_out(title, concepts, 0, rtl=rtl)


def _edges_among(concepts: Sequence[Concept]) -> list[MapEdge]:
    """Returns one edge for each related pair. A concept's hierarchical link replaces its others."""
    ids = {concept.id for concept in concepts}
    edges = {}
    for concept in concepts:
        for kind, target in sorted(concept.links, key=lambda link: link.kind in HIERARCHY):
            if target in ids and target != concept.id:
                pair = frozenset((target, concept.id))
                edges[pair] = MapEdge(target, concept.id, kind in HIERARCHY)
    return list(edges.values())


def _lay_out(title: str, concepts: Sequence[Concept], focus: int, *, rtl: bool) -> ConceptMap:
    """Makes the boxes and arrows of a map, which is mirrored for a right-to-left thesaurus."""
    edges = _edges_among(concepts)
    centres = place_boxes([concept.id for concept in concepts], edges)
    xs, ys = zip(*centres.values(), strict=True)
    left = min(xs)
    right = max(xs)
    top = min(ys)
    bottom = max(ys)
    boxes = {}
    for concept in concepts:
        x, y = centres[concept.id]
        non_descriptors = [label.text for label in concept.terms[1:] if label.role != HIDDEN]
        boxes[concept.id] = MapBox(
            id=concept.id,
            descriptor=concept.descriptor,
            references=_bracketed(non_descriptors, rtl),
            x=_MARGIN + BOX_WIDTH / 2 + (right - x if rtl else x - left),
            y=_MARGIN + BOX_HEIGHT / 2 + y - top,
            is_focus=concept.id == focus,
        )
    arrows = [
        MapArrow(boxes[edge.upper], boxes[edge.lower], both_ways=not edge.is_hierarchical)
        for edge in edges
    ]
    width = right - left + BOX_WIDTH + 2 * _MARGIN
    height = bottom - top + BOX_HEIGHT + 2 * _MARGIN
    return ConceptMap(title, list(boxes.values()), arrows, width, height)


def _bracketed(terms: list[str], rtl: bool) -> str:
    if not terms:
        return ""
    separator = "؛ " if rtl else "; "
    return f"({separator.join(terms)})"
