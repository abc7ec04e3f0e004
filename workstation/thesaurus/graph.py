"""A whole thesaurus in memory, for checks, displays and export."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property

from workstation.subjects.concepts import HIERARCHY, Concept, Link, Thesaurus

MAX_DEPTH = 100
"""The most levels that an imported hierarchy may have."""

_GetParents = Callable[[int], Iterable[int]]


def ancestors(id: int, get_parents: _GetParents) -> set[int]:
    """Returns the ids of all the concepts above one. It is among them only if it lies on a loop."""
    return _ancestors_of_all({id}, get_parents)


def _ancestors_of_all(ids: set[int], get_parents: _GetParents) -> set[int]:
    found: set[int] = set()
    level = ids
    while level:
        level = {parent for id in level for parent in get_parents(id)} - found
        found |= level
    return found


class ConceptGraph:
    """The concepts of one thesaurus by id, with their links readable in both directions.

    `kept_triples` holds the N-Triples of an imported SKOS file that are about no concept.
    """

    def __init__(
        self, thesaurus: Thesaurus, concepts: Iterable[Concept], kept_triples: str = ""
    ) -> None:
        self.thesaurus = thesaurus
        self.kept_triples = kept_triples
        self.concepts = {concept.id: concept for concept in concepts}
        self._incoming: dict[int, list[Link]] = defaultdict(list)
        for concept in self.concepts.values():
            for kind, target in concept.links:
                self._incoming[target].append(Link(kind, concept.id))

    def __iter__(self) -> Iterator[Concept]:
        return iter(self.concepts.values())

    def get(self, id: int) -> Concept | None:
        return self.concepts.get(id)

    def incoming(self, id: int) -> list[Link]:
        """Returns the links to a concept, turned round: each target is the one that holds it."""
        return self._incoming.get(id, [])

    def parents(self, id: int) -> list[int]:
        return self.concepts[id].parents

    def children(self, id: int) -> list[int]:
        child_ids = [link.target for link in self.incoming(id) if link.kind in HIERARCHY]
        return list(dict.fromkeys(child_ids))

    def loops(self) -> list[list[int]]:
        """Returns each set of concepts that are ancestors of one another (Kosaraju's algorithm)."""
        unassigned = set(self.concepts)
        loops = []
        for start in reversed(self._finishing_order()):
            if start not in unassigned:
                continue
            unassigned.remove(start)
            members = [start]
            for id in members:  # The list grows while it is read.
                for child in self.children(id):
                    if child in unassigned:
                        unassigned.remove(child)
                        members.append(child)
            if len(members) > 1:
                loops.append(sorted(members))
        return sorted(loops)

    def _finishing_order(self) -> list[int]:
        """Returns all ids with parents before their children, as far as loops allow.

        The search keeps its own stack, since a hierarchy may be deeper than Python can recurse.
        """
        seen: set[int] = set()
        order: list[int] = []
        # It starts from a stand-in that has every concept for a parent, and so finishes last.
        stack: list[tuple[int, Iterator[int]]] = [(0, iter(self.concepts))]
        while stack:
            id, parents = stack[-1]
            unseen = next((parent for parent in parents if parent not in seen), None)
            if unseen is None:
                stack.pop()
                order.append(id)
            else:
                seen.add(unseen)
                stack.append((unseen, iter(self.parents(unseen))))
        return order[:-1]

    @cached_property
    def _levels(self) -> dict[int, int]:
        """The length of the longest way down to each concept, which is 1 for a top term."""
        levels: dict[int, int] = {}
        for id in self._finishing_order():
            levels[id] = 1 + max((levels.get(parent, 0) for parent in self.parents(id)), default=0)
        return levels

    @cached_property
    def _has_loops(self) -> bool:
        levels = self._levels
        return any(levels[parent] >= levels[id] for id in levels for parent in self.parents(id))

    def depth(self) -> int:
        """Returns the number of levels in the deepest hierarchy."""
        return max(self._levels.values(), default=0)

    def redundant_parents(self, id: int) -> list[int]:
        """Returns the broader terms of a concept that it also reaches through another of them."""
        parents = self.parents(id)
        if len(parents) < 2:
            return []
        reached: set[int] = set()
        if self._has_loops:
            for parent in parents:
                reached |= ancestors(parent, self.parents) - {parent}
        else:
            # No way up leads from the level of the highest parent to any of the parents.
            top_level = min(self._levels[parent] for parent in parents)

            def parents_below_top(id: int) -> list[int]:
                return self.parents(id) if self._levels[id] > top_level else []

            reached = _ancestors_of_all(set(parents), parents_below_top)
        return [parent for parent in parents if parent in reached]
