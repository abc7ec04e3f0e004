"""Finds the files of resources/, which a wheel keeps inside the package."""

import tomllib
from pathlib import Path
from typing import Any

_PACKAGE = Path(__file__).resolve().parent.parent
RESOURCES = (
    _PACKAGE / "resources" if (_PACKAGE / "resources").is_dir() else _PACKAGE.parent / "resources"
)
GUIDES = _PACKAGE / "guides" if (_PACKAGE / "guides").is_dir() else _PACKAGE.parent / "docs"


def read_toml(name: str | Path) -> dict[str, Any]:
    """Reads a TOML file, named by its path within resources/."""
    return tomllib.loads((RESOURCES / name).read_text(encoding="utf-8"))
