"""The entry point to the library's thesauri."""

from functools import cache, partial

from workstation.base.clock import Clock
from workstation.base.permissions import Right
from workstation.base.progress import Progress, ignore_progress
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
from workstation.thesaurus import editions
from workstation.thesaurus.authority import Authority
from workstation.thesaurus.editor import ConceptEditor
from workstation.thesaurus.gazetteer import Gazetteer
from workstation.thesaurus.geographic_subdivision import GeographicSubdivider
from workstation.thesaurus.graph import ConceptGraph
from workstation.thesaurus.importer import ThesaurusImportResult, import_thesaurus
from workstation.thesaurus.propagation import ChangePropagator
from workstation.thesaurus.record_rewrite import RewritePlan, preview_rewrite, rewrite_records
from workstation.thesaurus.revision import Revisions
from workstation.thesaurus.starter import starter, starter_terms
from workstation.thesaurus.statements import Statement, statements
from workstation.thesaurus.usage import Usage


class Thesauri:
    """Holds the thesaurus services, and does what concerns a thesaurus as a whole."""

    def __init__(
        self, store: Store, clock: Clock, changes: Changes, catalogue: Catalogue, searcher: Searcher
    ) -> None:
        self._store = store
        self._clock = clock
        self._catalogue = catalogue
        self._revisions = Revisions(store, catalogue, changes, clock)
        self.concepts = store.concepts
        self.editor = ConceptEditor(self._revisions)
        self.usage = Usage(store, searcher)
        self.propagator = ChangePropagator(self._revisions, self.usage)
        self.authority = Authority(self._revisions)
        self.geography = GeographicSubdivider(Gazetteer(store.concepts, starter_terms))

    def all(self) -> list[Thesaurus]:
        return self.concepts.thesauri()

    def named(self, name: str | None) -> Thesaurus:
        """Returns the thesaurus of a name, or with no name the one that was added last."""
        for thesaurus in reversed(self.all()):
            if not name or term_key(thesaurus.name) == term_key(name):
                return thesaurus
        if name:
            raise RuleError("unknown_thesaurus", name=name)
        raise RuleError("no_thesaurus")

    def thesaurus_of(self, concept: Concept) -> Thesaurus:
        return next(thesaurus for thesaurus in self.all() if thesaurus.id == concept.thesaurus_id)

    def statements(self, concept: Concept) -> list[Statement]:
        """Returns the terms, notes and relations of a concept, in the order of an entry."""
        return statements(concept, self.thesaurus_of(concept), self.concepts)

    def graph(self, thesaurus: Thesaurus) -> ConceptGraph:
        """Reads a whole thesaurus into memory."""
        concepts = self.concepts.of_thesaurus(thesaurus.id)
        return ConceptGraph(thesaurus, concepts, self.concepts.kept_triples(thesaurus.id))

    def load(self, incoming: ConceptGraph, into: Thesaurus | None = None) -> ThesaurusImportResult:
        """Backs the library up, and imports a thesaurus that was read from a file."""
        self._catalogue.back_up_before("import")
        return import_thesaurus(self._revisions, incoming, into)

    def load_starter(self) -> ThesaurusImportResult:
        """Imports the starter thesaurus that comes with the program."""
        return import_thesaurus(self._revisions, starter())

    def supplement(self, graph: ConceptGraph) -> editions.Supplement:
        """Returns what has changed in a thesaurus since its last edition."""
        return editions.supplement(self.concepts, graph)

    def close_edition(self, thesaurus: Thesaurus) -> None:
        """Makes the present state of a thesaurus the edition that supplements start from."""
        with self._store.change(Right.CATALOGUE, "close_edition", thesaurus.name):
            editions.close_edition(self.concepts, self.graph(thesaurus), self._clock().date())

    def preview_place_rules(self, rules: str, progress: Progress = ignore_progress) -> BulkPreview:
        """Returns how other rules of geographic subdivision would change the headings."""
        return preview_rewrite(self._catalogue, self._place_rules_plan(rules), progress)

    def set_place_rules(
        self, rules: str, progress: Progress = ignore_progress, *, rewrite: bool
    ) -> None:
        """Chooses the rules of geographic subdivision. With `rewrite`, the headings follow them."""
        with self._revisions.revise("place_rules") as revision:
            revision.set_place_rules(rules)
            if rewrite:
                rewrite_records(self._catalogue, revision, self._place_rules_plan(rules), progress)

    def _place_rules_plan(self, rules: str) -> RewritePlan:
        # Many records share a heading, so each is worked out once.
        rule = cache(partial(self._with_corrected_place, rules))
        return RewritePlan(self._records_with_places(), rule)

    def _with_corrected_place(self, rules: str, field: Field, format: MarcFormat) -> Field:
        """Returns a heading as the rules would have it, or unchanged if they cannot be applied.

        The headings of other lists, such as LCSH or Rameau, keep to their own rules.
        """
        vocabularies = {heading.vocabulary for heading in headings_in(field, format)}
        if vocabularies - {"", PERSIAN_SUBJECT_HEADINGS, rules}:
            return field
        try:
            placed = self.geography.corrected(field, format, rules)
        except RuleError:
            return field
        return placed.field if placed else field

    def _records_with_places(self) -> list[int]:
        """Returns the ids of the records with a heading that a known place subdivides."""

        @cache
        def is_place(name: str) -> bool:
            return bool(self.geography.gazetteer.namesakes(name))

        rows = []
        for heading, _, _ in self._store.index.access_point_counts(AccessPointKind.HEADING):
            _main, *subdivisions = heading.split(SEPARATOR)
            if any(map(is_place, subdivisions)):
                rows.append(SearchRow(heading, Scope.HEADING))
        return self.usage.ids_matching_any(rows)
