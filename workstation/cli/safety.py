"""Commands that back up, restore and check."""

from pathlib import Path

import click

from workstation.cli.common import PARTLY_DONE, Session, answer, json_option, progress_bar
from workstation.clock import system_clock
from workstation.findings import Unusable
from workstation.i18n import tr
from workstation.reports import verdict_text
from workstation.safety import restoring
from workstation.safety.service import Verdict
from workstation.store.backups import Backups

_MOST_PLACES = 100


@click.command()
@click.argument("file", type=Path)
@json_option
@click.pass_obj
def backup(session: Session, file: Path, as_json: bool) -> None:
    """Write a verified copy of the library to FILE."""
    with session.reading() as library, progress_bar() as progress:
        library.safety.back_up(file, progress)
        data = {"ok": True, "records": library.catalogue.count()}
    answer(as_json, data, [tr("done.written", path=str(file))])


@click.command()
@click.argument("file", type=Path)
@json_option
@click.pass_obj
def restore(session: Session, file: Path, as_json: bool) -> None:
    """Put the backup FILE in the library's place, and keep what it replaces."""
    with progress_bar() as progress:

        def while_open() -> Path | None:
            with session.reading(may_be_backup=False) as library:
                return library.safety.restore(file, progress)

        kept = restoring.restore(session.path, file, system_clock, while_open, progress)
    lines = [tr("backups.restored"), *[tr("backups.kept_as", path=str(kept))] * bool(kept)]
    answer(as_json, {"ok": True, "kept": kept and str(kept)}, lines)


@click.command()
@click.option("--repair", is_flag=True, help="Put right what is found, after taking a copy.")
@json_option
@click.pass_obj
def check(session: Session, repair: bool, as_json: bool) -> int:
    """Check the file, its references, its indexes and weights, and its loans."""
    records = None
    try:
        with session.reading(may_be_backup=not repair) as library, progress_bar() as progress:
            verdicts = library.safety.check(progress, repair=repair)
            records = library.catalogue.count()
    except Unusable as error:
        if not restoring.is_damage(error, session.path):
            raise
        verdicts = [Verdict("integrity", [str(error.__cause__ or session.path.name)])]
    is_well = all(each.is_well for each in verdicts)
    good = None if verdicts[0].is_well else next(Backups(session.path, system_clock).good(), None)
    findings = [
        {
            "code": each.check,
            "reason": verdict_text(each),
            "places": each.places[:_MOST_PLACES],
            "repaired": each.was_repaired,
        }
        for each in verdicts
        if each.places
    ]
    data = {
        "ok": is_well,
        "records": records,
        "findings": findings,
        "backup": good and str(good.path),
    }
    lines = [f"{tr(f'check.{each.check}')}: {verdict_text(each)}" for each in verdicts]
    answer(
        as_json, data, lines + ([tr("backups.newest_good", path=str(good.path))] if good else [])
    )
    return 0 if is_well else PARTLY_DONE


COMMANDS = (backup, restore, check)
