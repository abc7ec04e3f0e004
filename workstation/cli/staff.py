"""The command that lets staff in."""

import click

from workstation.base.permissions import Role
from workstation.cli.common import Session, TextParameter, answer, json_option, secret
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
        password = secret("BARGEDAN_NEW_PASSWORD", "staff.new_password", twice=True)
        code = library.staff.put(name, Role(role), password)
    lines = [tr("step.put_staff"), *[tr("staff.code_explained"), code] * bool(code)]
    answer(as_json, {"ok": True, "recovery_code": code or None}, lines)


COMMANDS = (staff,)
