"""A display of a thesaurus, ready to be shown, written or printed."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from workstation.base.progress import Progress, unwatched
from workstation.i18n import in_script
from workstation.printing.thesaurus import maps
from workstation.printing.thesaurus.lines import DisplayLine, ThesaurusDisplays
from workstation.printing.thesaurus.maps import ConceptMap
from workstation.subjects.concepts import Concept, Thesaurus
from workstation.text.digits import numeral
from workstation.text.filing import FilingOrder
from workstation.thesaurus.graph import ConceptGraph
from workstation.thesaurus.service import Thesauri

DISPLAYS = ("introduction", "alphabetical", "systematic", "kwic", "graph", "supplement")


class ThesaurusDocument(NamedTuple):
    thesaurus: Thesaurus
    display: str
    lines: Sequence[DisplayLine] = ()
    maps: Sequence[ConceptMap] = ()

    @property
    def subtitle(self) -> str:
        return in_script(f"display_name.{self.display}", persian=self.thesaurus.is_rtl)


def group_sheets(graph: ConceptGraph) -> dict[str, Sequence[Concept]]:
    """The title and the concepts of each map of a whole thesaurus."""
    rtl, titled = graph.thesaurus.is_rtl, {}
    for name, concepts in maps.groups(graph).items():
        parts = maps.sheets(concepts)
        for place, part in enumerate(parts, 1):
            title = name or in_script("printed.ungrouped", persian=rtl)
            titled[f"{title} ({numeral(place, persian=rtl)})" if parts[1:] else title] = part
    return titled


def document(
    thesauri: Thesauri,
    thesaurus: Thesaurus,
    display: str,
    order: FilingOrder,
    progress: Progress = unwatched,
    *,
    names_apart: bool = False,
) -> ThesaurusDocument:
    graph = thesauri.graph(thesaurus)
    if display == "graph":
        sheets, drawn = group_sheets(graph), []
        for done, (title, concepts) in enumerate(sheets.items()):
            progress(done, len(sheets))
            drawn.append(maps.group_map(title, concepts, rtl=thesaurus.is_rtl))
        return ThesaurusDocument(thesaurus, display, maps=drawn)
    displays = ThesaurusDisplays(graph, order, names_apart=names_apart)
    makers: dict[str, Callable[[], list[DisplayLine]]] = {
        "introduction": displays.introduction,
        "alphabetical": displays.alphabetical,
        "systematic": displays.systematic,
        "kwic": displays.kwic,
        "supplement": lambda: displays.supplement(thesauri.supplement(graph)),
    }
    return ThesaurusDocument(thesaurus, display, makers[display]())


def around(thesauri: Thesauri, concept: Concept) -> ThesaurusDocument:
    home = thesauri.home_of(concept)
    return ThesaurusDocument(
        home, "graph", maps=[maps.neighbourhood(concept, thesauri.concepts, rtl=home.is_rtl)]
    )
