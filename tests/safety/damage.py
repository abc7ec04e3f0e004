"""Ways to harm a library file, and to see all that it holds."""

import sqlite3
from contextlib import closing


def change(path, *statements):
    with closing(sqlite3.connect(path, isolation_level=None)) as connection:
        for sql in statements:
            connection.execute(sql)


def contents(path):
    with closing(sqlite3.connect(path)) as connection:
        tables = connection.execute(
            "SELECT name FROM sqlite_schema WHERE rootpage AND type = 'table'"
        )
        return {
            name: connection.execute(f"SELECT * FROM {name}").fetchall()
            for (name,) in tables.fetchall()
        }


def scribble(path, table="marc"):
    """Over the first page of a table. No connection may be open."""
    with closing(sqlite3.connect(path)) as connection:
        [(page,)] = connection.execute("SELECT rootpage FROM sqlite_schema WHERE name = ?", [table])
    with path.open("r+b") as stream:
        stream.seek((page - 1) * 8192)
        stream.write(b"\xff" * 8192)
