"""Authority control of a draft: advice on its headings, and changes that the thesauri make."""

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
    """How a heading stands with the thesauri, and what is wrong with it."""

    verdict: TermVerdict
    finding: Finding | None = None
    remedy: Sequence[Field] = ()
    """What should stand in the heading's place."""


def advice_on(draft: Draft, entry: DraftField, thesauri: Thesauri, rules: str) -> HeadingAdvice:
    """Checks a heading against the thesauri and the `rules` of geographic subdivision."""
    field = draft.finished_field(entry)
    format = draft.format
    if field is None:
        return HeadingAdvice(TermVerdict(TermStatus.FREE))
    verdict = thesauri.authority.check_term(field, format)
    if verdict.status in (TermStatus.REFERRED, TermStatus.WITHDRAWN):
        return HeadingAdvice(verdict, verdict.finding, verdict.replacements(field, format))
    is_edited = entry.field != entry.original
    try:
        rules = rules_for(field, format, rules)
        if is_edited and (corrected := thesauri.geography.corrected(field, format, rules)):
            finding = notice("place_misplaced", heading=heading_text(corrected.field, format))
            return HeadingAdvice(verdict, finding, [corrected.field])
    except RuleError as error:
        return HeadingAdvice(verdict, notice(error.finding.code, **error.finding.details))
    return HeadingAdvice(verdict, verdict.finding if entry.original is None else None)


def replace_heading(draft: Draft, entry_id: int, fields: Sequence[Field]) -> None:
    """Replaces a heading in one undo step, even where a compound term becomes several."""
    undo_step = object()
    # Further headings go after the twins, which would otherwise pass to the last of them.
    twin_ids = [
        twin_id
        for twin_id, partner_id in draft.partner_ids.items()
        if partner_id == entry_id and draft.entry(twin_id).field.tag != "880"
    ]
    draft.put(entry_id, fields[0], undo_key=undo_step)
    if twin_ids:
        entry_id = twin_ids[-1]
    for field in fields[1:]:
        entry_id = draft.add(field.with_values("6", []), after=entry_id, undo_key=undo_step)


def replace_non_descriptors(
    draft: Draft, thesauri: Thesauri, *, except_id: int | None = None
) -> list[Finding]:
    """Replaces each non-descriptor that was typed in a heading or name, and returns notices.

    The entry whose id is `except_id` is left as it is.
    """
    notices = []
    for entry in draft.entries:
        if (
            entry.id != except_id
            and entry.field != entry.original
            and (field := draft.finished_field(entry))
        ):
            verdict = thesauri.authority.check_term(field, draft.format)
            if fields := verdict.replacements(field, draft.format):
                replace_heading(draft, entry.id, fields)
                descriptors = " + ".join(concept.descriptor for concept in verdict.concepts)
                notices.append(notice("term_replaced", term=verdict.term, descriptor=descriptors))
    return notices


def assign_concept(draft: Draft, concept: Concept) -> int:
    """Adds a concept as a heading, or as a subdivision of the last one. Returns the entry's id."""
    format = draft.format
    entries = subject_entries(draft)
    if concept.status == WITHDRAWN:
        raise RuleError("term_withdrawn", term=concept.descriptor)
    if concept.sort == ConceptType.SUBDIVISION:
        if not entries:
            raise RuleError("subdivision_needs_heading", term=concept.descriptor)
        entry_id = draft.partner_ids.get(entries[-1].id, entries[-1].id)
        field = draft.entry(entry_id).field
        subdivision = (
            code_of(Subdivision(concept.subdivides or "topic"), format),
            concept.descriptor,
        )
        draft.put(
            entry_id, with_subdivisions(field, format, [*subdivisions(field, format), subdivision])
        )
        return entry_id
    for entry in entries:
        if term_key(heading_text(entry.field, format)) == term_key(concept.descriptor):
            raise RuleError("already_assigned", term=concept.descriptor)
    return add_subject(draft, heading_for(concept, format))
