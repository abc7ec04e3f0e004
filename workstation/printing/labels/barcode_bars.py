"""The bars of a Code 128 symbol."""

import re

from barcode.codex import Code128

QUIET_ZONE = 10
"""The clear space at each end, in modules."""
_ENCODABLE = re.compile("[ -~]+")
_PAIR_99 = 99


class _Code128(Code128):  # type: ignore[misc]
    """Code 128, mended for codes that begin with 99."""

    def _try_to_optimize(self, encoded: list[int]) -> list[int]:
        """python-barcode takes an opening 99 for a change of code set, and drops both digits."""
        return encoded if encoded[1] == _PAIR_99 else list(super()._try_to_optimize(encoded))


def can_encode(code: str) -> bool:
    """Checks that a code is printable ASCII, which is all that Code 128 holds."""
    return bool(_ENCODABLE.fullmatch(code))


def encode_bars(code: str) -> tuple[int, list[tuple[int, int]]]:
    """Returns the width with the quiet zones, and each bar's start and width, in modules."""
    modules = _Code128(code).build()[0]
    runs = [(QUIET_ZONE + run.start(), len(run[0])) for run in re.finditer("1+", modules)]
    return len(modules) + 2 * QUIET_ZONE, runs
