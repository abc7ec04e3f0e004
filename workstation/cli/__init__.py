"""The `bargedan` command."""

import io
import os
import sys
from pathlib import Path

import click

from workstation import i18n
from workstation.cli import cards, files, finding, records
from workstation.cli.common import Session, complain, require_qt
from workstation.findings import BargedanError, Refused, block


@click.group(invoke_without_command=True, context_settings={"help_option_names": ["-h", "--help"]})
@click.option("--library", type=Path, metavar="FILE", help="The library file to work on.")
@click.option("--lang", type=click.Choice(["fa", "en"]), help="The language of window or messages.")
@click.version_option(package_name="bargedan")
@click.pass_context
def bargedan(context: click.Context, library: Path | None, lang: str | None) -> None:
    """A cataloguing workstation for Persian libraries. With no command, opens the window."""
    i18n.use(lang or "en")
    context.obj = Session(library)
    if context.invoked_subcommand is None:
        require_qt(on_screen=True)
        from workstation.ui.application import run

        context.exit(run(library, lang))


for _module in (files, finding, records, cards):
    for _command in _module.COMMANDS:
        bargedan.add_command(_command)


def run(arguments: list[str]) -> int:
    """Runs a command and returns its exit status. No traceback gets past this."""
    as_json = "--json" in arguments
    try:
        return bargedan.main(arguments, "bargedan", standalone_mode=False) or 0
    except BargedanError as error:
        complain(error.finding, as_json=as_json)
        return 1 if isinstance(error, Refused) else 2
    except click.ClickException as error:
        complain(block("usage", problem=error.format_message()), as_json=as_json)
        return 2
    except click.Abort:
        complain(block("interrupted"), as_json=as_json)
        return 1
    except Exception as error:
        if os.environ.get("BARGEDAN_DEBUG"):
            raise
        complain(block("unexpected", problem=repr(error)), as_json=as_json)
        return 2


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    sys.exit(run(sys.argv[1:]))
