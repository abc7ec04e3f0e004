"""Where the labels lie on a sheet or a roll."""

import re
from functools import cache
from typing import NamedTuple, Self

from workstation.base.resources import read_toml
from workstation.errors import InputError
from workstation.text.digits import latin_digits

SMALLEST, LARGEST_PAGE, MOST_IN_A_LINE = 10, 600, 50
_SLACK = 0.2


class LabelStock(NamedTuple):
    """In millimetres. A roll is a page of one row."""

    page_width: float
    page_height: float
    width: float
    height: float
    columns: int
    rows: int
    left: float
    top: float
    gap_across: float
    gap_down: float

    @property
    def per_page(self) -> int:
        return self.columns * self.rows

    def corner(self, place: int, *, rtl: bool) -> tuple[float, float]:
        """Places count from 0, in the order of reading."""
        row, column = divmod(place % self.per_page, self.columns)
        column = self.columns - 1 - column if rtl else column
        return self.left + column * (self.width + self.gap_across), self.top + row * (
            self.height + self.gap_down
        )

    def checked(self) -> Self:
        counts, longest = (self.columns, self.rows), max(self.page_width, self.page_height)
        if (
            min(self.width, self.height) < SMALLEST
            or longest > LARGEST_PAGE
            or not all(1 <= n <= MOST_IN_A_LINE for n in counts)
        ):
            raise InputError("stock_unusable", lowest=SMALLEST, limit=LARGEST_PAGE)
        x, y = self.corner(self.per_page - 1, rtl=False)
        over = max(x + self.width - self.page_width, y + self.height - self.page_height)
        if over > _SLACK:
            raise InputError("stock_overflows", text=f"{over:.1f}")
        return self

    def written(self) -> str:
        return ",".join(f"{value:g}" for value in self)


@cache
def stocks() -> dict[str, LabelStock]:
    return {name: LabelStock(*values) for name, values in read_toml("labels.toml").items()}


def stock_named(text: str) -> LabelStock:
    """By its name, or by its ten measures."""
    if text in stocks():
        return stocks()[text]
    parts = re.split(r"\s*[,،]\s*", latin_digits(text).strip())
    if len(parts) != len(LabelStock._fields) or not all(
        re.fullmatch(r"\d{1,4}(\.\d+)?", p) for p in parts
    ):
        raise InputError("stock_unknown", text=text[:80], names=" ".join(stocks()))
    stock = LabelStock._make(map(float, parts))
    return stock._replace(columns=int(stock.columns), rows=int(stock.rows)).checked()
