"""What an import did with each record or row."""

from dataclasses import dataclass, field
from typing import NamedTuple

from workstation.errors import Finding


class ImportRemark(NamedTuple):
    file: str
    position: int
    """Which record of the file, counted from 1."""
    finding: Finding


@dataclass
class ImportReport:
    """Each record of the files is added, updated, skipped or rejected."""

    added: int = 0
    updated: int = 0
    skipped: int = 0
    rejected: list[ImportRemark] = field(default_factory=list)
    warnings: list[ImportRemark] = field(default_factory=list)


class DryRun(Exception):
    """Rolls the transaction back once the report is complete."""
