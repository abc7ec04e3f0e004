"""How the parts of a concept are named in SKOS. What SKOS lacks has a namespace of our own."""

from collections.abc import Iterable

from pyoxigraph import Literal, Quad

from workstation.subjects import concepts

PREFIXES = {
    "skos": "http://www.w3.org/2004/02/skos/core#",
    "isothes": "http://purl.org/iso25964/skos-thes#",
    "dct": "http://purl.org/dc/terms/",
    "bargedan": "urn:bargedan:terms#",
}
SKOS, ISO, DCT, OWN = PREFIXES.values()
XL = "http://www.w3.org/2008/05/skos-xl#"
TYPE, VALUE = (f"http://www.w3.org/1999/02/22-rdf-syntax-ns#{name}" for name in ("type", "value"))
CONCEPT, SCHEME, COLLECTION = (SKOS + name for name in ("Concept", "ConceptScheme", "Collection"))
PREF_LABEL, MEMBER, NOTATION = (SKOS + name for name in ("prefLabel", "member", "notation"))

LABELS = {
    PREF_LABEL: concepts.PREFERRED,
    SKOS + "altLabel": concepts.ALTERNATIVE,
    SKOS + "hiddenLabel": concepts.HIDDEN,
    OWN + "compoundLabel": concepts.COMPOUND,
}
NOTES = {
    SKOS + "scopeNote": "scope",
    SKOS + "definition": "definition",
    SKOS + "historyNote": "history",
    SKOS + "note": "note",
    SKOS + "editorialNote": "editorial",
    SKOS + "changeNote": "change",
    SKOS + "example": "example",
    DCT + "source": "source",
}
UPWARD = {
    SKOS + "broader": concepts.BROADER,
    ISO + "broaderGeneric": concepts.GENERIC,
    ISO + "broaderPartitive": concepts.PARTITIVE,
    SKOS + "related": concepts.RELATED,
}
DOWNWARD = {
    iri.replace("broader", "narrower"): kind for iri, kind in UPWARD.items() if "broader" in iri
}
DERIVED = (SKOS + "topConceptOf", SKOS + "hasTopConcept")
"""These follow from the hierarchy, and are written afresh."""
RELATION, RECIPROCAL, ANY_TERM = OWN + "relation-", OWN + "reciprocal", OWN + "anyTerm"


def in_language(quads: Iterable[Quad], predicates: Iterable[str], language: str) -> str:
    """The text of the first of these predicates, in that language if it is given in it."""
    order = list(predicates)
    texts = [
        (
            order.index(quad.predicate.value),
            quad.object.language != language,
            quad.object.language != "en",
            quad.object.value,
        )
        for quad in quads
        if quad.predicate.value in order and isinstance(quad.object, Literal)
    ]
    return min(texts)[-1] if texts else ""


def group_name(quads: list[Quad], language: str) -> str:
    return " ".join(
        f"{in_language(quads, [NOTATION], '')} {in_language(quads, [PREF_LABEL], language)}".split()
    )
