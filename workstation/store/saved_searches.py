"""Searches that were given a name."""

from workstation.store.sqlite.connection import Connection


class SavedSearches:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def all(self) -> dict[str, str]:
        return dict(self._connection.rows("SELECT name, request FROM saved_searches"))

    def put(self, name: str, request: str) -> None:
        self._connection.run("INSERT OR REPLACE INTO saved_searches VALUES (?, ?)", (name, request))

    def note(self, key: str, text: str, *, found: bool) -> None:
        """Counts a search that somebody ran, and whether it found anything this time."""
        self._connection.run(
            "INSERT INTO searched VALUES (?, ?, 1, ?) "
            "ON CONFLICT DO UPDATE SET times = times + 1, found = excluded.found",
            (key, text, found),
        )

    def noted(self) -> list[tuple[str, str, int, bool]]:
        """The key and text of each, how often it was run, and whether it last found anything."""
        return self._connection.rows("SELECT * FROM searched ORDER BY times DESC")

    def times(self, key: str) -> int:
        return int(self._connection.value("SELECT times FROM searched WHERE key = ?", [key]) or 0)

    def delete(self, name: str) -> None:
        self._connection.run("DELETE FROM saved_searches WHERE name = ?", [name])
