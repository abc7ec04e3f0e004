"""Commands of the circulation desk."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from typing import Any

import click

from workstation.circulation.copies import shared_number
from workstation.circulation.lending_rules import OVERRIDABLE
from workstation.circulation.reservations import kept_for
from workstation.circulation.service import Circulation
from workstation.cli.common import (
    PARTLY_DONE,
    CountParameter,
    Session,
    TextParameter,
    answer,
    complain,
    json_option,
    warn,
)
from workstation.display.circulation_reports import state_name, telling_apart
from workstation.errors import Finding, InputError, RuleError, notice
from workstation.i18n import Translated, format_finding, tr
from workstation.store.copy_status import CopyStatus
from workstation.text.days import read_day

_REASONS = {
    "has_copy": "already_on_loan",
    "holds_title": "already_on_loan",
    "in_queue": "reserved",
    "membership_cleared": "membership_expired",
    "reserved_ahead": "reserved",
    "number_shared_by_many": "number_shared",
    "someone_waits": "reserved",
    "type_limit_reached": "limit_reached",
}
"""Findings that have words of their own, but are one reason to a script."""

barcode_argument = click.argument("barcode", type=TextParameter())
member_argument = click.argument("member", type=TextParameter())
which_option = click.option(
    "--which",
    type=CountParameter(),
    metavar="N",
    help="The copy that is meant, if several have the number.",
)
override_option = click.option(
    "--override", is_flag=True, help="Go past limits, loan types and queues. It is logged."
)


def _read_date(context: click.Context, option: click.Parameter, text: str | None) -> date | None:
    return None if text is None else read_day(text)


def date_option(flag: str, name: str, **settings: Any) -> Callable[[Any], Any]:
    return click.option(
        flag, name, type=TextParameter(), metavar="DATE", callback=_read_date, **settings
    )


day_option = date_option("--date", "day", help="The day on which it happened, if not today.")


@contextmanager
def _at_desk(session: Session, as_json: bool, *, writing: bool = True) -> Iterator[Circulation]:
    try:
        with session.writing() if writing else session.reading() as library:
            yield library.circulation
    except RuleError as error:
        code = error.finding.code
        complain(error.finding, as_json=as_json, reason=_REASONS.get(code, code))
        raise click.exceptions.Exit(PARTLY_DONE) from error


def _copy(circulation: Circulation, code: str, which: int | None) -> CopyStatus:
    """Returns the copy that a command means. If several have the code, it lists them first."""
    items = circulation.copies.named_by(code)
    if items and which is not None:
        if not 1 <= which <= len(items):
            raise InputError("no_such_choice", count=len(items))
        return items[which - 1]
    if len(items) > 1:
        for place, item in enumerate(items, 1):
            facts = Translated(telling_apart(item))
            warn(
                notice(
                    "copy_choice",
                    place=str(place),
                    title=item.title,
                    id=item.record_id,
                    facts=facts,
                )
            )
    item = circulation.copies.scanned(code)
    if len(items) > 1:
        warn(notice("first_holder_taken", problem=shared_number(code, items), title=item.title))
    return item


def _overrides(override: bool) -> Sequence[str]:
    return OVERRIDABLE if override else ()


def _done(as_json: bool, data: dict[str, object], *findings: Finding, fine: int = 0) -> None:
    fined = [notice("fined", amount=fine)] if fine else []
    answer(as_json, {"ok": True, **data}, map(format_finding, [*findings, *fined]))


@click.command()
@member_argument
@barcode_argument
@which_option
@day_option
@override_option
@json_option
@click.pass_obj
def lend(
    session: Session,
    member: str,
    barcode: str,
    which: int | None,
    day: date | None,
    override: bool,
    as_json: bool,
) -> None:
    """Lend a copy to a member."""
    with _at_desk(session, as_json) as circulation:
        ids = circulation.members.numbered(member).id, _copy(circulation, barcode, which).id
        loan = circulation.desk.lend(*ids, day=day, overrides=_overrides(override)).loan
    said = notice("due_back", name=loan.member_name, day=loan.due)
    _done(as_json, {"due": loan.due.isoformat()}, said)


@click.command()
@barcode_argument
@which_option
@day_option
@override_option
@json_option
@click.pass_obj
def renew(
    session: Session,
    barcode: str,
    which: int | None,
    day: date | None,
    override: bool,
    as_json: bool,
) -> None:
    """Renew a loan."""
    with _at_desk(session, as_json) as circulation:
        copy = _copy(circulation, barcode, which).id
        loan, fine, _ = circulation.desk.renew(copy, day=day, overrides=_overrides(override))
    said = notice("due_back", name=loan.member_name, day=loan.due)
    _done(as_json, {"due": loan.due.isoformat(), "fine": fine}, said, fine=fine)


@click.command("return")
@barcode_argument
@which_option
@day_option
@json_option
@click.pass_obj
def return_(
    session: Session, barcode: str, which: int | None, day: date | None, as_json: bool
) -> None:
    """Take a copy back."""
    with _at_desk(session, as_json) as circulation:
        copy = _copy(circulation, barcode, which).id
        loan, fine, hold = circulation.desk.check_in(copy, day=day)
    said = [notice("back_from", name=loan.member_name), *([kept_for(hold)] if hold else [])]
    data = {"reserved_for": hold.member_number if hold else None, "fine": fine}
    _done(as_json, dict(data), *said, fine=fine)


@click.command()
@member_argument
@barcode_argument
@which_option
@day_option
@override_option
@json_option
@click.pass_obj
def reserve(
    session: Session,
    member: str,
    barcode: str,
    which: int | None,
    day: date | None,
    override: bool,
    as_json: bool,
) -> None:
    """Put a member in the queue for the title of a copy."""
    with _at_desk(session, as_json) as circulation:
        ids = circulation.members.numbered(member).id, _copy(circulation, barcode, which).record_id
        place = circulation.reservations.place(*ids, day=day, overrides=_overrides(override))
    _done(as_json, {"position": place}, notice("place_in_queue", place=place))


@click.command()
@barcode_argument
@which_option
@json_option
@click.pass_obj
def status(session: Session, barcode: str, which: int | None, as_json: bool) -> None:
    """Say where a copy is, when it is due, and how many have reserved its title."""
    with _at_desk(session, as_json, writing=False) as circulation:
        item = _copy(circulation, barcode, which)
        waiting = circulation.copies.count_reserved(item.record_id)
    data = {"ok": True, "title": item.title, **live_state(item), "reservations": waiting}
    answer(as_json, data, [item.title, state_name(item), tr("desk.reserved_by", count=waiting)])


def live_state(item: CopyStatus | None) -> dict[str, object]:
    """A copy of a record in the trash has none."""
    return {"state": item and item.state, "due": item and item.due and item.due.isoformat()}


COMMANDS = (lend, renew, return_, reserve, status)
