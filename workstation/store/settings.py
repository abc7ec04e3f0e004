"""Named values that belong to the library rather than to one computer."""

import json
from collections.abc import Mapping
from typing import Any

from workstation.store.sqlite.connection import Connection


class SettingTable:
    """Keeps each setting as JSON. Reading is plain SQL, since every start and scan does it."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def all(self) -> dict[str, Any]:
        rows = self._connection.rows("SELECT name, value FROM settings")
        return {name: json.loads(value) for name, value in rows}

    def get(self, name: str) -> Any:
        """Returns a setting's value, or None if it has never been set."""
        text = self._connection.value("SELECT value FROM settings WHERE name = ?", [name])
        if not text:
            return None
        return json.loads(text)

    def put(self, values: Mapping[str, object]) -> None:
        """Adds or replaces these settings, and leaves the others as they are."""
        rows = [
            {"name": name, "value": json.dumps(value, ensure_ascii=False)}
            for name, value in values.items()
        ]
        with self._connection.table("settings") as settings:
            settings.upsert_all(rows, pk="name")
