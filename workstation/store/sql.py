"""Small pieces from which the tables and the search index build their SQL."""

from collections.abc import Sequence
from typing import NamedTuple

IN_JSON_LIST = "IN (SELECT value FROM json_each(?))"
"""Tests a column against a list of any length, which is passed as one JSON parameter."""


class Sql(NamedTuple):
    """A piece of SQL with the values of its parameters. An empty one is no condition at all."""

    text: str = ""
    parameters: tuple[object, ...] = ()


def join_conditions(operator: str, conditions: Sequence[Sql]) -> Sql:
    """Joins conditions with AND or OR, leaving out the empty ones."""
    conditions = [condition for condition in conditions if condition.text]
    text = f" {operator} ".join(condition.text for condition in conditions)
    if len(conditions) > 1:
        text = f"({text})"
    return Sql(text, tuple(value for condition in conditions for value in condition.parameters))


def placeholders(count: int) -> str:
    """Returns that many question marks, such as `?, ?, ?`."""
    return ", ".join("?" * count)
