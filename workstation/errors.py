"""Errors and findings: a code with details, which only the front ends turn into words."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum


class Severity(StrEnum):
    """Whether a finding stops the action, or only tells the user something."""

    BLOCK = "block"
    NOTICE = "notice"


@dataclass(frozen=True)
class MessageKey:
    """A detail that is itself to be translated."""

    key: str


@dataclass(frozen=True)
class Finding:
    """What a check found. The code names its message, and the details fill that in."""

    code: str
    level: Severity = Severity.NOTICE
    details: Mapping[str, object] = field(default_factory=dict)


def notice(code: str, **details: object) -> Finding:
    """Returns a finding that lets the action go ahead."""
    return Finding(code, Severity.NOTICE, details)


def block(code: str, **details: object) -> Finding:
    """Returns a finding that stops the action."""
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
