"""Named values that belong to the library rather than to one computer."""

import json
from collections.abc import Mapping
from typing import Any

from workstation.store.sqlite.connection import Connection


class SettingTable:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def all(self) -> dict[str, Any]:
        rows = self._connection.rows("SELECT name, value FROM settings")
        return {name: json.loads(value) for name, value in rows}

    def get(self, name: str) -> Any:
        text = self._connection.value("SELECT value FROM settings WHERE name = ?", [name])
        return text and json.loads(text)

    def put(self, values: Mapping[str, object]) -> None:
        rows = [(name, json.dumps(value, ensure_ascii=False)) for name, value in values.items()]
        self._connection.run_many("INSERT OR REPLACE INTO settings VALUES (?, ?)", rows)
