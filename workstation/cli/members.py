"""The `member` commands, which enrol and import members."""

from datetime import date
from pathlib import Path

import click

from workstation.cli.import_export import print_import_report
from workstation.cli.options import CountParameter, TextParameter, date_option, json_option
from workstation.cli.output import print_result, progress_bar
from workstation.cli.session import Session
from workstation.display.import_report import import_lines
from workstation.exchange.members import import_members
from workstation.i18n import tr
from workstation.store.members import Member


@click.group()
def member() -> None:
    """Work with the library's members."""


@member.command()
@click.argument("number", type=TextParameter())
@click.option("--name", type=TextParameter(), required=True, metavar="N", help="The member's name.")
@date_option("--expires", "expires", required=True, help="The last day of the membership.")
@click.option("--category", type=TextParameter(), default="", metavar="C", help="As in the policy.")
@click.option(
    "--department", type=TextParameter(), default="", metavar="D", help="Or a pupil's class."
)
@click.option("--limit", type=CountParameter(), metavar="N", help="A limit of the member's own.")
@json_option
@click.pass_obj
def add(
    session: Session,
    number: str,
    name: str,
    expires: date,
    category: str,
    department: str,
    limit: int | None,
    as_json: bool,
) -> None:
    """Enrol a member."""
    with session.writing() as library:
        new_member = Member(number, name, expires, category, department, own_limit=limit)
        saved = library.circulation.members.save(new_member)
    data = {"ok": True, "number": saved.number, "name": saved.name, "expires": expires.isoformat()}
    print_result(as_json, data, [tr("members.enrolled", name=saved.name, number=saved.number)])


@member.command("import")
@click.argument("file", type=Path)
@click.option("--dry-run", is_flag=True, help="Report what would happen and change nothing.")
@json_option
@click.pass_obj
def import_(session: Session, file: Path, dry_run: bool, as_json: bool) -> int:
    """Enrol or update members from a CSV file or a workbook."""
    with session.dry_run() if dry_run else session.writing() as library, progress_bar() as progress:
        report = import_members(library.circulation, file, dry_run=dry_run, progress=progress)
    lines = import_lines(report, "imported_members")
    return print_import_report(report, lines, dry_run=dry_run, as_json=as_json)


COMMANDS = (member,)
