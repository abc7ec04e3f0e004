"""The shapes of a thesaurus: deep, broad, and with two broader terms at every level."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import count

from benchmarks.growth.harness import Job, Size, Workplace, repaint
from benchmarks.growth.records import book, field, words
from workstation.marc.record import MarcFormat
from workstation.printing.thesaurus.document import DISPLAYS, build_document
from workstation.printing.thesaurus.output import write_display
from workstation.search.request import Scope, SearchRequest, SearchRow
from workstation.subjects.concepts import BROADER, ConceptType, Link, Thesaurus, new_concept
from workstation.text.filing import FilingOrder
from workstation.thesaurus.checks import check
from workstation.thesaurus.geographic_subdivision import PSH
from workstation.thesaurus.graph import ConceptGraph
from workstation.ui.thesaurus.displays import DisplaysDialog
from workstation.ui.thesaurus.tree import TermTree

Shape = dict[int, list[int]]
"""The broader terms of each term. Terms are numbered from 1, the top first."""


def chain(levels: int) -> Shape:
    return {1: [], **{term: [term - 1] for term in range(2, levels + 1)}}


def fan(narrower: int) -> Shape:
    return {1: [], **{term: [1] for term in range(2, narrower + 2)}}


def lattice(levels: int) -> Shape:
    """Two terms on each level under the top, each with both of the level above as broader terms."""
    shape: Shape = {1: [], 2: [1], 3: [1]}
    for left in range(4, 2 * levels + 2, 2):
        shape[left] = shape[left + 1] = [left - 2, left - 1]
    return shape


def graph_of(shape: Shape, name: str, sort: ConceptType = ConceptType.TOPIC) -> ConceptGraph:
    concepts = [
        new_concept(f"{name} {word}", sort)._replace(
            id=term, links=tuple(Link(BROADER, parent) for parent in shape[term])
        )
        for term, word in zip(shape, words(len(shape)), strict=True)
    ]
    return ConceptGraph(Thesaurus(name), concepts)


def thesaurus_jobs(make: Callable[[int], Shape], place: Workplace, number: int) -> Iterator[Job]:
    library, shape, turns = place.library, make(number), count(1)
    thesauri = library.thesauri
    thesaurus = thesauri.load(graph_of(shape, "موضوع")).thesaurus
    top, *_, last = thesauri.graph(thesaurus)
    library.catalogue.save(book([field("606", a=last.descriptor)]))

    def write(display: str, ending: str) -> None:
        made = build_document(thesauri, thesaurus, display, FilingOrder("letter"))
        write_display(made, place.folder / f"display{ending}")

    def search_narrower() -> None:
        request = SearchRequest((SearchRow(top.descriptor, Scope.SUBJECT),), narrower=True)
        assert library.searcher.run(request).total == 1

    def add_narrower() -> None:
        thesauri.editor.add(thesaurus.id, new_concept(f"تازه {next(turns)}"), last.id)

    for display in DISPLAYS:
        work = partial(write, display, ".txt")
        yield Job(f"{display} display", work, weighed=display == "systematic")
    yield Job("systematic display as PDF", partial(write, "systematic", ".pdf"))
    yield Job("checks", lambda: check(thesauri.graph(thesaurus)))
    yield Job("search with narrower terms", search_narrower)
    yield from _window_jobs(place, thesaurus, last.id)
    yield Job("add a narrower term", add_narrower)
    yield Job("import", lambda: thesauri.load(graph_of(shape, f"واژه{next(turns)}")))
    yield _place_rules_job(place, shape)


def _window_jobs(place: Workplace, thesaurus: Thesaurus, last: int) -> Iterator[Job]:
    window, library = place.window, place.library

    def reveal_in_tree() -> None:
        tree = TermTree(library.thesauri.concepts)
        tree.show()
        tree.show_tops(thesaurus.id, "subjects")
        tree.reveal(last)
        tree.show_tops(thesaurus.id, "subjects")
        repaint()
        tree.deleteLater()

    def show_systematic() -> None:
        dialog = DisplaysDialog(window, library, thesaurus, "systematic", None)
        dialog.show()
        repaint()
        dialog.deleteLater()

    yield Job("window: open the tree to the last term", reveal_in_tree)
    yield Job("window: systematic display", show_systematic)


def _place_rules_job(place: Workplace, shape: Shape) -> Job:
    """The same shape as places, the last of which subdivides a heading."""
    thesauri, places = place.library.thesauri, graph_of(shape, "جای", ConceptType.LOCALITY)
    thesauri.load(places)
    heading = field("606", a="کشاورزی", y=places.concepts[len(shape)].descriptor)
    return Job(
        "place rules", lambda: thesauri.geography.corrected(heading, MarcFormat.UNIMARC, PSH)
    )


SIZES = (
    Size("depth", 9, partial(thesaurus_jobs, chain)),
    Size("breadth", 39, partial(thesaurus_jobs, fan)),
    Size("two-broader", 9, partial(thesaurus_jobs, lattice)),
)
