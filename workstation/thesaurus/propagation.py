"""Renames, merges and deletes concepts, and carries that into every linked heading and name."""

from collections import Counter
from collections.abc import Callable, Sequence

from workstation.base.progress import Progress, unwatched
from workstation.catalogue.bulk import BulkPreview
from workstation.catalogue.service import Catalogue
from workstation.errors import RuleError
from workstation.marc.record import Field, MarcFormat, Record
from workstation.subjects.concepts import (
    ALTERNATIVE,
    HIERARCHY,
    RELATED,
    WITHDRAWN,
    Concept,
    ConceptLabel,
    Link,
    term_key,
)
from workstation.subjects.field_edits import with_level
from workstation.subjects.headings import kind_of
from workstation.subjects.term_fields import (
    heading_text,
    with_terms_renamed,
    without_repeated_headings,
)
from workstation.thesaurus.editor import (
    ancestors_of,
    check_free,
    related_across,
    tidy,
    unlink,
)
from workstation.thesaurus.revision import Revision, Revisions
from workstation.thesaurus.usage import Usage, keys_of

Rule = Callable[[Field, MarcFormat], Field]

_A_BATCH = 10


def _rewritten(record: Record, rule: Rule) -> Record:
    changed = record.with_fields(rule(field, record.format) for field in record.fields)
    fewer = without_repeated_headings(record, changed)
    if len(fewer.fields) == len(changed.fields):
        return changed
    first = next((field for field in fewer.fields if kind_of(field, record.format)), None)
    return fewer.with_fields(
        with_level(field, record.format, first=True) if field is first else field
        for field in fewer.fields
    )


def preview(
    catalogue: Catalogue, ids: Sequence[int], rule: Rule, progress: Progress
) -> BulkPreview:
    records, pairs = 0, Counter[tuple[str, str]]()
    for done, stored in enumerate(catalogue.each(ids)):
        progress(done, len(ids))
        format = stored.record.format
        own = {
            (heading_text(old, format), heading_text(new, format))
            for old in stored.record.fields
            if (new := rule(old, format)) != old
        }
        pairs.update(own)
        records += bool(own)
    return BulkPreview(records, [(*pair, count) for pair, count in pairs.most_common()])


def rewrite(
    catalogue: Catalogue, revision: Revision, ids: Sequence[int], rule: Rule, progress: Progress
) -> None:
    if len(ids) >= _A_BATCH:
        catalogue.back_up_before("batch")
    for done, stored in enumerate(catalogue.each(ids)):
        progress(done, len(ids))
        if (record := _rewritten(stored.record, rule)) != stored.record:
            catalogue.save_with(revision.writer, record, stored)


class ChangePropagator:
    def __init__(self, revisions: Revisions, usage: Usage) -> None:
        self._revise, self._table = revisions.revise, revisions.table
        self._catalogue, self._usage = revisions.catalogue, usage

    def _plan(self, concept: Concept, term: str) -> tuple[list[int], Rule]:
        """Where any term may be used, only the descriptor itself is rewritten."""
        lenient = any(t.any_term for t in self._table.thesauri() if t.id == concept.thesaurus_id)
        own = term_key(concept.descriptor)
        others = set() if lenient else keys_of(concept) - {own}
        taken = {
            term_key(match.label.text)
            for label in concept.terms[1:]
            for match in self._table.matching(label.text)
            if match.is_descriptor
        }
        new_for = dict.fromkeys({own} | (others - taken), term)

        def rule(field: Field, format: MarcFormat) -> Field:
            return with_terms_renamed(field, format, new_for, old=concept.descriptor)

        return self._usage.record_ids(new_for), rule

    def preview(self, concept: Concept, term: str, progress: Progress = unwatched) -> BulkPreview:
        """Of a renaming to this term, or of a merger into the concept that has it."""
        return preview(self._catalogue, *self._plan(concept, tidy(term)), progress)

    def rename(
        self, id: int, term: str, progress: Progress = unwatched, *, refer: bool = True
    ) -> None:
        """With `refer` the old descriptor stays as a USE reference, as it must once it was used."""
        term = tidy(term)
        with self._revise("rename", term) as revision:
            old = revision.concept(id)
            ids, rule = self._plan(old, term)
            rewrite(self._catalogue, revision, ids, rule, progress)
            others = [
                each
                for each in old.labels[1:]
                if each.language or term_key(each.text) != term_key(term)
            ]
            revision.delete(id)
            check_free(revision, old.thesaurus_id, ConceptLabel(term))
            if old.labels[0].language:
                others.append(old.labels[0])
            elif (refer or ids) and term_key(term) != term_key(old.descriptor):
                others.append(ConceptLabel(old.descriptor, ALTERNATIVE))
            revision.put(old._replace(labels=(ConceptLabel(term), *others)))

    def merge(self, id: int, into: int, progress: Progress = unwatched) -> None:
        """The first concept's terms, notes and relations pass to the second."""
        name = concept.descriptor if (concept := self._table.get(into)) else ""
        with self._revise("merge", name) as revision:
            source, target = revision.concept(id), revision.concept(into)
            if id == into or source.thesaurus_id != target.thesaurus_id:
                raise RuleError("merge_needs_another", term=source.descriptor)
            plan = self._plan(source, target.descriptor)
            _absorb(revision, source, target)
            rewrite(self._catalogue, revision, *plan, progress)

    def delete(self, id: int) -> None:
        name = concept.descriptor if (concept := self._table.get(id)) else ""
        with self._revise("delete_concept", name) as revision:
            (use,) = self._usage.of([revision.concept(id)])
            if use.headings or use.searches:
                raise RuleError("concept_was_used", term=name)
            _remove(revision, id)

    def reject(self, ids: Sequence[int]) -> None:
        """A candidate that stands in a heading is withdrawn, and any other is deleted."""
        with self._revise("reject") as revision:
            for use in self._usage.of(revision.table.get_many(ids).values()):
                if use.headings:
                    concept = revision.concept(use.concept.id)
                    revision.put(concept._replace(status=WITHDRAWN, status_since=revision.today))
                else:
                    _remove(revision, use.concept.id)


def _remove(revision: Revision, id: int) -> None:
    for kind, source in revision.table.incoming(id):
        unlink(revision, source, id, [kind])
    revision.delete(id)


def _absorb(revision: Revision, source: Concept, target: Concept) -> None:
    looped = any(id in ancestors_of(revision, id) for id in (source.id, target.id))
    inside = (source.id, target.id)
    for other in revision.table.get_many(
        id for _, id in revision.table.incoming(source.id)
    ).values():
        if other.id not in inside:
            moved = [Link(kind, target.id if to == source.id else to) for kind, to in other.links]
            revision.put(other._replace(links=_once(moved, [])))
    held = revision.table.incoming(target.id)
    links = _once([k for k in (*target.links, *source.links) if k.target not in inside], held)
    revision.delete(source.id)
    revision.put(target.merged_with(source)._replace(links=links, in_loop=looped))
    above = ancestors_of(revision, target.id)
    if target.id in above and not looped:
        raise RuleError("merge_loops", term=source.descriptor, other=target.descriptor)
    # Where the two hierarchies now join related terms, the hierarchy says more.
    for pair in related_across(revision, target.id, above | {target.id}):
        unlink(revision, *pair, [RELATED])


def _once(links: Sequence[Link], incoming: Sequence[Link]) -> tuple[Link, ...]:
    """One link up to each parent, and no RT that the other concept holds already."""
    unique: dict[tuple[str, int], Link] = {}
    for link in links:
        if link.kind != RELATED or link not in incoming:
            unique.setdefault(("" if link.kind in HIERARCHY else link.kind, link.target), link)
    return tuple(unique.values())
