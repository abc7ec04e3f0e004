"""What checks have to say, as codes. Only the front ends turn them into words."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum


class Severity(StrEnum):
    BLOCK = "block"
    NOTICE = "notice"


@dataclass(frozen=True)
class MessageKey:
    """A detail that is itself to be translated."""

    key: str


@dataclass(frozen=True)
class Finding:
    code: str
    level: Severity = Severity.NOTICE
    details: Mapping[str, object] = field(default_factory=dict)


def notice(code: str, **details: object) -> Finding:
    return Finding(code, Severity.NOTICE, details)


def block(code: str, **details: object) -> Finding:
    return Finding(code, Severity.BLOCK, details)


class BargedanError(Exception):
    """An action did not happen, for a reason that the user can act on."""

    def __init__(self, code: str, **details: object) -> None:
        super().__init__(code, details)
        self.finding = block(code, **details)


class RuleError(BargedanError):
    """A rule of the library forbids the action."""


class InputError(BargedanError):
    """The input cannot be understood, or a file cannot be read or written."""
