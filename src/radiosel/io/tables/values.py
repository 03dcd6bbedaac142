"""Turns a table's rows into numbers in one pass, at one cost however the numbers are spelt."""

import math
import re
from collections.abc import Callable, Iterable

import numpy as np

from radiosel.arrays import Array
from radiosel.io.tables.numbers import decimal_mark, is_infinite, is_no_number, is_number, to_number
from radiosel.messages import InputError

# Only these can settle which mark is the decimal one: all else is a whole number, or looks like 1,335.
_TELLING = re.compile(r"[.,](?!\d{3}(?![\d.,eE]))|[.,](?<=\d{4}.)|[.,](?<![1-9].)(?<![1-9]\d.)(?<![1-9]\d\d.)")


class MarkNeeded(Exception):
    """A row cannot be read until the table's decimal mark is known."""


class BadCell(InputError):
    def __init__(self, problem: str, place: int = 0) -> None:
        super().__init__(problem)
        self.place = place


def mark_of(rows: Callable[[], Iterable[list[str]]], delimiter: str) -> str:
    def cells() -> Iterable[str]:
        doubted = False
        for row in rows():
            text = "\t".join(row)
            doubtful = not doubted and ("," in text or ("." in text and delimiter == ";"))
            if doubtful or _TELLING.search(text):
                doubted = doubted or (doubtful and bool(re.search(r"(^|\t)\s*-?\d+[.,]\d{3}\s*(\t|$)", text)))
                yield from row

    return decimal_mark(cells(), delimiter)


class Numbers:
    """Reads the rows of one table. Without a ``mark`` it reads decimal points, for as long as that is beyond doubt."""

    def __init__(self, delimiter: str, mark: str = "", *, infinite_is_missing: bool = False) -> None:
        self._mark, self._unsure, self._lenient = mark, not mark and delimiter == ";", infinite_is_missing
        self._missing: dict[str, str] = {}  # the spellings met so far
        self.infinite: list[int] = []  # the places of such values

    def plain(self, cells: list[str]) -> Array | None:
        """All at once, unless some cell needs a closer look."""
        spelt = cells
        if self._missing or self._unsure or self._mark == ",":
            text = "\n".join(map(self._missing.get, cells, cells))
            if self._unsure and "." in text:
                return None
            spelt = (text.replace(".", "?").replace(",", ".") if self._mark == "," else text).split("\n")
        try:
            values = np.array(spelt, dtype=float)
        except ValueError:
            return None
        return values if len(values) == len(cells) and not np.isinf(values).any() else None

    def __call__(self, cells: list[str]) -> Array:
        if (values := self.plain(cells)) is not None:
            return values
        if self._unsure and any("." in cell and is_number(cell) for cell in cells):
            raise MarkNeeded
        return np.array([self._number(cell, place) for place, cell in enumerate(cells)])

    def _number(self, cell: str, place: int) -> float:
        try:
            if math.isfinite(number := float(cell)) and (self._mark != "," or "." not in cell):
                return number
        except ValueError:
            pass
        if cell in self._missing or is_no_number(cell) or cell.strip() == "None":
            self._missing[cell] = "nan"
            return math.nan
        if is_infinite(cell):
            if not self._lenient:
                raise BadCell(
                    f"'{cell.strip()}' is infinite, as the logarithm of zero would be. Use log(x + 1) instead.", place
                )
            self.infinite.append(place)
            return math.nan
        if not self._mark and ("," in cell or "." in cell) and is_number(cell):
            raise MarkNeeded
        try:
            return to_number(cell, self._mark or ".")
        except InputError as error:
            raise BadCell(str(error), place) from None
