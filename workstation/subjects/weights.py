"""Weighs each heading by its rank on the record and the count of headings beside it."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from workstation.marc.record import MarcFormat, Record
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


class WeightedHeading(NamedTuple):
    heading: Heading
    weight: Weight
    partner: int | None = None
    """For an 880, the place in the list of the heading that it repeats in the original script."""


def weigh(record: Record) -> list[WeightedHeading]:
    """Every heading of the record, in the record's order, with its weight."""
    headings = [
        heading
        for field in record.fields
        if field.tag[0] == "6" or field.tag == "880"
        for heading in headings_in(field, record.format)
    ]
    partners = _partners(headings) if record.format is MarcFormat.MARC21 else {}
    if not partners:
        return list(map(WeightedHeading, headings, _weights(headings)))
    own = [place for place in range(len(headings)) if place not in partners]
    weights = dict(zip(own, _weights([headings[place] for place in own]), strict=True))
    return [
        WeightedHeading(heading, weights[partners.get(place, place)], partners.get(place))
        for place, heading in enumerate(headings)
    ]


def in_original_script(weighted: list[WeightedHeading]) -> list[WeightedHeading]:
    """Each heading once, an 880 standing in the place of its romanised partner."""
    originals = {each.partner: each for each in weighted if each.partner is not None}
    return [originals.get(i, each) for i, each in enumerate(weighted) if each.partner is None]


def _weights(headings: list[Heading]) -> Sequence[Weight]:
    if len(headings) < 2:
        return _one_list(len(headings))
    lists = [(script_of("".join(heading.elements)), heading.vocabulary) for heading in headings]
    if len(set(lists)) < 2:
        return _one_list(len(lists))
    lists = _joined(lists)
    waiting = {own: iter(_one_list(lists.count(own))) for own in set(lists)}
    return [next(waiting[own]) for own in lists]


@lru_cache(maxsize=64)
def _one_list(count: int) -> tuple[Weight, ...]:
    return tuple(Weight(rank, count) for rank in range(1, count + 1))


def _joined(lists: list[tuple[str, str]]) -> list[tuple[str, str]]:
    """A heading without a script or a vocabulary joins the first list that it could belong to."""
    usual = next((script for script, _ in lists if script), "")
    lists = [(script or usual, vocabulary) for script, vocabulary in lists]
    first_named = {script: vocabulary for script, vocabulary in reversed(lists) if vocabulary}
    return [(script, vocabulary or first_named.get(script, "")) for script, vocabulary in lists]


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
