"""Hands out the services of the thesauri, and answers what is asked of them as a whole."""

from functools import cache, partial

from workstation.base.clock import Clock
from workstation.base.permissions import Right
from workstation.base.progress import Progress, unwatched
from workstation.catalogue.bulk import BulkPreview
from workstation.catalogue.changes import Changes
from workstation.catalogue.service import Catalogue
from workstation.errors import RuleError
from workstation.marc.record import Field, MarcFormat
from workstation.search.request import Scope, SearchRow
from workstation.search.service import Searcher
from workstation.store import Store
from workstation.store.types import AccessPointKind
from workstation.subjects.concepts import Concept, Thesaurus, term_key
from workstation.subjects.field_edits import PERSIAN_SUBJECT_HEADINGS
from workstation.subjects.headings import SEPARATOR, headings_in
from workstation.thesaurus import editions, propagation
from workstation.thesaurus.authority import Authority
from workstation.thesaurus.editor import ConceptEditor
from workstation.thesaurus.gazetteer import Gazetteer
from workstation.thesaurus.geographic_subdivision import GeographicSubdivider
from workstation.thesaurus.graph import ConceptGraph
from workstation.thesaurus.importer import ThesaurusImportResult, load
from workstation.thesaurus.revision import Revisions
from workstation.thesaurus.starter import starter, starter_terms
from workstation.thesaurus.statements import Statement, statements
from workstation.thesaurus.usage import Usage


class Thesauri:
    def __init__(
        self, store: Store, clock: Clock, changes: Changes, catalogue: Catalogue, searcher: Searcher
    ) -> None:
        self._store, self._clock, self._catalogue = store, clock, catalogue
        self._revisions = revisions = Revisions(store, catalogue, changes, clock)
        self.concepts = store.concepts
        self.editor = ConceptEditor(revisions)
        self.usage = Usage(store, searcher)
        self.rewriter = propagation.ChangePropagator(revisions, self.usage)
        self.authority = Authority(revisions)
        self.geography = GeographicSubdivider(Gazetteer(store.concepts, starter_terms))

    def all(self) -> list[Thesaurus]:
        return self.concepts.thesauri()

    def named(self, name: str | None) -> Thesaurus:
        """With no name, the one that was added last."""
        found = [each for each in self.all() if not name or term_key(each.name) == term_key(name)]
        if not found:
            raise RuleError("unknown_thesaurus", name=name) if name else RuleError("no_thesaurus")
        return found[-1]

    def home_of(self, concept: Concept) -> Thesaurus:
        return next(each for each in self.all() if each.id == concept.thesaurus_id)

    def statements(self, concept: Concept) -> list[Statement]:
        return statements(concept, self.home_of(concept), self.concepts)

    def graph(self, thesaurus: Thesaurus) -> ConceptGraph:
        concepts = self.concepts.of_thesaurus(thesaurus.id)
        return ConceptGraph(thesaurus, concepts, self.concepts.kept_triples(thesaurus.id))

    def load(self, incoming: ConceptGraph, into: Thesaurus | None = None) -> ThesaurusImportResult:
        self._catalogue.back_up_before("import")
        return load(self._revisions, incoming, into)

    def load_starter(self) -> ThesaurusImportResult:
        return load(self._revisions, starter(), None)

    def supplement(self, graph: ConceptGraph) -> editions.Supplement:
        return editions.supplement(self.concepts, graph)

    def close_edition(self, thesaurus: Thesaurus) -> None:
        with self._store.change(Right.CATALOGUE, "close_edition", thesaurus.name):
            editions.close_edition(self.concepts, self.graph(thesaurus), self._clock().date())

    def _replaced(self, rules: str, field: Field, format: MarcFormat) -> Field:
        """The headings of other lists, such as LCSH or Rameau, keep to their own rules."""
        lists = {heading.vocabulary for heading in headings_in(field, format)}
        if lists - {"", PERSIAN_SUBJECT_HEADINGS, rules}:
            return field
        try:
            placed = self.geography.corrected(field, format, rules)
        except RuleError:
            return field
        return placed.field if placed else field

    def _with_places(self) -> list[int]:
        is_place = cache(lambda name: bool(self.geography.gazetteer.larger(name)))
        headings = (
            text for text, _, _ in self._store.index.access_point_counts(AccessPointKind.HEADING)
        )
        wanted = (text for text in headings if any(map(is_place, text.split(SEPARATOR)[1:])))
        return self.usage.ids_for(SearchRow(text, Scope.HEADING) for text in wanted)

    def preview_place_rules(self, rules: str, progress: Progress = unwatched) -> BulkPreview:
        rule = cache(partial(self._replaced, rules))
        return propagation.preview(self._catalogue, self._with_places(), rule, progress)

    def set_place_rules(self, rules: str, progress: Progress = unwatched, *, rewrite: bool) -> None:
        with self._revisions.revise("place_rules") as revision:
            revision.set_place_rules(rules)
            ids, rule = (
                self._with_places() if rewrite else [],
                cache(partial(self._replaced, rules)),
            )
            propagation.rewrite(self._catalogue, revision, ids, rule, progress)
