"""Weighs each heading by its rank on the record and the count of headings beside it."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from workstation.marc.record import Format, Record
from workstation.subjects.headings import Heading, headings_in
from workstation.text.digits import numeral
from workstation.text.direction import script_of


class Weight(NamedTuple):
    """Weights sort as headings file: by rank, then by count."""

    rank: int
    among: int

    def mark(self, *, persian: bool) -> str:
        """`(rank)count`, or nothing for a sole heading."""
        if self.among == 1:
            return ""
        return f"({numeral(self.rank, persian=persian)}){numeral(self.among, persian=persian)}"


class Weighted(NamedTuple):
    heading: Heading
    weight: Weight
    partner: int | None = None
    """For an 880, the place in the list of the heading that it repeats in the original script."""


def weigh(record: Record) -> list[Weighted]:
    """Every heading of the record, in the record's order, with its weight."""
    headings = [
        heading
        for field in record.fields
        if field.tag[0] == "6" or field.tag == "880"
        for heading in headings_in(field, record.format)
    ]
    partners = _partners(headings) if record.format is Format.MARC21 else {}
    own = [place for place in range(len(headings)) if place not in partners]
    weights = dict(zip(own, _weights([headings[place] for place in own]), strict=True))
    return [
        Weighted(heading, weights[partners.get(place, place)], partners.get(place))
        for place, heading in enumerate(headings)
    ]


def in_original_script(weighted: list[Weighted]) -> list[Weighted]:
    """Each heading once, an 880 standing in the place of its romanised partner."""
    originals = {each.partner: each for each in weighted if each.partner is not None}
    return [originals.get(i, each) for i, each in enumerate(weighted) if each.partner is None]


def _weights(headings: list[Heading]) -> Iterable[Weight]:
    lists = _lists(headings)
    counts = Counter(lists)
    ranks: Counter[tuple[str, str]] = Counter()
    for own in lists:
        ranks[own] += 1
        yield Weight(ranks[own], counts[own])


def _lists(headings: list[Heading]) -> list[tuple[str, str]]:
    """The script and vocabulary of the list that each heading is weighed in."""
    scripts = [script_of(" ".join(heading.elements)) for heading in headings]
    usual = next(filter(None, scripts), "")
    scripts = [script or usual for script in scripts]
    first_named: dict[str, str] = {}
    for script, heading in zip(scripts, headings, strict=True):
        if heading.vocabulary:
            first_named.setdefault(script, heading.vocabulary)
    return [
        (script, heading.vocabulary or first_named.get(script, ""))
        for script, heading in zip(scripts, headings, strict=True)
    ]


def _partners(headings: list[Heading]) -> dict[int, int]:
    """For the place of each linked 880, the place of its partner."""
    romanised: dict[str, list[int]] = {}
    for place, heading in enumerate(headings):
        if heading.field.tag != "880" and heading.field.link:
            romanised.setdefault(heading.field.link, []).append(place)
    return {
        place: romanised[heading.field.link].pop(0)
        for place, heading in enumerate(headings)
        if heading.field.tag == "880" and romanised.get(heading.field.link)
    }
