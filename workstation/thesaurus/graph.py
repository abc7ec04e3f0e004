"""A whole thesaurus in memory, for checks, displays and export."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property

from workstation.subjects.concepts import HIERARCHY, Concept, Link, Thesaurus

MOST_LEVELS = 100


def ancestors(id: int, parents: Callable[[int], Iterable[int]]) -> set[int]:
    """It is among them only if it lies on a loop."""
    return _ancestors_of_all({id}, parents)


def _ancestors_of_all(ids: set[int], parents: Callable[[int], Iterable[int]]) -> set[int]:
    found: set[int] = set()
    level = ids
    while level := {parent for each in level for parent in parents(each)} - found:
        found |= level
    return found


class ConceptGraph:
    def __init__(self, thesaurus: Thesaurus, concepts: Iterable[Concept], kept: str = "") -> None:
        self.thesaurus, self.kept = thesaurus, kept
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
        return self._incoming.get(id, [])

    def parents(self, id: int) -> list[int]:
        return self.concepts[id].parents

    def children(self, id: int) -> list[int]:
        return list({source: None for kind, source in self.incoming(id) if kind in HIERARCHY})

    def loops(self) -> list[list[int]]:
        """Each set of concepts that are all ancestors of one another (Kosaraju's algorithm)."""
        left, loops = set(self.concepts), []
        for start in reversed(self._finishing_order()):
            if start not in left:
                continue
            members = [start]
            left.remove(start)
            for id in members:
                members += (new := [child for child in self.children(id) if child in left])
                left.difference_update(new)
            loops += [sorted(members)] if len(members) > 1 else []
        return sorted(loops)

    def _finishing_order(self) -> list[int]:
        """Parents before their children, as far as loops allow."""
        seen: set[int] = set()
        order: list[int] = []
        stack: list[tuple[int, Iterator[int]]] = [(0, iter(self.concepts))]
        while stack:
            following = next((each for each in stack[-1][1] if each not in seen), None)
            if following is None:
                order.append(stack.pop()[0])
            else:
                seen.add(following)
                stack.append((following, iter(self.parents(following))))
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
        return max(self._levels.values(), default=0)

    def redundant_parents(self, id: int) -> list[int]:
        """The broader terms of a concept that it also reaches through another of them."""
        parents = self.parents(id)
        if len(parents) < 2:
            return []
        if self._has_loops:
            above = {parent: ancestors(parent, self.parents) - {parent} for parent in parents}
            reached = set[int]().union(*above.values())
            return [parent for parent in parents if parent in reached]
        highest = min(self._levels[parent] for parent in parents)

        def parents_within_reach(each: int) -> list[int]:
            """No way up leads from the level of the highest parent to any of the parents."""
            return self.parents(each) if self._levels[each] > highest else []

        reached = _ancestors_of_all(set(parents), parents_within_reach)
        return [parent for parent in parents if parent in reached]
