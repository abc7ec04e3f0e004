"""Commands that back up, restore and check."""

from pathlib import Path

import click

from workstation.base.clock import system_clock
from workstation.cli.common import PARTLY_DONE, Session, answer, json_option, progress_bar
from workstation.display.import_report import shared_number_texts, verdict_text
from workstation.errors import InputError
from workstation.i18n import tr
from workstation.safety import restoring
from workstation.safety.service import CheckResult
from workstation.store.shared_numbers import SharedNumber
from workstation.store.sqlite.backups import Backups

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
    """Check the file, its references, its indexes and weights, its loans and its numbers."""
    records = None
    shared: list[SharedNumber] = []
    try:
        with session.reading(may_be_backup=not repair) as library, progress_bar() as progress:
            verdicts = library.safety.check(progress, repair=repair)
            records = library.catalogue.count()
            if verdicts[0].is_well:
                shared = library.circulation.shared_numbers()
    except InputError as error:
        if not restoring.is_damage(error, session.path):
            raise
        verdicts = [CheckResult("integrity", [str(error.__cause__ or session.path.name)])]
    is_well = all(each.is_well for each in verdicts) and not any(each.is_fault for each in shared)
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
        "findings": [*findings, *map(_shared_finding, shared)],
        "backup": good and str(good.path),
    }
    lines = [f"{tr(f'check.{each.check}')}: {verdict_text(each)}" for each in verdicts]
    if verdicts[0].is_well:
        lines += _shared_lines(shared)
    answer(
        as_json, data, lines + ([tr("backups.newest_good", path=str(good.path))] if good else [])
    )
    return 0 if is_well else PARTLY_DONE


def _shared_finding(shared: SharedNumber) -> dict[str, object]:
    return {
        "code": "numbers",
        "reason": ": ".join(shared_number_texts(shared)),
        "places": shared.record_ids[:_MOST_PLACES],
        "repaired": False,
        "number": shared.number,
        "between": shared.sharing,
        "titles": shared.titles[:_MOST_PLACES],
        "members": shared.names[:_MOST_PLACES],
    }


def _shared_lines(shared: list[SharedNumber]) -> list[str]:
    title = tr("shared_numbers.title")
    if not shared:
        return [f"{title}: {tr('checking.well')}"]
    return [
        f"{title}: {tr('shared_numbers.counted', count=len(shared))}",
        *("  " + ": ".join(shared_number_texts(each)) for each in shared),
        tr("shared_numbers.advice"),
    ]


COMMANDS = (backup, restore, check)
