"""Writes web pages that stand alone, from the Jinja templates in resources/printing/."""

from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from workstation.base.atomic_write import replace_atomically
from workstation.base.resources import RESOURCES

if TYPE_CHECKING:
    from jinja2 import Environment

_PIECES_PER_WRITE = 1000


def write_page(path: Path, template: str, **values: object) -> None:
    """Fills a template and writes it piece by piece, so that no page is held whole in memory."""
    pieces = _environment().get_template(template).stream(values)
    pieces.enable_buffering(_PIECES_PER_WRITE)
    with replace_atomically(path) as scratch, scratch.open("w", encoding="utf-8") as stream:
        stream.writelines(pieces)


@cache
def _environment() -> "Environment":
    # Imported here, so that the window and the commands start without it.
    from jinja2 import Environment, FileSystemLoader, StrictUndefined

    environment = Environment(
        loader=FileSystemLoader(RESOURCES / "printing"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters["css_string"] = _css_string
    return environment


def _css_string(text: str) -> str:
    """Escapes every character for a CSS string, in which HTML's escapes mean nothing."""
    return "".join(f"\\{ord(character):06x}" for character in text)
