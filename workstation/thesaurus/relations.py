"""Adds and removes the links between stored concepts, and keeps the hierarchy consistent."""

from collections.abc import Sequence

from workstation.errors import RuleError
from workstation.subjects.concepts import HIERARCHY, RELATED, Concept, Link
from workstation.thesaurus.graph import ancestors
from workstation.thesaurus.revision import Revision


def ancestors_of(revision: Revision, id: int) -> set[int]:
    """Returns the ids of all the concepts above a stored concept."""
    return ancestors(id, lambda concept_id: revision.concept(concept_id).parents)


def related_across(revision: Revision, lower_id: int, upper_ids: set[int]) -> list[tuple[int, int]]:
    """Returns the RT pairs that join a concept, or one below it, to one of `upper_ids`.

    Each pair has the lower id first.
    """
    pairs = []
    for upper in revision.table.get_many(upper_ids).values():
        for kind, id in (*upper.links, *revision.table.incoming(upper.id)):
            if kind == RELATED and (id == lower_id or lower_id in ancestors_of(revision, id)):
                pairs.append((id, upper.id))
    return pairs


def add_link(revision: Revision, source: Concept, kind: str, target: Concept) -> None:
    """Links two concepts, unless that would make a loop or an RT within one hierarchy.

    A hierarchical link replaces any other one between the two.
    """
    if source.id == target.id:
        raise RuleError("relation_to_itself", term=source.descriptor)
    above_target = ancestors_of(revision, target.id)
    if kind in HIERARCHY:
        if source.id in above_target:
            raise RuleError("relation_loops", term=source.descriptor, other=target.descriptor)
        if pairs := related_across(revision, source.id, above_target | {target.id}):
            lower, upper = map(revision.concept, pairs[0])
            raise RuleError(
                "related_and_hierarchical", term=lower.descriptor, other=upper.descriptor
            )
    elif kind == RELATED:
        if source.id in above_target or target.id in ancestors_of(revision, source.id):
            raise RuleError(
                "related_and_hierarchical", term=source.descriptor, other=target.descriptor
            )
        if Link(RELATED, target.id) in source.links or Link(RELATED, source.id) in target.links:
            return
    replaced_kinds = HIERARCHY if kind in HIERARCHY else (kind,)
    links = _links_without(source, target.id, replaced_kinds)
    revision.put(source._replace(links=(*links, Link(kind, target.id))))


def remove_link(revision: Revision, one_id: int, other_id: int, kind: str) -> None:
    """Removes a link between two concepts, whichever of them holds it."""
    for source_id, target_id in ((one_id, other_id), (other_id, one_id)):
        source = revision.concept(source_id)
        links = _links_without(source, target_id, [kind])
        if links != source.links:
            revision.put(source._replace(links=links))
    _clear_loop_marks(revision, one_id)
    _clear_loop_marks(revision, other_id)


def _links_without(concept: Concept, target_id: int, kinds: Sequence[str]) -> tuple[Link, ...]:
    return tuple(
        link for link in concept.links if link.target != target_id or link.kind not in kinds
    )


def _clear_loop_marks(revision: Revision, id: int) -> None:
    """Clears `in_loop` on a concept and those above it, where they no longer lie on a loop.

    Once an imported loop is cut, its concepts need no place at the top of the tree.
    """
    for concept in revision.table.get_many({id, *ancestors_of(revision, id)}).values():
        if concept.in_loop and concept.id not in ancestors_of(revision, concept.id):
            revision.put(concept._replace(in_loop=False))
