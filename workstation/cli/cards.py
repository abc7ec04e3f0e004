"""The command that prints."""

from pathlib import Path

import click

from workstation.base.permissions import Right
from workstation.cards.content import CardKind
from workstation.cards.output import write_cards
from workstation.cli.common import (
    PARTLY_DONE,
    Session,
    answer,
    chosen_ids,
    complain,
    json_option,
    progress_bar,
    query_option,
    scope_option,
)
from workstation.cli.qt import require_qt
from workstation.errors import RuleError
from workstation.i18n import tr


@click.command()
@click.argument("file", type=Path)
@query_option
@scope_option
@click.option(
    "--kind",
    "names",
    type=click.Choice([kind.value for kind in CardKind]),
    multiple=True,
    help="Only cards of this kind; may be repeated. `added` includes the series cards.",
)
@click.option("--unprinted", is_flag=True, help="Only records not yet printed; marks them printed.")
@click.option("--a4", is_flag=True, help="Four cards to a sheet, with cut marks.")
@click.option("--visual", is_flag=True, help="Shape and reorder text cards for a line printer.")
@json_option
@click.pass_obj
def cards(
    session: Session,
    file: Path,
    query: str | None,
    scope: str,
    names: tuple[str, ...],
    unprinted: bool,
    a4: bool,
    visual: bool,
    as_json: bool,
) -> int:
    """Write catalogue cards, in filing order, to FILE.pdf or FILE.txt."""
    kinds = set(map(CardKind, names or CardKind))
    if CardKind.ADDED in kinds:
        kinds.add(CardKind.SERIES)
    if file.suffix.lower() == ".pdf":
        require_qt(on_screen=False)
    with session.reading(may_be_backup=not unprinted) as library, progress_bar() as progress:
        catalogue, ids = library.catalogue, chosen_ids(library, query, scope)
        if unprinted:
            catalogue.require(Right.CATALOGUE)
            ids = sorted(set(ids) & set(catalogue.unprinted_ids()))
        try:
            count = write_cards(library, file, ids, kinds, a4=a4, visual=visual, progress=progress)
        except RuleError as refusal:
            complain(refusal.finding, as_json=as_json, cards=0)
            return PARTLY_DONE
        if unprinted:
            catalogue.mark_printed(ids)
    answer(as_json, {"cards": count}, [tr("report.cards", count=count, path=file.name)])
    return 0


COMMANDS = (cards,)
