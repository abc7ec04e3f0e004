"""Reads the term of a subject or name field, and writes another in its place."""

import re
from collections.abc import Mapping

from workstation.marc.dialects import DIALECTS, PLAIN
from workstation.marc.punctuation import bare, punctuate
from workstation.marc.record import Field, MarcFormat, Record, Subfield
from workstation.subjects.concepts import PLACES, Concept, ConceptType, split_qualifier, term_key
from workstation.subjects.field_edits import blank_heading, code_of, split_at_dashes
from workstation.subjects.headings import SEPARATOR, SUBDIVISIONS, HeadingKind, Subdivision, kind_of
from workstation.text.direction import has_arabic
from workstation.text.filing import plain

_SORTS = {
    HeadingKind.PERSON: ConceptType.PERSON,
    HeadingKind.CORPORATE: ConceptType.CORPORATE,
    HeadingKind.PLACE: ConceptType.LOCALITY,
}


def is_name_field(field: Field, format: MarcFormat) -> bool:
    dialect = DIALECTS[format]
    return field.linked_tag in dialect.main_entries + dialect.added_entries


def sort_of(field: Field, format: MarcFormat) -> ConceptType | None:
    """What the term of a field would be as a concept. None for a field that is not controlled."""
    if is_name_field(field, format):
        return {"0": ConceptType.PERSON, "1": ConceptType.CORPORATE}.get(field.linked_tag[1])
    kind = kind_of(field, format)
    return (
        None
        if kind in (None, HeadingKind.KEYWORD, HeadingKind.NAME_TITLE)
        else _SORTS.get(kind, ConceptType.TOPIC)
    )


def _main(field: Field, format: MarcFormat) -> list[int]:
    """The places of the subfields that spell the name or main heading, without any work."""
    marks, places = DIALECTS[format].marks.get(field.linked_tag, PLAIN), []
    for place, (code, _) in enumerate(field.subfields):
        if code == "t" and format is MarcFormat.MARC21:
            break
        if code in marks:
            places.append(place)
    return places


def main_term(field: Field, format: MarcFormat) -> str:
    marks = DIALECTS[format].marks.get(field.linked_tag, PLAIN)
    return plain(bare(punctuate([field.subfields[i] for i in _main(field, format)], marks)))


def subdivisions(field: Field, format: MarcFormat) -> list[Subfield]:
    codes = SUBDIVISIONS[format] if kind_of(field, format) else {}
    return [(code, bare(text)) for code, text in field.subfields if code in codes and text.strip()]


def heading_text(field: Field, format: MarcFormat) -> str:
    return SEPARATOR.join([main_term(field, format), *(t for _, t in subdivisions(field, format))])


def with_subdivisions(field: Field, format: MarcFormat, new: list[Subfield]) -> Field:
    rest = [each for each in field.subfields if each[0] not in SUBDIVISIONS[format]]
    end = max((place + 1 for place, (code, _) in enumerate(rest) if code.isalpha()), default=0)
    return _closed_like(field, field.with_subfields([*rest[:end], *new, *rest[end:]]), format)


def with_main_term(field: Field, format: MarcFormat, term: str) -> Field:
    """Roles, subdivisions and links stay. An authority number would now be wrong, and goes."""
    old = _main(field, format)
    spelled = _spelled(term, sort_of(field, format), format)
    kept = [(i, s) for i, s in enumerate(field.subfields) if i not in old and s[0] not in "03"]
    start = old[0] if old else 0
    before, after = [s for i, s in kept if i < start], [s for i, s in kept if i >= start]
    new = field.with_subfields([*before, *spelled, *after])
    return _closed_like(
        field, split_at_dashes(new, format) if kind_of(new, format) else new, format
    )


def _spelled(term: str, sort: ConceptType | None, format: MarcFormat) -> list[Subfield]:
    if sort is ConceptType.CORPORATE:
        first, *units = re.split(r"(?<=\w{3})\. (?![^(]*\))", term)
        return [("a", first), *(("b", unit) for unit in units)]
    if sort is not ConceptType.PERSON:
        return [("a", term)]
    parts = re.split(r"\s*[,،]\s+", term)
    dates = [parts.pop()] if len(parts) > 1 and re.search(r"\d", parts[-1]) else []
    if format is MarcFormat.MARC21:
        comma = "، " if has_arabic(term) else ", "
        return [("a", comma.join(parts) + comma.strip() * len(dates)), *(("d", d) for d in dates)]
    codes = "ab".ljust(len(parts), "c")
    return [*zip(codes, parts, strict=False), *(("f", each) for each in dates)]


def _closed_like(old: Field, new: Field, format: MarcFormat) -> Field:
    """MARC 21 ends a heading with a full stop."""
    texts = [text for code, text in old.subfields if code.isalpha()]
    last = max((i for i, (code, _) in enumerate(new.subfields) if code.isalpha()), default=None)
    if format is not MarcFormat.MARC21 or last is None or not texts or not texts[-1].endswith("."):
        return new
    return new.with_subfields(
        (code, bare(text) + "." * (i == last and bare(text)[-1:] not in ".)-"))
        if code.isalpha() and (i == last or text.endswith("."))
        else (code, text)
        for i, (code, text) in enumerate(new.subfields)
    )


def heading_for(concept: Concept, format: MarcFormat, term: str = "") -> Field:
    sorts = {
        ConceptType.PERSON.value: HeadingKind.PERSON,
        ConceptType.CORPORATE.value: HeadingKind.CORPORATE,
    }
    kind = (
        HeadingKind.PLACE if concept.sort in PLACES else sorts.get(concept.sort, HeadingKind.TOPIC)
    )
    return with_main_term(blank_heading(kind, format), format, term or concept.descriptor)


def renamed(field: Field, format: MarcFormat, new_for: Mapping[str, str], *, old: str) -> Field:
    """`new_for` has the new term by key. Only the descriptor `old` is replaced in subdivisions."""
    if kind_of(field, format) is HeadingKind.KEYWORD:
        return field.with_values("a", [new_for.get(term_key(t), t) for t in field.values("a")])
    if not (kind_of(field, format) or is_name_field(field, format)):
        return field
    new = split = split_at_dashes(field, format) if kind_of(field, format) else field
    parts, main = subdivisions(split, format), main_term(split, format)
    key, place = term_key(old), code_of(Subdivision.PLACE, format)
    for length in reversed(range(len(parts) + 1)):
        # A descriptor can itself have subdivisions.
        if term := new_for.get(term_key(" ".join([main, *(text for _, text in parts[:length])]))):
            new = with_subdivisions(split, format, parts[length:]) if length else split
            new = with_main_term(new, format, term)
            break
    if (term := new_for.get(key)) and any(term_key(text) == key for _, text in parts):
        bare_term = split_qualifier(term)[0]
        parts = [
            (code, (bare_term if code == place else term) if term_key(text) == key else text)
            for code, text in subdivisions(new, format)
        ]
        new = with_subdivisions(new, format, parts)
    return field if new is split else new


def without_twins(record: Record, changed: Record) -> Record:
    """A heading or name that a change made the same as another goes, and so weights move up."""
    seen: dict[tuple[object, ...], bool] = {}
    fields = []
    for old, field in zip(record.fields, changed.fields, strict=True):
        words = [(code, term_key(text)) for code, text in field.subfields if code not in "0239"]
        identity = (field.tag, field.first("2"), *words)
        is_twin = identity in seen and (seen[identity] or old != field) and not field.link
        seen[identity] = seen.get(identity, False) or old != field
        if not is_twin:
            fields.append(field)
    return changed.with_fields(fields)
