"""What the thesauri do to a draft, and what they have to say about its headings."""

from collections.abc import Sequence
from typing import NamedTuple

from workstation.errors import Finding, RuleError, notice
from workstation.marc.record import Field
from workstation.subjects.concepts import WITHDRAWN, Concept, ConceptType, term_key
from workstation.subjects.field_edits import code_of
from workstation.subjects.headings import Subdivision
from workstation.subjects.term_fields import (
    heading_for,
    heading_text,
    subdivisions,
    with_subdivisions,
)
from workstation.thesaurus.authority import TermStatus, TermVerdict
from workstation.thesaurus.geographic_subdivision import rules_for
from workstation.thesaurus.service import Thesauri
from workstation.worksheets.draft import Draft, DraftField
from workstation.worksheets.subjects import add_subject, subject_entries


class HeadingAdvice(NamedTuple):
    verdict: TermVerdict
    finding: Finding | None = None
    remedy: Sequence[Field] = ()
    """What should stand in the heading's place."""


def advice_on(draft: Draft, entry: DraftField, thesauri: Thesauri, rules: str) -> HeadingAdvice:
    field, format = draft.finished(entry), draft.format
    if field is None:
        return HeadingAdvice(TermVerdict(TermStatus.FREE))
    verdict = thesauri.authority.judge(field, format)
    if verdict.standing in (TermStatus.REFERRED, TermStatus.WITHDRAWN):
        return HeadingAdvice(verdict, verdict.finding, verdict.replacements(field, format))
    try:
        rules, is_typed = rules_for(field, format, rules), entry.field != entry.original
        if is_typed and (placed := thesauri.geography.corrected(field, format, rules)):
            finding = notice("place_misplaced", heading=heading_text(placed.field, format))
            return HeadingAdvice(verdict, finding, [placed.field])
    except RuleError as refusal:
        return HeadingAdvice(verdict, notice(refusal.finding.code, **refusal.finding.details))
    return HeadingAdvice(verdict, verdict.finding if entry.original is None else None)


def replace(draft: Draft, id: int, fields: Sequence[Field]) -> None:
    """One step to undo, even where a compound term becomes several headings."""
    step = object()
    draft.put(id, fields[0], typing=step)
    for field in fields[1:]:
        id = draft.add(field.with_values("6", []), after=id, typing=step)


def settle(draft: Draft, thesauri: Thesauri, *, but: int | None = None) -> list[Finding]:
    """Replaces each non-descriptor that was typed, in headings and names, and says so."""
    said = []
    for entry in draft.entries:
        if entry.id != but and entry.field != entry.original and (field := draft.finished(entry)):
            verdict = thesauri.authority.judge(field, draft.format)
            if fields := verdict.replacements(field, draft.format):
                replace(draft, entry.id, fields)
                names = " + ".join(concept.descriptor for concept in verdict.concepts)
                said.append(notice("term_replaced", term=verdict.term, descriptor=names))
    return said


def assign(draft: Draft, concept: Concept) -> int:
    """Adds a heading, or subdivides the last one. Returns the entry."""
    format, entries = draft.format, subject_entries(draft)
    if concept.status == WITHDRAWN:
        raise RuleError("term_withdrawn", term=concept.descriptor)
    if concept.sort == ConceptType.SUBDIVISION:
        if not entries:
            raise RuleError("subdivision_needs_heading", term=concept.descriptor)
        id, field = entries[-1][:2]
        new = code_of(Subdivision(concept.subdivides or "topic"), format), concept.descriptor
        draft.put(id, with_subdivisions(field, format, [*subdivisions(field, format), new]))
        return id
    for entry in entries:
        if term_key(heading_text(entry.field, format)) == term_key(concept.descriptor):
            raise RuleError("already_assigned", term=concept.descriptor)
    return add_subject(draft, heading_for(concept, format))
