"""The `staff` command, which adds staff accounts."""

import click

from workstation.base.permissions import Role
from workstation.cli.options import TextParameter, json_option
from workstation.cli.output import print_result
from workstation.cli.session import Session, read_password
from workstation.i18n import tr


@click.group()
def staff() -> None:
    """Work with the staff's accounts."""


@staff.command()
@click.argument("name", type=TextParameter())
@click.option("--role", type=click.Choice([role.value for role in Role]), required=True)
@json_option
@click.pass_obj
def add(session: Session, name: str, role: str, as_json: bool) -> None:
    """Add an account. The first is an administrator's, and turns signing in on."""
    with session.writing() as library:
        password = read_password("BARGEDAN_NEW_PASSWORD", "staff.new_password", twice=True)
        recovery_code = library.staff.put(name, Role(role), password)
    lines = [tr("step.put_staff")]
    if recovery_code:
        lines += [tr("staff.code_explained"), recovery_code]
    print_result(as_json, {"ok": True, "recovery_code": recovery_code or None}, lines)


COMMANDS = (staff,)
