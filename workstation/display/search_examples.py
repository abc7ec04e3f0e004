"""The examples of the search help, for the window and the readers' catalogue."""

from workstation.base.resources import read_toml
from workstation.i18n import pick
from workstation.search.request import Scope, SearchRow


def examples() -> list[tuple[str, SearchRow, str]]:
    """Each example's topic, search and explanation, in the current language."""
    return [
        (
            pick(topic["title"]),
            SearchRow(example["query"], Scope(example["in"])),
            pick(example["says"]),
        )
        for topic in read_toml("help/search.toml")["topic"]
        for example in topic["examples"]
    ]
