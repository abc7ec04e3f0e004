"""Lists the numbers that more than one copy or member in the library has."""

from enum import StrEnum
from typing import NamedTuple

from workstation.marc.holdings import normal_barcode
from workstation.store.sqlite.connection import Connection


class Sharing(StrEnum):
    """Who shares a number."""

    COPIES = "copies"
    MEMBERS = "members"
    COPY_AND_MEMBER = "copy_and_member"


class SharedNumber(NamedTuple):
    """One number, with the title of each copy and the name of each member that has it."""

    sharing: Sharing
    number: str
    titles: list[str]
    record_ids: list[int]
    names: list[str]

    @property
    def is_fault(self) -> bool:
        """Many libraries count both members and copies from 1, which is only advised against."""
        return self.sharing is not Sharing.COPY_AND_MEMBER


_SCAN_CODE = "iif(barcode = '', accession, barcode)"
_LIVE_COPIES = "copies CROSS JOIN records ON records.id = record_id AND NOT trashed"
_COPIES_WITH_ONE_KEY = f"""
    SELECT {{key}}, copies.id, {{number}}, title, record_id FROM {_LIVE_COPIES}
    WHERE {{key}} != '' AND {{key}} IN (
        SELECT {{key}} FROM copies WHERE {{key}} != '' GROUP BY {{key}} HAVING count(*) > 1
    )
"""
_MEMBER_KEYS = """
    SELECT number_key AS key, id, name FROM members
    UNION SELECT national_id, id, name FROM members WHERE national_id != ''
"""


def shared_numbers(connection: Connection) -> list[SharedNumber]:
    """Returns those of copies first. Copies in the trash do not count."""
    members: dict[str, list[str]] = {}
    for key, _, name in connection.rows(f"{_MEMBER_KEYS} ORDER BY id"):
        members.setdefault(key, []).append(name)
    found = _among_copies(connection)
    for key, names in members.items():
        if len(names) > 1:
            found.append(SharedNumber(Sharing.MEMBERS, key.upper(), [], [], names))
    on_cards: dict[str, SharedNumber] = {}
    for key, number, title, record_id in connection.rows(
        f"SELECT scan_key, {_SCAN_CODE}, title, record_id FROM {_LIVE_COPIES} "
        f"WHERE scan_key != '' AND scan_key IN (SELECT key FROM ({_MEMBER_KEYS})) "
        "ORDER BY copies.id"
    ):
        empty = SharedNumber(Sharing.COPY_AND_MEMBER, normal_barcode(number), [], [], members[key])
        shared = on_cards.setdefault(key, empty)
        shared.titles.append(title)
        shared.record_ids.append(record_id)
    return [*found, *on_cards.values()]


def _among_copies(connection: Connection) -> list[SharedNumber]:
    """A number that clashes both as a scan and as an accession number is listed once."""
    sharers: dict[str, dict[int, tuple[str, str, int]]] = {}
    for column, shown in (("scan_key", _SCAN_CODE), ("accession_key", "accession")):
        groups: dict[str, dict[int, tuple[str, str, int]]] = {}
        sql = _COPIES_WITH_ONE_KEY.format(key=column, number=shown)
        for key, copy_id, number, title, record_id in connection.rows(sql):
            groups.setdefault(key, {})[copy_id] = (number, title, record_id)
        for key, copies in groups.items():
            if len(copies) > 1:
                sharers.setdefault(key, {}).update(copies)
    found = []
    for key in sorted(sharers, key=lambda key: (len(key), key)):
        numbers, titles, ids = zip(*(row for _, row in sorted(sharers[key].items())), strict=True)
        number = normal_barcode(numbers[0])
        found.append(SharedNumber(Sharing.COPIES, number, list(titles), list(ids), []))
    return found
