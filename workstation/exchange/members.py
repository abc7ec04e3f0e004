"""Brings members in from lists as schools and offices keep them."""

import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from workstation.base.permissions import Right
from workstation.base.progress import Progress, ignore_progress
from workstation.circulation.member_validation import (
    is_national_id,
    normalise_member,
    normalise_national_id,
)
from workstation.circulation.service import Circulation
from workstation.circulation.transactions import DeskTransaction
from workstation.errors import BargedanError, Finding, InputError, MessageKey, notice
from workstation.exchange.member_lists import (
    DEPARTMENT_COLUMNS,
    MemberRow,
    isis_members,
    spreadsheet_members,
)
from workstation.exchange.report import DryRun, ImportRemark, ImportReport
from workstation.exchange.spreadsheets import is_rounded
from workstation.store.members import Member
from workstation.text.days import read_day
from workstation.text.digits import latin_digits
from workstation.text.filing import filing_key
from workstation.text.folding import compact, fold
from workstation.text.identifiers import identifier_key


def import_members(
    circulation: Circulation,
    path: Path,
    progress: Progress = ignore_progress,
    *,
    dry_run: bool = False,
) -> ImportReport:
    """Imports a list of members as one action.

    A member who is already here gets the row's values, and keeps the others.
    """
    report = ImportReport()
    rows = isis_members(path) or spreadsheet_members(path, report)
    if not rows:
        raise InputError("no_members", path=str(path))
    if not dry_run:
        circulation.catalogue.back_up_before("import", Right.LEND)
    with suppress(DryRun), circulation.transactions.begin() as transaction:
        enrol(circulation, transaction, rows, report, progress)
        if dry_run:
            raise DryRun
        if report.added or report.updated:
            transaction.log("import_members")
    return report


def enrol(
    circulation: Circulation,
    transaction: DeskTransaction,
    rows: Sequence[MemberRow],
    report: ImportReport,
    progress: Progress = ignore_progress,
) -> None:
    """Adds or updates the member of each row, and accounts for the row in the report."""
    listed_numbers = {row.values.get("number", "") for row in rows}
    importer = _MemberImporter(circulation, transaction, report, listed_numbers)
    for done, row in enumerate(rows):
        progress(done, len(rows))
        try:
            for warning in importer.import_row(row.values):
                report.warnings.append(ImportRemark(row.file, row.position, warning))
        except BargedanError as error:
            report.rejected.append(ImportRemark(row.file, row.position, error.finding))


class _MemberImporter:
    """Matches the rows of one list with the library's members, and saves them."""

    def __init__(
        self,
        circulation: Circulation,
        transaction: DeskTransaction,
        report: ImportReport,
        listed_numbers: set[str],
    ) -> None:
        self._members = circulation.members
        self._transaction = transaction
        self._report = report
        self._categories = {compact(name): name for name in self._members.categories()}
        self._free_numbers = self._members.free_numbers(set(map(identifier_key, listed_numbers)))
        self._imported_ids: set[int] = set()

    def import_row(self, row: dict[str, str]) -> list[Finding]:
        """Adds, updates or skips one member, and returns the warnings about the row."""
        if is_rounded(number := row.get("number", "")):
            raise InputError("number_rounded", text=number)
        incoming, warnings = self._read_member(row)
        stored = self._find_stored(incoming)
        if stored and stored.id in self._imported_ids:
            if not _is_same_name(stored, incoming):
                raise InputError("number_taken", number=stored.number, name=stored.name)
            self._report.skipped += 1
            return [notice("member_repeated", name=stored.name)]
        if stored and stored.name != stored.number and not _is_same_name(stored, incoming):
            if not _is_same_person(stored, incoming):
                raise InputError("number_reused", number=stored.number, name=stored.name)
            warnings.append(notice("member_renamed", number=stored.number, name=stored.name))
        member = self._merged(stored, incoming, has_expiry="expires" in row) if stored else incoming
        if not stored and not member.number and member.name:
            member = member._replace(number=next(self._free_numbers))
        if stored and member == stored:
            self._imported_ids.add(stored.id)
            self._report.skipped += 1
            return warnings
        self._imported_ids.add(self._members.save_in(self._transaction, member))
        if stored:
            self._report.updated += 1
        else:
            if overlap := self._members.number_on_a_copy(member):
                warnings.append(overlap)
            self._report.added += 1
        return warnings

    def _read_member(self, row: dict[str, str]) -> tuple[Member, list[Finding]]:
        """Returns the member that a row describes, and the warnings about its values."""
        warnings = []
        note = row.get("note", "")
        national_id = normalise_national_id(row.get("national_id", ""))
        # A spreadsheet takes both for numbers, and drops the zeros that they begin with.
        national_id = national_id.zfill(10) if len(national_id) >= 8 else national_id
        phone = re.sub(r"^(?=9\d{9}$)", "0", latin_digits(row.get("phone", "")))
        if national_id and not is_national_id(national_id):
            warnings.append(notice("national_id_noted", text=row["national_id"][:40]))
            national_id = ""
            note = f"{note} {row['national_id']}"
        category = row.get("category", "")
        category = self._categories.setdefault(compact(category), category)
        transaction = self._transaction
        member = Member(
            row.get("number", ""),
            " ".join([row.get("name", ""), row.get("surname", "")]),
            read_day(row["expires"])
            if "expires" in row
            else transaction.policy.expiry(category, transaction.day),
            category,
            " ".join(row.get(name, "") for name in DEPARTMENT_COLUMNS),
            national_id,
            phone,
            note,
            _whole_number(row, "own_limit"),
            _whole_number(row, "own_days"),
        )
        return normalise_member(member), warnings

    def _find_stored(self, incoming: Member) -> Member | None:
        """Returns the library's member whom a row means, if there is one.

        In a list without numbers they are found by national ID, or else by name and class.
        """
        table = self._transaction.tables.members
        if incoming.number:
            return _holder_among(table.with_number(incoming.number), incoming)
        if found := _holder_among(table.with_national_id(incoming.national_id), incoming):
            return found
        namesakes = [
            member
            for member in table.with_name_key(filing_key(incoming.name))
            if compact(member.department) == compact(incoming.department)
            if not (member.national_id and incoming.national_id)
        ]
        return next((member for member in namesakes if member.id not in self._imported_ids), None)

    @staticmethod
    def _merged(stored: Member, incoming: Member, *, has_expiry: bool) -> Member:
        """Returns the stored member with the values that the row fills in."""
        unchanged = {"id", "standing", "number"}
        if not has_expiry:
            unchanged.add("expires")
        changes = {
            name: value
            for name, value in incoming._asdict().items()
            if value not in ("", None) and name not in unchanged
        }
        return stored._replace(**changes)


def _is_same_name(one: Member, other: Member) -> bool:
    return compact(one.name) == compact(other.name)


def _is_same_person(stored: Member, incoming: Member) -> bool:
    """Checks whether a row with a member's number but another name can only mean that member."""
    if stored.national_id and stored.national_id == incoming.national_id:
        return True
    return not incoming.name or sorted(fold(stored.name).split()) == sorted(
        fold(incoming.name).split()
    )


def _holder_among(holders: list[Member], incoming: Member) -> Member | None:
    """Returns the holder of a number. If a library has two, the name decides."""
    for member in holders:
        if _is_same_name(member, incoming):
            return member
    return holders[0] if holders else None


def _whole_number(row: dict[str, str], name: str) -> int | None:
    if name in row and not re.fullmatch(r"\d{1,9}", row[name]):
        raise InputError("not_a_number", what=MessageKey(f"member.{name}"), text=row[name][:40])
    return int(row[name]) if name in row else None
