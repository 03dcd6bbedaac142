"""A numeric table with named rows and columns. It is apart from its readers, which most jobs do not need."""

from collections.abc import Collection
from dataclasses import dataclass

from radiosel.arrays import Array


@dataclass(frozen=True)
class Matrix:
    rows: list[str]
    columns: list[str]
    values: Array  # NaN where missing

    def transposed(self) -> "Matrix":
        return Matrix(self.columns, self.rows, self.values.T)

    def take(self, rows: list[str], columns: list[str]) -> Array:
        place = {name: column for column, name in enumerate(self.columns)}
        return self.take_rows(rows)[:, [place[name] for name in columns]]

    def take_rows(self, names: list[str]) -> Array:
        place = {name: row for row, name in enumerate(self.rows)}
        return self.values[[place[name] for name in names]]

    def without(self, columns: Collection[str]) -> "Matrix":
        keep = [place for place, name in enumerate(self.columns) if name not in columns]
        return Matrix(self.rows, [self.columns[place] for place in keep], self.values[:, keep]) if columns else self
