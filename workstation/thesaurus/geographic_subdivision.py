"""Geographic subdivision: the form and the position that each set of rules gives a place."""

from collections.abc import Sequence
from typing import NamedTuple

from workstation.errors import Finding, RuleError, notice
from workstation.marc.record import Field, MarcFormat, Subfield
from workstation.subjects.concepts import (
    PLACES,
    Concept,
    ConceptType,
    split_qualifier,
    term_key,
    without_qualifier,
)
from workstation.subjects.field_edits import code_of, split_at_dashes
from workstation.subjects.headings import Subdivision, headings_in
from workstation.subjects.term_fields import (
    concept_type_of,
    main_term,
    subdivisions,
    with_subdivisions,
)
from workstation.text.direction import has_arabic
from workstation.thesaurus.gazetteer import (
    Gazetteer,
    Place,
    is_called,
    name_of,
    qualifier_parts,
)

PSH = "psh"
"""The rules of the Persian Subject Headings: a place stands under its country."""
LCSH = "lcsh"
"""The rules of the Library of Congress: in three countries, a place stands under its state."""
PROVINCE = "province"
"""As PSH, but a place in Iran stands under its province."""
RULES = (PSH, LCSH, PROVINCE)

_COUNTRIES_DIVIDED_BY_STATE = ("United States", "Canada", "Great Britain")
_LAW_SUBDIVISION_KEYS = {term_key("قوانین و مقررات"), term_key("Law and legislation")}
_PROVINCE_PREFIX = "استان "


class PlacedHeading(NamedTuple):
    """A heading with a place among its subdivisions."""

    field: Field
    reasons: list[Finding]
    """Why the place has that form, and why it stands there."""


def rules_for(field: Field, format: MarcFormat, library_rules: str) -> str:
    """Returns the rules that apply to a heading.

    A heading that says it is one of LCSH follows LCSH, whatever the library has chosen.
    """
    if any(heading.vocabulary == LCSH for heading in headings_in(field, format)):
        return LCSH
    return library_rules


class GeographicSubdivider:
    """Adds places to subject headings, and corrects the places that they have."""

    def __init__(self, gazetteer: Gazetteer) -> None:
        self.gazetteer = gazetteer

    def find_one(self, name: str) -> Place:
        """Returns the one place of a name. Refuses a name that is unknown or ambiguous."""
        places = self.gazetteer.find(name)
        if len(places) > 1:
            names = " / ".join(name_of(place.concept, persian=has_arabic(name)) for place in places)
            raise RuleError("place_ambiguous", name=name, places=names)
        if not places:
            raise RuleError("place_unknown", name=name)
        return places[0]

    def add_place(
        self, field: Field, format: MarcFormat, place: Place, rules: str
    ) -> PlacedHeading:
        """Returns a heading subdivided by a place, which replaces any place that it has."""
        field = split_at_dashes(field, format)
        main = main_term(field, format)
        if not main:
            raise RuleError("heading_first")
        place_code = code_of(Subdivision.PLACE, format)
        others = [
            subfield
            for subfield in subdivisions(field, format)
            if not self._is_place(subfield, place_code)
        ]
        names, form_reason = _place_names(place, rules, persian=has_arabic(main))
        position, position_reason = self._position(
            main, concept_type_of(field, format), others, rules
        )
        place_subfields = [(place_code, name) for name in names]
        subfields = [*others[:position], *place_subfields, *others[position:]]
        field = with_subdivisions(field, format, subfields)
        return PlacedHeading(field, [form_reason, position_reason])

    def _is_place(self, subfield: Subfield, place_code: str) -> bool:
        """Checks whether a subdivision is a place.

        A place that was typed as a topic counts as one, unless it is a subdivision as well.
        """
        code, text = subfield
        if code == place_code:
            return True
        return not self._subdivision_concept(text) and bool(self.gazetteer.namesakes(text))

    def _subdivision_concept(self, term: str) -> Concept | None:
        return self.gazetteer.concept(term, lambda concept: concept.subdivides)

    def _position(
        self, main: str, main_type: ConceptType | None, others: Sequence[Subfield], rules: str
    ) -> tuple[int, Finding]:
        """Returns how many of the other subdivisions stand before the place, and why."""
        # Both hold the position after a subdivision, and its text.
        flagged: list[tuple[int, str]] = []  # Those marked "may be subdivided by place".
        laws: list[tuple[int, str]] = []
        for position, (_, text) in enumerate(others, 1):
            subdivision = self._subdivision_concept(text)
            if subdivision and subdivision.place_follows:
                flagged.append((position, text))
            if term_key(text) in _LAW_SUBDIVISION_KEYS:
                laws.append((position, text))

        if rules == LCSH and flagged:
            position, text = flagged[-1]
            return position, notice("after_last_flagged", term=text)
        if rules != LCSH and laws:
            position, text = laws[0]
            return position, notice("after_law", term=text)
        if self._takes_place(main, main_type):
            return 0, notice("after_main_heading")
        if flagged:
            position, text = flagged[0]
            return position, notice("after_flagged", main=main, term=text)
        raise RuleError("takes_no_place", term=main)

    def _takes_place(self, main: str, main_type: ConceptType | None) -> bool:
        """Checks whether a place may follow a main heading. It may follow an unknown topic."""
        known = self.gazetteer.concept(
            main, lambda concept: concept.sort != ConceptType.SUBDIVISION
        )
        if known:
            return known.takes_place
        return main_type is ConceptType.TOPIC

    def corrected(self, field: Field, format: MarcFormat, rules: str) -> PlacedHeading | None:
        """Returns a heading as the rules would have it, or None if it is right or past judging."""
        if concept_type_of(field, format) is not ConceptType.TOPIC:
            return None
        field = split_at_dashes(field, format)
        place_code = code_of(Subdivision.PLACE, format)
        subfields = subdivisions(field, format)
        names = [text for code, text in subfields if self._is_place((code, text), place_code)]
        if not names:
            return None
        if self.gazetteer.concept(main_term(field, format), lambda main: main.sort in PLACES):
            return None
        place = self._resolve(names)
        if place is None:
            return None
        placed = self.add_place(field, format, place, rules)
        if _comparable(subdivisions(placed.field, format)) == _comparable(subfields):
            return None
        return placed

    def _resolve(self, names: list[str]) -> Place | None:
        """Returns the one place that a run of subdivisions names, from larger to smaller."""
        *containers, name = names
        candidates = self.gazetteer.find(name)
        if not candidates and containers:
            candidates = self.gazetteer.unlisted(name, containers[-1])
        places = [place for place in candidates if all(map(place.lies_in, containers))]
        return places[0] if len(places) == 1 else None


def _comparable(subfields: Sequence[Subfield]) -> list[Subfield]:
    """Returns subfields in a form that ignores differences of spelling."""
    return [(code, term_key(text)) for code, text in subfields]


def _place_names(place: Place, rules: str, *, persian: bool) -> tuple[list[str], Finding]:
    """Returns the one or two subdivisions by which the rules name a place, and why."""
    country = place.enclosing(ConceptType.COUNTRY)
    province = place.enclosing(ConceptType.PROVINCE)
    name = name_of(place.concept, persian=persian)
    if country is None or place.concept is country:
        return [name], notice("stands_directly", name=name)

    name = _without_location(name, place)
    country_name = name_of(country, persian=persian)
    if rules == LCSH and province and _is_divided_by_state(country):
        province_name = name_of(province, persian=persian)
        reason = notice("under_its_state", country=country_name)
    elif rules == PROVINCE and province and is_called(country, "ایران"):
        province_name = _iranian_province_name(province, persian=persian)
        reason = notice("under_its_province")
    else:
        return [country_name, name], notice("under_its_country", name=name)
    if place.concept is province:
        return [province_name], reason
    return [province_name, name], reason


def _without_location(name: str, place: Place) -> str:
    """Drops a qualifier that says where a place is. One that says what it is stays in its name."""
    bare_name, qualifier = split_qualifier(name)
    if any(place.lies_in(part) for part in qualifier_parts(qualifier)):
        return bare_name
    return name


def _is_divided_by_state(country: Concept) -> bool:
    return any(is_called(country, name) for name in _COUNTRIES_DIVIDED_BY_STATE)


def _iranian_province_name(province: Concept, *, persian: bool) -> str:
    """Returns «استان فارس» or "Fars Province", however the thesaurus writes it."""
    name = without_qualifier(name_of(province, persian=persian)).removeprefix(_PROVINCE_PREFIX)
    return _PROVINCE_PREFIX + name if persian else f"{name} Province"
