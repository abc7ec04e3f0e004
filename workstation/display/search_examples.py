"""The examples of the search help, for the window and the readers' catalogue."""

from typing import NamedTuple

from workstation.base.resources import read_toml
from workstation.i18n import pick_text
from workstation.search.request import Scope, SearchRow


class SearchExample(NamedTuple):
    """A search that the help shows and can run."""

    topic: str
    row: SearchRow
    explanation: str


def search_examples() -> list[SearchExample]:
    """Returns every example, in the current language."""
    return [
        SearchExample(
            pick_text(topic["title"]),
            SearchRow(example["query"], Scope(example["in"])),
            pick_text(example["says"]),
        )
        for topic in read_toml("help/search.toml")["topic"]
        for example in topic["examples"]
    ]
