"""Puts messages into Persian or English, from the tables in resources/translations."""

from collections.abc import Mapping
from functools import cache

from workstation.assets import RESOURCES, read_toml
from workstation.findings import Finding, Label
from workstation.text.digits import numeral, persian_digits
from workstation.text.direction import embedded, strip_controls

LANGUAGES = ("en", "fa")
"""In the order in which each entry of a table gives them."""

_QUANTITIES = ("count", "total", "limit")
_language = "en"


def use(language: str) -> None:
    """One process speaks one language at a time, as Qt's layout direction also demands."""
    global _language
    _language = language


def language() -> str:
    return _language


def is_persian() -> bool:
    return _language == "fa"


@cache
def messages() -> Mapping[str, list[str]]:
    return {
        f"{section}.{name}": texts
        for path in sorted((RESOURCES / "translations").glob("*.toml"))
        for section, entries in read_toml(path).items()
        for name, texts in entries.items()
    }


def pick(texts: list[str] | tuple[str, ...]) -> str:
    """The current language's member of an English and Persian pair."""
    return texts[LANGUAGES.index(_language)]


def tr(key: str, /, **values: object) -> str:
    """`one|many` in a message chooses by the value named `count`."""
    forms = pick(messages()[key]).split("|")
    form = forms[0] if values.get("count") == 1 else forms[-1]
    text = form.format_map({name: _shown(name, value) for name, value in values.items()})
    return directed(text) if form.startswith("{") else text


def directed(text: str) -> str:
    """Text that runs in the window's direction, whatever its first letter is."""
    return f"\u200f{text}" if is_persian() else text


def in_script(key: str, *, persian: bool) -> str:
    """A word for a card, which follows the language of the book and not that of the window."""
    return messages().get(key, ["", ""])[persian]


def options(section: str) -> dict[str, str]:
    """Every entry of a section, as the choices of a pick list."""
    prefix = f"{section}."
    return {key[len(prefix) :]: tr(key) for key in messages() if key.startswith(prefix)}


def say(finding: Finding) -> str:
    return tr(f"finding.{finding.code}", **finding.details)


def number(value: int) -> str:
    text = f"{value:,}" if value >= 10_000 else str(value)
    return persian_digits(text).replace(",", "٬") if is_persian() else text


def _shown(name: str, value: object) -> str:
    if isinstance(value, Label):
        return tr(value.key)
    if not isinstance(value, int):
        return embedded(strip_controls(str(value)))
    return number(value) if name in _QUANTITIES else numeral(value, persian=is_persian())
