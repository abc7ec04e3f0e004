"""Where the labels lie on a sheet or a roll."""

import re
from functools import cache
from typing import NamedTuple, Self

from workstation.base.resources import read_toml
from workstation.errors import InputError
from workstation.text.digits import latin_digits

MIN_LABEL_MM = 10
LARGEST_PAGE = 600
MAX_ROWS_OR_COLUMNS = 50
_ROUNDING_MM = 0.2
_MEASURE = re.compile(r"\d{1,4}(\.\d+)?")  # Such as 210 or 63.5.


class LabelStock(NamedTuple):
    """The measures of a sheet of labels, in millimetres. A roll is a page of one row."""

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

    def corner(self, position: int, *, rtl: bool) -> tuple[float, float]:
        """Returns a label's top left corner. Positions count from 0, in the order of reading."""
        row, column = divmod(position % self.per_page, self.columns)
        if rtl:
            column = self.columns - 1 - column
        x = self.left + column * (self.width + self.gap_across)
        y = self.top + row * (self.height + self.gap_down)
        return x, y

    def validated(self) -> Self:
        """Returns the stock, or raises if its labels are too small or overflow the page."""
        counts = (self.columns, self.rows)
        longest = max(self.page_width, self.page_height)
        if (
            min(self.width, self.height) < MIN_LABEL_MM
            or longest > LARGEST_PAGE
            or not all(1 <= count <= MAX_ROWS_OR_COLUMNS for count in counts)
        ):
            raise InputError("stock_unusable", lowest=MIN_LABEL_MM, limit=LARGEST_PAGE)
        x, y = self.corner(self.per_page - 1, rtl=False)
        overflow = max(x + self.width - self.page_width, y + self.height - self.page_height)
        if overflow > _ROUNDING_MM:
            raise InputError("stock_overflows", text=f"{overflow:.1f}")
        return self

    def as_text(self) -> str:
        """Returns the ten measures in the form that `stock_named` reads."""
        return ",".join(f"{value:g}" for value in self)


@cache
def stocks() -> dict[str, LabelStock]:
    """Returns the standard stocks by name."""
    return {name: LabelStock(*values) for name, values in read_toml("labels.toml").items()}


def stock_named(text: str) -> LabelStock:
    """Returns a stock from its name, or from its ten measures between commas."""
    if text in stocks():
        return stocks()[text]
    parts = re.split(r"\s*[,،]\s*", latin_digits(text).strip())
    if len(parts) != len(LabelStock._fields) or not all(_MEASURE.fullmatch(part) for part in parts):
        raise InputError("stock_unknown", text=text[:80], names=" ".join(stocks()))
    stock = LabelStock._make(map(float, parts))
    return stock._replace(columns=int(stock.columns), rows=int(stock.rows)).validated()
