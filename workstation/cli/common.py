"""What all commands share: the library, progress, and the two forms of output."""

import json
import os
import re
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from datetime import timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

import click

from workstation.base.command_rights import TERMINAL_COMMANDS, require_command
from workstation.base.network_paths import is_on_network
from workstation.base.progress import Progress, unwatched
from workstation.base.user_paths import default_library
from workstation.errors import Finding, InputError, notice
from workstation.i18n import format_finding, tr, use_calendar
from workstation.library import Library
from workstation.search.request import Scope, SearchRequest, SearchRow
from workstation.store.sqlite.backup_access import refuse_backup
from workstation.text.direction import strip_controls
from workstation.text.identifiers import identifier_key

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


class TextParameter(click.ParamType[str]):
    """Refuses an argument whose bytes were not text, which no file or index could hold."""

    name = "text"

    def convert(self, value: str, param: click.Parameter | None, ctx: click.Context | None) -> str:
        try:
            value.encode()
        except UnicodeEncodeError:
            self.fail("it is not in UTF-8.", param, ctx)
        return value


class CountParameter(click.ParamType[int]):
    """A whole number in any digits."""

    name = "number"

    def convert(
        self, value: object, param: click.Parameter | None, ctx: click.Context | None
    ) -> int:
        digits = identifier_key(str(value))
        if not re.fullmatch(r"\d{1,12}", digits):
            self.fail(f"{value!r} is not a whole number of up to 12 digits.", param, ctx)
        return int(digits)


query_option = click.option(
    "--query", type=TextParameter(), metavar="Q", help="Only the records that this search finds."
)


class Session:
    def __init__(self, path: Path | None, user: str | None = None) -> None:
        self.path, self._user = path or default_library(), user

    def reading(self, *, may_be_backup: bool = True) -> Library:
        """A backup is read through a copy, so a command that changes anything must refuse one."""
        if not may_be_backup:
            refuse_backup(self.path)
        return self._entered(Library.open(self.path, create=False))

    def writing(self) -> Library:
        """The first command of a day that writes also takes the automatic backup."""
        refuse_backup(self.path)
        library = self._entered(Library.open(self.path))
        if is_on_network(self.path):
            warn(notice("on_network", path=str(self.path)))
        try:
            library.safety.back_up_if_due(timedelta(days=1))
        except InputError as error:
            warn(notice("backup_failed", problem=error.finding))
        return library

    @contextmanager
    def trying(self) -> Iterator[Library]:
        """A dry run works on a copy, so that it neither creates the library nor holds it up."""
        from workstation.store.sqlite.backup_copy import copy_database

        with TemporaryDirectory() as folder:
            copy = Path(folder) / self.path.name
            if self.path.exists():
                with self.reading() as library:
                    copy_database(self.path, copy)
            with Library.open_copy(copy) as trial:
                if self.path.exists():
                    trial.permissions.staff_id = library.permissions.staff_id
                yield trial

    def _entered(self, library: Library) -> Library:
        """Signs in, and refuses the running command to whoever may not use it."""
        try:
            use_calendar(library.catalogue.settings.calendar)
            if self._user is not None and library.has_staff:
                library.staff.sign_in(self._user, secret("BARGEDAN_PASSWORD", "staff.password"))
            require_command(library.permissions, TERMINAL_COMMANDS, _running_command())
        except BaseException:
            library.close()
            raise
        return library


def _running_command() -> str:
    """Its name in the table of rights, such as `member.add`."""
    names = []
    context = click.get_current_context()
    while context.parent:
        names.append(context.command.name or "")
        context = context.parent
    return ".".join(reversed(names))


def secret(variable: str, prompt: str, *, twice: bool = False) -> str:
    """From the environment or the terminal. As an argument, other users could see it."""
    if variable in os.environ:
        return os.environ[variable]
    if not sys.stdin.isatty():
        raise InputError("password_needed", name=variable)
    return str(click.prompt(tr(prompt), hide_input=True, confirmation_prompt=twice, err=True))


def warn(finding: Finding) -> None:
    click.echo(_for_terminal(format_finding(finding)), err=True)


def chosen_ids(library: Library, query: str | None, scope: str) -> list[int]:
    if query is None:
        return library.catalogue.ids()
    return library.searcher.run(SearchRequest((SearchRow(query, Scope(scope)),)), limit=0).ids()


def answer(as_json: bool, data: Mapping[str, object], lines: Iterable[str]) -> None:
    if as_json:
        click.echo(strip_controls(json.dumps(data, ensure_ascii=False)))
        return
    for line in lines:
        click.echo(_for_terminal(line))


def described(finding: Finding) -> dict[str, object]:
    return {"code": finding.code, "reason": format_finding(finding)}


def complain(finding: Finding, *, as_json: bool, **more: object) -> None:
    warn(finding)
    answer(
        as_json, {"ok": False, "error": format_finding(finding), "code": finding.code, **more}, ()
    )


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
