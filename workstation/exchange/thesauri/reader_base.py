"""What the readers and writers of thesauri share."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from workstation.errors import Finding, notice
from workstation.subjects.concepts import Concept, term_key
from workstation.thesaurus.builder import properties
from workstation.thesaurus.graph import ConceptGraph
from workstation.thesaurus.statements import Statement, statements


class ParsedThesaurus(NamedTuple):
    """A thesaurus as it was read from a file, with the warnings about it."""

    graph: ConceptGraph
    warnings: Sequence[Finding] = ()
    languages: Sequence[str] = ()
    """Those that could be the main one, where a file has several."""


def tag_of(statement: Statement) -> str:
    """Returns a statement's symbol with its language, such as `UF@en`."""
    return f"{statement.symbol}@{statement.language}" if statement.language else statement.symbol


def concepts_with_statements(
    graph: ConceptGraph, warnings: list[Finding]
) -> Iterator[tuple[Concept, list[Statement]]]:
    """Yields each concept with all that is said of it, and warns of shared descriptors.

    It is for the formats that know a concept by its descriptor alone.
    """
    seen = set()
    for concept in graph:
        if (key := term_key(concept.descriptor)) in seen:
            warnings.append(notice("descriptor_shared", term=concept.descriptor))
        seen.add(key)
        yield concept, [*properties(concept), *statements(concept, graph.thesaurus, graph)]
