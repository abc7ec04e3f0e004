"""The commands that show a record and add a copy to one."""

import click

from workstation.cli.desk import copy_state_json
from workstation.cli.options import CountParameter, TextParameter, json_option
from workstation.cli.output import print_result, warn
from workstation.cli.session import Session
from workstation.errors import RuleError
from workstation.i18n import tr
from workstation.marc.holdings import Copy, LoanType, copies_of
from workstation.marc.notation import write_record
from workstation.subjects.weights import weigh_headings


@click.command()
@click.argument("id", type=CountParameter())
@json_option
@click.pass_obj
def show(session: Session, id: int, as_json: bool) -> None:
    """Show one record, with its weighted headings and its copies."""
    with session.reading() as library:
        stored = library.catalogue.get(id)
        if stored.trashed and not library.permissions.is_staff:
            raise RuleError("unknown_record", id=id)
        summary = library.catalogue.summaries([id])[id]
        items = {item.barcode: item for item in library.circulation.copies.of_record(id)}
    record = stored.record
    data = {
        "id": id,
        "control_number": summary.control_number,
        "format": record.format,
        "trashed": stored.trashed,
        "title": summary.title,
        "author": summary.author,
        "call_number": summary.call_number,
        "subjects": [
            {"heading": heading.text, "rank": weight.rank, "count": weight.among}
            for heading, weight, _ in weigh_headings(record)
        ],
        "copies": [
            _copy_json(copy) | copy_state_json(items.get(copy.barcode) or items.get(copy.accession))
            for copy in copies_of(record)
        ],
    }
    print_result(as_json, data, write_record(record).splitlines())


def _copy_json(copy: Copy) -> dict[str, object]:
    """Returns a copy's fields for JSON, where `loan_type` is called `type`."""
    return {("type" if key == "loan_type" else key): value for key, value in copy._asdict().items()}


@click.group()
def copy() -> None:
    """Work with the copies of a record."""


@copy.command()
@click.argument("barcode", type=TextParameter())
@click.option(
    "--record", "id", type=CountParameter(), required=True, metavar="ID", help="Its record."
)
@click.option(
    "--type",
    "loan_type",
    type=click.Choice([loan_type.value for loan_type in LoanType]),
    default="normal",
    help="How it is lent.",
)
@json_option
@click.pass_obj
def add(session: Session, barcode: str, id: int, loan_type: str, as_json: bool) -> None:
    """Add a copy to a record."""
    with session.writing() as library:
        added = library.catalogue.add_copy(id, Copy(barcode, loan_type=loan_type))
        step = library.changes.undoable
    clashes = step.clashes if step else ()
    for clash in clashes:
        warn(clash)
    data = {"ok": True, "record": id, **_copy_json(added)}
    print_result(as_json, data, [tr("report.copy_added", barcode=added.barcode, id=id)])


COMMANDS = (show, copy)
