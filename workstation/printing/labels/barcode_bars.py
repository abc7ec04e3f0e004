"""The bars of a Code 128 symbol."""

import re

from barcode.codex import Code128

QUIET = 10
"""The clear space at each end, in modules."""
_ENCODABLE = re.compile("[ -~]+")
_PAIR_99 = 99


class _Code128(Code128):  # type: ignore[misc]
    def _try_to_optimize(self, encoded: list[int]) -> list[int]:
        """python-barcode takes an opening 99 for a change of code set, and drops both digits."""
        return encoded if encoded[1] == _PAIR_99 else list(super()._try_to_optimize(encoded))


def can_encode(code: str) -> bool:
    return bool(_ENCODABLE.fullmatch(code))


def bars(code: str) -> tuple[int, list[tuple[int, int]]]:
    """The width with the clear spaces, and where each bar starts and how wide it is."""
    modules = _Code128(code).build()[0]
    runs = [(QUIET + run.start(), len(run[0])) for run in re.finditer("1+", modules)]
    return len(modules) + 2 * QUIET, runs
