"""The right that each command needs, in the window and on the command line, and its one check.

The services refuse a write by themselves as well. This check comes first, so that a command which
is not allowed opens no dialog, shows nothing and writes no file.
"""

from collections.abc import Mapping

from workstation.base.permissions import Permissions, Right

ANYONE = None
Rights = Mapping[str, Right | None]


def _table(names_by_right: Mapping[Right | None, str]) -> Rights:
    return {name: right for right, names in names_by_right.items() for name in names.split()}


WINDOW_COMMANDS = _table(
    {
        ANYONE: """
            new_library open_library sample_library second_window quit previous next undo_action
            find search_form narrow browse searches thesaurus displays
            labels print_results bibliography own_password lock
            catalogue language dark guide help palette
        """,
        Right.CATALOGUE: """
            import export show_trash new paste_record copy_record duplicate save history trash
            undo redo redo_action go_worksheet add_subject add_copy add_field
            repeat remove move_up move_down
            retype add_place fix_heading toggle_level toggle_tagged bulk_edit duplicates
            new_concept review_candidates review_usage check_thesaurus supplement place_rules
            load_starter adopt_headings import_thesaurus export_thesaurus
            new_thesaurus edit_thesaurus delete_thesaurus print print_at_once formats
        """,
        Right.LEND: """
            desk members desk_reports stocktaking lend_mode return_mode renew_mode reserve_mode
            slip accept_offer new_member import_members member_cards
        """,
        Right.ADMINISTER: "policy settings worksheets terminals backups check staff log",
    }
)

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
