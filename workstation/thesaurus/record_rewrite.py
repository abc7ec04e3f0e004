"""Applies a rule to the headings and names of many records, or previews what it would do."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

from workstation.base.progress import Progress
from workstation.catalogue.bulk import BulkPreview
from workstation.catalogue.service import Catalogue
from workstation.marc.record import Field, MarcFormat, Record
from workstation.subjects.field_edits import with_level
from workstation.subjects.headings import kind_of
from workstation.subjects.term_fields import heading_text, without_repeated_headings
from workstation.thesaurus.revision import Revision

FieldRule = Callable[[Field, MarcFormat], Field]
"""Returns a field as it should be, which is the same field if it needs no change."""

_MIN_RECORDS_FOR_BACKUP = 10


class RewritePlan(NamedTuple):
    """A rule, and the records that it may change."""

    record_ids: Sequence[int]
    rule: FieldRule


def preview_rewrite(catalogue: Catalogue, plan: RewritePlan, progress: Progress) -> BulkPreview:
    """Returns how many records would change, and each change of a heading with its count."""
    changed_records = 0
    counts: Counter[tuple[str, str]] = Counter()
    for done, stored in enumerate(catalogue.iterate(plan.record_ids)):
        progress(done, len(plan.record_ids))
        format = stored.record.format
        changes = set()
        for field in stored.record.fields:
            new_field = plan.rule(field, format)
            if new_field != field:
                changes.add((heading_text(field, format), heading_text(new_field, format)))
        if changes:
            counts.update(changes)
            changed_records += 1
    rows = [(old, new, count) for (old, new), count in counts.most_common()]
    return BulkPreview(changed_records, rows)


def rewrite_records(
    catalogue: Catalogue, revision: Revision, plan: RewritePlan, progress: Progress
) -> None:
    """Saves each record that the rule changes, after a backup if there may be many."""
    if len(plan.record_ids) >= _MIN_RECORDS_FOR_BACKUP:
        catalogue.back_up_before("batch")
    for done, stored in enumerate(catalogue.iterate(plan.record_ids)):
        progress(done, len(plan.record_ids))
        record = _rewritten(stored.record, plan.rule)
        if record != stored.record:
            catalogue.save_with(revision.writer, record, stored)


def _rewritten(record: Record, rule: FieldRule) -> Record:
    """Returns a record with the rule applied, and without the duplicates that this makes."""
    format = record.format
    changed = record.with_fields(rule(field, format) for field in record.fields)
    deduplicated = without_repeated_headings(record, changed)
    if len(deduplicated.fields) == len(changed.fields):
        return changed
    # The heading that was dropped may have been the primary one.
    first_heading = next((field for field in deduplicated.fields if kind_of(field, format)), None)
    return deduplicated.with_fields(
        with_level(field, format, first=True) if field is first_heading else field
        for field in deduplicated.fields
    )
