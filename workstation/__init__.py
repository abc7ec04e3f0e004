"""Bargedan, a cataloguing workstation for Persian libraries. Scripts start from `Library`."""

from workstation.errors import BargedanError
from workstation.library import Library

__all__ = ["BargedanError", "Library"]
