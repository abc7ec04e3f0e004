"""What all commands share: the library, progress, and the two forms of output."""

import json
import re
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import click

from workstation.findings import Finding
from workstation.i18n import say, use_calendar
from workstation.library import Library
from workstation.places import default_library
from workstation.progress import Progress, unwatched
from workstation.search.request import Request, Row
from workstation.search.tree import Scope
from workstation.text.direction import strip_controls

PARTLY_DONE = 1
_NO_CONTROLS = dict.fromkeys([*range(9), *range(11, 32), *range(127, 160)], " ")

json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
scope_option = click.option(
    "--in",
    "scope",
    type=click.Choice([scope.value for scope in Scope]),
    default="any",
    help="The index to search.",
)


class Text(click.ParamType[str]):
    """Refuses an argument whose bytes were not text, which no file or index could hold."""

    name = "text"

    def convert(self, value: str, param: click.Parameter | None, ctx: click.Context | None) -> str:
        try:
            value.encode()
        except UnicodeEncodeError:
            self.fail("it is not in UTF-8.", param, ctx)
        return value


class Count(click.ParamType[int]):
    """A whole number in any digits."""

    name = "number"

    def convert(
        self, value: object, param: click.Parameter | None, ctx: click.Context | None
    ) -> int:
        if not re.fullmatch(r"\d{1,12}", str(value)):
            self.fail(f"{value!r} is not a whole number of up to 12 digits.", param, ctx)
        return int(str(value))


query_option = click.option(
    "--query", type=Text(), metavar="Q", help="Only the records that this search finds."
)


class Session:
    def __init__(self, path: Path | None) -> None:
        self.path = path or default_library()

    def reading(self) -> Library:
        return _with_its_calendar(Library.open(self.path, create=False))

    def writing(self) -> Library:
        return _with_its_calendar(Library.open(self.path))

    @contextmanager
    def trying(self) -> Iterator[Library]:
        """For a dry run, which must not create the library either."""
        with TemporaryDirectory() as folder:
            path = self.path if self.path.exists() else Path(folder) / self.path.name
            with Library.open(path) as library:
                yield library


def _with_its_calendar(library: Library) -> Library:
    use_calendar(library.catalogue.settings.calendar)
    return library


def chosen_ids(library: Library, query: str | None, scope: str) -> list[int]:
    if query is None:
        return library.catalogue.ids()
    return library.searcher.run(Request((Row(query, Scope(scope)),)), limit=0).ids()


def answer(as_json: bool, data: Mapping[str, object], lines: Iterable[str]) -> None:
    if as_json:
        click.echo(strip_controls(json.dumps(data, ensure_ascii=False)))
        return
    for line in lines:
        click.echo(_for_terminal(line))


def described(finding: Finding) -> dict[str, object]:
    return {"code": finding.code, "reason": say(finding)}


def complain(finding: Finding, *, as_json: bool, **more: object) -> None:
    click.echo(_for_terminal(say(finding)), err=True)
    answer(as_json, {"ok": False, "error": say(finding), "code": finding.code, **more}, ())


def _for_terminal(text: str) -> str:
    """A record's text must not be able to steer the terminal."""
    return strip_controls(text).translate(_NO_CONTROLS)


@contextmanager
def progress_bar() -> Iterator[Progress]:
    if not sys.stderr.isatty():
        yield unwatched
        return
    from rich.console import Console
    from rich.progress import Progress as Bar

    with Bar(console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
