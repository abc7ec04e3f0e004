"""Puts messages into Persian or English, from the tables in resources/translations."""

from collections import ChainMap
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date
from functools import cache

from workstation.base.resources import read_toml
from workstation.errors import Finding, MessageKey
from workstation.text.digits import numeral, persian_digits
from workstation.text.direction import as_code, embedded, strip_controls

LANGUAGES = ("en", "fa")
"""In the order in which each entry of a table gives them."""

_TABLES = (
    "window",
    "worksheets",
    "search",
    "dialogs",
    "findings",
    "circulation",
    "thesaurus",
    "repair",
    "printing",
    "safety",
    "web",
)
_QUANTITIES = ("count", "total", "limit", "amount")
_language = "en"
_calendar = "jalali"
_spoken = ContextVar("spoken", default="")


class Translated(str):
    """A message that is to stand in another as it is, and not turn round as a title would."""


def use(language: str) -> None:
    """One process speaks one language at a time, as Qt's layout direction also demands."""
    global _language
    _language = language


def use_calendar(calendar: str) -> None:
    global _calendar
    _calendar = calendar


def is_jalali() -> bool:
    return _calendar == "jalali"


@contextmanager
def speaking(language: str) -> Iterator[None]:
    """Another language for this thread alone, as one reader of the web catalogue wants it."""
    token = _spoken.set(language)
    try:
        yield
    finally:
        _spoken.reset(token)


def language() -> str:
    return _spoken.get() or _language


def is_persian() -> bool:
    return language() == "fa"


@cache
def _table(name: str) -> Mapping[str, list[str]]:
    return {
        f"{section}.{key}": texts
        for section, entries in read_toml(f"translations/{name}.toml").items()
        for key, texts in entries.items()
    }


def _texts(key: str) -> list[str] | None:
    """A table is read only when a key is in none of those before it."""
    return next((table[key] for table in map(_table, _TABLES) if key in table), None)


def messages() -> Mapping[str, list[str]]:
    return ChainMap(*map(dict, map(_table, _TABLES)))


def pick(texts: list[str] | tuple[str, ...]) -> str:
    """The current language's member of an English and Persian pair."""
    return texts[LANGUAGES.index(language())]


def tr(key: str, /, **values: object) -> str:
    """`one|many` in a message chooses by the value named `count`."""
    if (texts := _texts(key)) is None:
        raise KeyError(key)
    forms = pick(texts).split("|")
    form = forms[0] if values.get("count") == 1 else forms[-1]
    text = form.format_map({name: _shown(name, value) for name, value in values.items()})
    return directed(text) if form.startswith("{") else text


def directed(text: str) -> str:
    """Text that runs in the window's direction, whatever its first letter is."""
    return f"\u200f{text}" if is_persian() else text


def in_a_row(*parts: str) -> str:
    """Short facts side by side. Next to Persian digits a middle dot would read as a zero."""
    return (" | " if is_persian() else " · ").join(filter(None, parts))


def in_script(key: str, *, persian: bool) -> str:
    """A word for a card, which follows the language of the book and not that of the window."""
    return (_texts(key) or ["", ""])[persian]


def options(section: str) -> dict[str, str]:
    """Every entry of a section, as the choices of a pick list."""
    prefix = f"{section}."
    keys = ([key for key in table if key.startswith(prefix)] for table in map(_table, _TABLES))
    return {key.removeprefix(prefix): tr(key) for key in next(filter(None, keys))}


def worded(name: MessageKey | str) -> str:
    """One of the program's names in the user's language, or the library's own as it is."""
    return tr(name.key) if isinstance(name, MessageKey) else name


def format_finding(finding: Finding) -> str:
    return tr(f"finding.{finding.code}", **finding.details)


def number(value: int) -> str:
    text = f"{value:,}" if value >= 10_000 else str(value)
    return persian_digits(text).replace(",", "٬") if is_persian() else text


def digits(text: str) -> str:
    return persian_digits(text) if is_persian() else text


def day(value: date, *, with_time: str = "") -> str:
    from workstation.text.days import written

    return as_code(digits(f"{written(value, jalali=is_jalali())} {with_time}".strip()))


def _shown(name: str, value: object) -> str:
    if isinstance(value, Translated):
        return value
    if isinstance(value, Finding):
        return format_finding(value)
    if isinstance(value, date):
        return day(value)
    if isinstance(value, MessageKey):
        return tr(value.key)
    if name == "number" and isinstance(value, str) and value.isdigit():
        return digits(value)
    if not isinstance(value, int):
        return embedded(strip_controls(str(value)))
    return number(value) if name in _QUANTITIES else numeral(value, persian=is_persian())
