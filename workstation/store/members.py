"""The library's members."""

from collections.abc import Sequence
from datetime import date
from enum import StrEnum
from typing import NamedTuple

from workstation.store.sqlite.connection import Connection
from workstation.store.sqlite.fts_query import Sql, joined
from workstation.text.identifiers import identifier_key


class MemberStanding(StrEnum):
    ACTIVE = "active"
    SUSPENDED = "suspended"
    CLEARED = "cleared"
    """Has left, owing nothing."""
    EXPIRED = "expired"
    """Never stored: it follows from the date."""


class Member(NamedTuple):
    number: str
    name: str
    expires: date
    category: str = ""
    department: str = ""
    national_id: str = ""
    phone: str = ""
    note: str = ""
    own_limit: int | None = None
    own_days: int | None = None
    standing: str = MemberStanding.ACTIVE
    id: int = 0

    def standing_on(self, day: date) -> MemberStanding:
        lapsed = self.standing == MemberStanding.ACTIVE and day > self.expires
        return MemberStanding.EXPIRED if lapsed else MemberStanding(self.standing)


def having_words(words: Sequence[str]) -> Sql:
    """Members whose number, name, department and the like hold all of these folded words.

    A number must be there whole. Letters may be part of a word, or run across two.
    """
    return joined(
        "AND",
        [
            Sql("instr(members.words, ?)", (f" {word} ",))
            if word.isdigit()
            else Sql("instr(replace(members.words, ' ', ''), ?)", (word,))
            for word in words
        ],
    )


class MemberTable:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def _where(self, condition: str, *parameters: object) -> list[Member]:
        sql = f"SELECT {', '.join(Member._fields)} FROM members WHERE {condition}"
        return list(map(Member._make, self._connection.rows(sql, parameters)))

    def get(self, id: int) -> Member | None:
        return next(iter(self._where("id = ?", id)), None)

    def with_number(self, number: str) -> list[Member]:
        """Returns the members with this number in any spelling. An old library may have two."""
        return self._where("number_key = ? ORDER BY id", identifier_key(number))

    def with_national_id(self, national_id: str) -> list[Member]:
        return self._where("national_id = ?1 AND ?1 != '' ORDER BY id", national_id)

    def with_name_key(self, key: str) -> list[Member]:
        return self._where("name_key = ?", key)

    def matching(self, words: Sequence[str], limit: int) -> list[Member]:
        where = having_words(words)
        return self._where(f"{where.text or 1} ORDER BY name_key LIMIT ?", *where.parameters, limit)

    def count(self) -> int:
        return int(self._connection.value("SELECT count(*) FROM members"))

    def categories(self) -> dict[str, int]:
        """How many members each has."""
        sql = "SELECT category, count(*) FROM members WHERE category != '' GROUP BY category"
        return dict(self._connection.rows(sql))

    def highest_number(self) -> int:
        """Long numbers, such as national IDs, are no part of the library's own series."""
        return int(
            self._connection.value(
                "SELECT coalesce(max(CAST(number AS INTEGER)), 0) FROM members "
                "WHERE number NOT GLOB '*[^0-9]*' AND length(number) < 8"
            )
        )
