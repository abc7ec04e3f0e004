"""Searches that were given a name."""

from workstation.store.connection import Connection


class SavedSearches:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def all(self) -> dict[str, str]:
        return dict(self._connection.rows("SELECT name, request FROM saved_searches"))

    def put(self, name: str, request: str) -> None:
        self._connection.run("INSERT OR REPLACE INTO saved_searches VALUES (?, ?)", (name, request))

    def delete(self, name: str) -> None:
        self._connection.run("DELETE FROM saved_searches WHERE name = ?", [name])
