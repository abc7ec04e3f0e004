"""Makes a search for one term of a concept find all its terms, and on request the narrower ones."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from workstation.errors import InputError
from workstation.search.request import Scope
from workstation.search.terms import exact_phrase
from workstation.search.tree import NOTHING, Query, Without, either
from workstation.store import Store

if TYPE_CHECKING:
    from workstation.subjects.concepts import Concept

_MOST_NARROWER = 400


class ThesaurusExpansion:
    def __init__(self, store: Store, *, narrower: bool) -> None:
        self._concepts, self._narrower = store.concepts, narrower
        self.references: dict[str, list[str]] = {}
        """The descriptors that each non-descriptor in the search led to."""
        self.has_narrower = False

    def words(self, text: str, own: Query, scope: Scope) -> Query:
        if scope in (Scope.TITLE, Scope.BORROWER):
            return own
        return self._widened(text, own, exact_phrase, names_only=scope is Scope.AUTHOR)

    def heading(self, main: str, under: Callable[[str], Query]) -> Query:
        return self._widened(main, under(main), under, names_only=False)

    def _widened(
        self, text: str, own: Query, query_for: Callable[[str], Query], *, names_only: bool
    ) -> Query:
        found = [] if set(text) & set('$*^#"«') else self._concepts.matching(text)
        found = [m for m in found if m.is_own and (m.concept.shelf == "names" or not names_only)]
        found = [match for match in found if match.is_descriptor] or found
        if not found:
            return own
        if not found[0].is_descriptor:
            self.references[found[0].label.text] = [match.concept.descriptor for match in found]
        wholes = [
            either(
                query_for(term) for term in self._terms(match.concept) if term != match.label.text
            )
            for match in found
        ]
        if len(found) > 1 and all(match.label.role == "compound" for match in found):
            # Records with all the parts. AND would ask for them in one heading.
            both = wholes[0]
            for part in wholes[1:]:
                both = Without(both, Without(wholes[0], part))
            wholes = [both]
        return either([own, *(whole for whole in wholes if whole != NOTHING)])

    def _terms(self, concept: "Concept") -> list[str]:
        family, waiting = {concept.id}, [concept.id]
        while waiting:
            children = self._concepts.children(
                waiting.pop(), 0, _MOST_NARROWER * self._narrower + 1
            )
            self.has_narrower |= bool(children)
            new = {child.id for child in children if self._narrower} - family
            family |= new
            waiting += new
            if len(family) > _MOST_NARROWER:
                raise InputError("too_many_narrower", term=concept.descriptor, limit=_MOST_NARROWER)
        others = self._concepts.some(family - {concept.id}).values() if self._narrower else ()
        labels = [label for each in (concept, *others) for label in each.terms]
        return [label.text for label in labels if label.role != "compound"]
