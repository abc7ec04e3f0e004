"""Brings members in from lists as schools and offices keep them."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from workstation.base.atomic_write import opened
from workstation.base.permissions import Right
from workstation.base.progress import Progress, unwatched
from workstation.base.resources import read_toml
from workstation.circulation.member_validation import (
    is_national_id,
    normalise_member,
    normalise_national_id,
)
from workstation.circulation.service import Circulation
from workstation.circulation.transactions import DeskTransaction
from workstation.errors import BargedanError, Finding, InputError, MessageKey, notice
from workstation.exchange.charsets.detect import encoding_named
from workstation.exchange.isis.reader import members_in
from workstation.exchange.reader_base import Source
from workstation.exchange.report import DryRun, ImportRemark, ImportReport
from workstation.exchange.spreadsheets import SpreadsheetPage, is_rounded, read_sheets
from workstation.store.members import Member
from workstation.text.days import read_day, with_century
from workstation.text.digits import latin_digits
from workstation.text.filing import filing_key
from workstation.text.folding import compact, fold
from workstation.text.identifiers import identifier_key

Row = dict[str, str]

_PERSIAN_LETTERS = str.maketrans("يىك", "ییک")
_DEPARTMENT = ("grade", "branch_of_study", "department")


def import_members(
    circulation: Circulation, path: Path, progress: Progress = unwatched, *, dry_run: bool = False
) -> ImportReport:
    """One action. A member who is already here gets the row's values, and keeps the others."""
    report = ImportReport()
    rows = [(path.name, *row) for row in isis_members(path)] or _listed(path, report)
    if not rows:
        raise InputError("no_members", path=str(path))
    if not dry_run:
        circulation.catalogue.back_up_before("import", Right.LEND)
    with suppress(DryRun), circulation.transactions.act() as act:
        enrol(circulation, act, rows, report, progress)
        if dry_run:
            raise DryRun
        if report.added or report.updated:
            act.log("import_members")
    return report


def enrol(
    circulation: Circulation,
    act: DeskTransaction,
    rows: Sequence[tuple[str, int, Row]],
    report: ImportReport,
    progress: Progress = unwatched,
) -> None:
    """Each row comes with its file and its position there."""
    enroller = _MemberImporter(
        circulation, act, report, {row.get("number", "") for *_, row in rows}
    )
    for done, (place, position, row) in enumerate(rows):
        progress(done, len(rows))
        try:
            warnings = enroller.take(row)
            report.warnings += [ImportRemark(place, position, each) for each in warnings]
        except BargedanError as error:
            report.rejected.append(ImportRemark(place, position, error.finding))


def isis_members(path: Path, encoding: str | None = None) -> list[tuple[int, Row]]:
    with opened(path) as stream:
        rows = members_in(Source(stream, encoding and encoding_named(encoding)))
    for _, row in rows:
        for name, text in row.items():
            row[name] = (
                with_century(text) if name == "expires" else text.translate(_PERSIAN_LETTERS)
            )
    return rows


def _listed(path: Path, report: ImportReport) -> list[tuple[str, int, Row]]:
    rows = []
    for sheet in read_sheets(path):
        place = f"{path.name} ({sheet.name})" if sheet.name else path.name
        own = [(place, *row) for row in _rows(sheet)]
        rows += own
        if sheet.rows and not own:
            report.warnings.append(
                ImportRemark(place, sheet.rows[0][0], notice("sheet_passed_over"))
            )
    return rows


def _rows(sheet: SpreadsheetPage) -> Iterator[tuple[int, Row]]:
    """Titles above the header are passed over, and a header may come again for each class."""
    names = read_toml("member_columns.toml")
    meanings = {compact(name): meaning for meaning, known in names.items() for name in known}
    columns: dict[int, str] = {}
    for place, (number, cells) in enumerate(sheet.rows):
        if header := _as_header(cells, meanings, is_first=not columns):
            columns = header
            continue
        row = {
            name: cells[i].translate(_PERSIAN_LETTERS)
            for i, name in columns.items()
            if i < len(cells)
        }
        row = {name: text for name, text in row.items() if text}
        following = sheet.rows[place + 1 : place + 2]
        is_title = sum(map(bool, cells)) == 1 and any(
            _as_header(next_cells, meanings, is_first=False) for _, next_cells in following
        )
        if row and not is_title:
            if not set(columns.values()) & set(_DEPARTMENT) and not _is_unnamed(sheet):
                row["department"] = sheet.name.translate(_PERSIAN_LETTERS)
            yield number, row


def _is_unnamed(sheet: SpreadsheetPage) -> bool:
    return bool(re.fullmatch(r"(?:(?:sheet|برگه|صفحه) ?\d*)?", sheet.name.lower()))


def _as_header(cells: list[str], meanings: dict[str, str], *, is_first: bool) -> dict[int, str]:
    places: dict[str, int] = {}
    for place, cell in enumerate(cells):
        if meaning := meanings.get(compact(cell[:60])):
            places.setdefault(meaning, place)
    has_name = places.keys() & {"name", "surname"}
    return (
        {i: name for name, i in places.items()} if has_name and len(places) > (not is_first) else {}
    )


class _MemberImporter:
    def __init__(
        self,
        circulation: Circulation,
        act: DeskTransaction,
        report: ImportReport,
        numbers: set[str],
    ) -> None:
        self._members, self._act, self._report = circulation.members, act, report
        self._categories = {compact(name): name for name in self._members.categories()}
        self._free_numbers = self._members.free_numbers(set(map(identifier_key, numbers)))
        self._taken: set[int] = set()

    def take(self, row: Row) -> list[Finding]:
        if is_rounded(number := row.get("number", "")):
            raise InputError("number_rounded", text=number)
        given, warnings = self._given(row)
        old = self._known(given)
        if old and old.id in self._taken:
            if not _is_same_name(old, given):
                raise InputError("number_taken", number=old.number, name=old.name)
            self._report.skipped += 1
            return [notice("member_repeated", name=old.name)]
        if old and old.name != old.number and not _is_same_name(old, given):
            if not _is_same_person(old, given):
                raise InputError("number_reused", number=old.number, name=old.name)
            warnings.append(notice("member_renamed", number=old.number, name=old.name))
        member = self._merged(old, given, has_expiry="expires" in row) if old else given
        if not old and not member.number and member.name:
            member = member._replace(number=next(self._free_numbers))
        if old and member == old:
            self._taken.add(old.id)
            self._report.skipped += 1
            return warnings
        self._taken.add(self._members.save_in(self._act, member))
        if not old and (overlap := self._members.number_on_a_copy(member)):
            warnings.append(overlap)
        self._report.updated += bool(old)
        self._report.added += not old
        return warnings

    def _given(self, row: Row) -> tuple[Member, list[Finding]]:
        warnings, note = [], row.get("note", "")
        national_id = normalise_national_id(row.get("national_id", ""))
        # A spreadsheet takes both for numbers, and drops the zeros that they begin with.
        national_id = national_id.zfill(10) if len(national_id) >= 8 else national_id
        phone = re.sub(r"^(?=9\d{9}$)", "0", latin_digits(row.get("phone", "")))
        if national_id and not is_national_id(national_id):
            warnings.append(notice("national_id_noted", text=row["national_id"][:40]))
            national_id, note = "", f"{note} {row['national_id']}"
        category = row.get("category", "")
        category = self._categories.setdefault(compact(category), category)
        act = self._act
        member = Member(
            row.get("number", ""),
            " ".join([row.get("name", ""), row.get("surname", "")]),
            read_day(row["expires"]) if "expires" in row else act.policy.expiry(category, act.day),
            category,
            " ".join(row.get(name, "") for name in _DEPARTMENT),
            national_id,
            phone,
            note,
            _whole_number(row, "own_limit"),
            _whole_number(row, "own_days"),
        )
        return normalise_member(member), warnings

    def _known(self, given: Member) -> Member | None:
        """By number. In a list without numbers, by national ID, or else by name and class."""
        table = self._act.tables.members
        if given.number:
            return _one_of(table.with_number(given.number), given)
        if found := _one_of(table.with_national_id(given.national_id), given):
            return found
        namesakes = [
            each
            for each in table.with_name_key(filing_key(given.name))
            if compact(each.department) == compact(given.department)
            if not (each.national_id and given.national_id)
        ]
        return next((each for each in namesakes if each.id not in self._taken), None)

    @staticmethod
    def _merged(old: Member, given: Member, *, has_expiry: bool) -> Member:
        kept = ("id", "standing", "number", *["expires"] * (not has_expiry))
        values = given._asdict().items()
        return old._replace(**{n: v for n, v in values if v not in ("", None) and n not in kept})


def _is_same_name(one: Member, other: Member) -> bool:
    return compact(one.name) == compact(other.name)


def _is_same_person(old: Member, given: Member) -> bool:
    """Whether a row with a member's number but another name can still only mean that member."""
    if old.national_id and old.national_id == given.national_id:
        return True
    return not given.name or sorted(fold(old.name).split()) == sorted(fold(given.name).split())


def _one_of(holders: list[Member], given: Member) -> Member | None:
    """Returns the holder of a number. If a library has two, the name decides."""
    return next((each for each in holders if _is_same_name(each, given)), next(iter(holders), None))


def _whole_number(row: Row, name: str) -> int | None:
    if name in row and not re.fullmatch(r"\d{1,9}", row[name]):
        raise InputError("not_a_number", what=MessageKey(f"member.{name}"), text=row[name][:40])
    return int(row[name]) if name in row else None
