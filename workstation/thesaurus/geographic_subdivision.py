"""Geographic subdivision: the form and the position that each set of rules gives a place."""

from collections.abc import Sequence
from typing import NamedTuple

from workstation.errors import Finding, RuleError, notice
from workstation.marc.record import Field, MarcFormat, Subfield
from workstation.subjects.concepts import PLACES, Concept, ConceptType, split_qualifier, term_key
from workstation.subjects.field_edits import code_of, split_at_dashes
from workstation.subjects.headings import Subdivision, headings_in
from workstation.subjects.term_fields import (
    concept_type_of,
    main_term,
    subdivisions,
    with_subdivisions,
)
from workstation.text.direction import has_arabic
from workstation.thesaurus.gazetteer import Gazetteer, Place, is_called, name_of

RULES = PSH, LCSH, PROVINCE = ("psh", "lcsh", "province")

_BY_STATE = ("United States", "Canada", "Great Britain")
_LAW = {term_key("قوانین و مقررات"), term_key("Law and legislation")}
_PROVINCE = "استان"


class PlacedHeading(NamedTuple):
    field: Field
    reasons: list[Finding]
    """Why that form, and why there."""


def rules_for(field: Field, format: MarcFormat, chosen: str) -> str:
    """A heading that says it is one of LCSH follows LCSH, whatever the library has chosen."""
    return LCSH if any(each.vocabulary == LCSH for each in headings_in(field, format)) else chosen


class GeographicSubdivider:
    def __init__(self, gazetteer: Gazetteer) -> None:
        self.gazetteer = gazetteer

    def only(self, name: str) -> Place:
        places = self.gazetteer.find(name)
        if len(places) > 1:
            names = " / ".join(name_of(each.chain[0], persian=has_arabic(name)) for each in places)
            raise RuleError("place_ambiguous", name=name, places=names)
        if not places:
            raise RuleError("place_unknown", name=name)
        return places[0]

    def place(self, field: Field, format: MarcFormat, place: Place, rules: str) -> PlacedHeading:
        """The place takes the stead of any that the heading has."""
        field, code = split_at_dashes(field, format), code_of(Subdivision.PLACE, format)
        main, parts = main_term(field, format), subdivisions(field, format)
        if not main:
            raise RuleError("heading_first")
        rest = [part for part in parts if not self._is_place(part, code)]
        names, form = _form(place, rules, persian=has_arabic(main))
        at, position = self._position(main, concept_type_of(field, format), rest, rules)
        new = [*rest[:at], *((code, name) for name in names), *rest[at:]]
        return PlacedHeading(with_subdivisions(field, format, new), [form, position])

    def _is_place(self, part: Subfield, code: str) -> bool:
        """A place that was typed as a topic counts as one, unless it is a subdivision as well."""
        concept = self.gazetteer.concept
        return part[0] == code or (
            not concept(part[1], lambda c: c.subdivides) and bool(self.gazetteer.larger(part[1]))
        )

    def _position(
        self, main: str, sort: ConceptType | None, rest: Sequence[Subfield], rules: str
    ) -> tuple[int, Finding]:
        """How many subdivisions stand before the place."""
        concept = self.gazetteer.concept
        known = concept(main, lambda each: each.sort != ConceptType.SUBDIVISION)
        takes_place = known.takes_place if known else sort is ConceptType.TOPIC
        flagged = [
            at
            for at, (_, text) in enumerate(rest, 1)
            if (own := concept(text, lambda each: each.subdivides)) and own.place_follows
        ]
        laws = [at for at, (_, text) in enumerate(rest, 1) if term_key(text) in _LAW]
        if rules == LCSH and flagged:
            return flagged[-1], notice("after_last_flagged", term=rest[flagged[-1] - 1][1])
        if rules != LCSH and laws:
            return laws[0], notice("after_law", term=rest[laws[0] - 1][1])
        if takes_place:
            return 0, notice("after_main_heading")
        if flagged:
            return flagged[0], notice("after_flagged", main=main, term=rest[flagged[0] - 1][1])
        raise RuleError("takes_no_place", term=main)

    def corrected(self, field: Field, format: MarcFormat, rules: str) -> PlacedHeading | None:
        """The heading as the rules would have it. None if it is right, or beyond judging."""
        if concept_type_of(field, format) is not ConceptType.TOPIC:
            return None
        field, code = split_at_dashes(field, format), code_of(Subdivision.PLACE, format)
        parts = subdivisions(field, format)
        names = [part[1] for part in parts if self._is_place(part, code)]
        main = self.gazetteer.concept(main_term(field, format), lambda c: c.sort in PLACES)
        if not names or main or (place := self._meant(names)) is None:
            return None
        placed = self.place(field, format, place, rules)
        new = subdivisions(placed.field, format)
        is_same = [(c, term_key(t)) for c, t in new] == [(c, term_key(t)) for c, t in parts]
        return None if is_same else placed

    def _meant(self, names: list[str]) -> Place | None:
        """The one place that a run of subdivisions names, from the larger to the smaller."""
        *outer, last = names
        known = self.gazetteer.find(last)
        places = [place for place in known if all(map(place.lies_in, outer))]
        if not known and outer:
            places = [p for p in self.gazetteer.new(last, outer[-1]) if all(map(p.lies_in, outer))]
        return places[0] if len(places) == 1 else None


def _form(place: Place, rules: str, *, persian: bool) -> tuple[list[str], Finding]:
    def name(concept: Concept) -> str:
        return name_of(concept, persian=persian)

    def unqualified(concept: Concept) -> str:
        """A qualifier that says what a place is, and not where, is part of its name."""
        bare, qualifier = split_qualifier(name(concept))
        is_where = any(place.lies_in(each) for each in qualifier.replace("،", ",").split(","))
        return bare if is_where else name(concept)

    own, country, province = (
        place.chain[0],
        place.above(ConceptType.COUNTRY),
        place.above(ConceptType.PROVINCE),
    )
    if country is None or own is country:
        return [name(own)], notice("stands_directly", name=name(own))
    if rules == LCSH and province and any(is_called(country, each) for each in _BY_STATE):
        outer, reason = name(province), notice("under_its_state", country=name(country))
    elif rules == PROVINCE and province and is_called(country, "ایران"):
        bare = split_qualifier(name(province))[0].removeprefix(f"{_PROVINCE} ")
        outer, reason = (
            f"{_PROVINCE} {bare}" if persian else f"{bare} Province",
            notice("under_its_province"),
        )
    else:
        return [name(country), unqualified(own)], notice("under_its_country", name=unqualified(own))
    return [outer] if own is province else [outer, unqualified(own)], reason
