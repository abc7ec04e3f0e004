"""The right that each command of the command line needs, and its one check.

The services refuse a write by themselves as well. This check comes first, so that a command which
is not allowed opens no dialog, shows nothing and writes no file.
"""

from collections.abc import Mapping

from workstation.base.permissions import Permissions, Right

ANYONE = None
Rights = Mapping[str, Right | None]


def _table(names_by_right: Mapping[Right | None, str]) -> Rights:
    return {name: right for right, names in names_by_right.items() for name in names.split()}


TERMINAL_COMMANDS = _table(
    {
        ANYONE: """
            search headings show status cards labels bibliography
            thesaurus.show thesaurus.check thesaurus.print thesaurus.place
        """,
        Right.CATALOGUE: "import export copy.add thesaurus.import thesaurus.export",
        Right.LEND: "lend renew return reserve member.add member.import",
        Right.ADMINISTER: "demo backup restore check serve staff.add",
    }
)
"""A dot joins a command to its group."""


def right_for(rights: Rights, command: str) -> Right | None:
    """A command that was left out of its table is for administrators only."""
    return rights.get(command, Right.ADMINISTER)


def require_command(access: Permissions, rights: Rights, command: str) -> None:
    """Refuses a command that whoever is signed in may not use."""
    if right := right_for(rights, command):
        access.require(right)
