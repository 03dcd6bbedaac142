"""Numeric tables with named rows and columns: expression, pathway scores and phenotypes."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass
from itertools import compress, islice
from pathlib import Path

import numpy as np

from radiosel.arrays import Array
from radiosel.io.names import patient_key
from radiosel.io.tables import SUMMARY_ROWS, Table, fold, read_table
from radiosel.io.tables.cells import clean
from radiosel.io.tables.numbers import decimal_mark, is_missing, is_number, to_number
from radiosel.messages import InputError, examples, located, note

_NAME_TITLES = {
    *("subject", "subjectid", "patient", "patientid", "case", "caseid", "sample", "sampleid", "id", "name"),
    *("gene", "geneid", "genename", "genesymbol", "hugosymbol", "symbol", "entrez", "entrezid", "entrezgeneid"),
}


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


def _label_columns(table: Table, annotations: Collection[str]) -> list[int]:
    """The columns that name or describe the rows: those titled so, those of text, and as a rule the first."""
    head, places = [cells for _, cells in islice(table.rows(), 200)], []
    for place, title in enumerate(map(fold, table.header)):
        cells = (cell for row in head if not is_missing(cell := clean(row[place])))
        first = next(cells, "0")
        if title in _NAME_TITLES or title in annotations or not (is_number(first) or any(map(is_number, cells))):
            places.append(place)
    named_elsewhere = any(fold(table.header[place]) in _NAME_TITLES for place in places)
    leading = [cell for row in head if not is_missing(cell := clean(row[0]))]
    measured = table.header[0] and all(map(is_number, leading))
    fractional = not all(map(str.isdigit, leading))
    return places if measured and places and (named_elsewhere or fractional) else sorted({0, *places})


def read_labelled(path: Path, annotations: Collection[str] = ()) -> tuple[list[list[str]], list[str], Array]:
    """The label columns, the titles of the others, and their values. ``annotations`` are titles of further labels."""
    table = read_table(path, complete_rows=True)
    labels = _label_columns(table, annotations)
    is_value = [place not in labels for place in range(len(table.header))]
    titles = list(compress(table.header, is_value))
    if not titles:
        raise InputError(f"{path}: has no column of numbers. Separate the columns with tabs, commas or semicolons.")
    if len(labels) > 1:
        note(
            f"{path}: these columns were read as labels, not values: {examples((table.header[k] for k in labels), 20)}."
        )
    with located(path):
        mark = decimal_mark((cell for _, cells in table.rows() for cell in compress(cells, is_value)), table.delimiter)
    if mark == ",":
        note(f"{path}: read with decimal commas.")
    names, values = [], []
    for line, cells in table.rows():
        if fold(cells[labels[0]]) in SUMMARY_ROWS:
            note(f"{path}, line {line}: the summary row '{clean(cells[labels[0]])}' was skipped.")
            continue
        names.append([clean(cells[place]) for place in labels])
        cells = list(compress(cells, is_value))
        try:
            plain = cells if mark == "." else [c.replace(".", "?").replace(",", ".") for c in cells]
            row = np.array(plain, dtype=float)
            if np.isinf(row).any():
                raise ValueError
        except ValueError:
            row = np.empty(len(titles))
            for place, cell in enumerate(cells):
                try:
                    row[place] = to_number(cell, mark)
                except InputError as error:
                    raise InputError(f"{path}, line {line}, column '{titles[place]}': {error}") from None
        values.append(row)
    if not values:
        raise InputError(f"{path}: holds no rows under its header. Check that it is the right file.")
    matrix = np.array(values)
    keep = [place for place, title in enumerate(titles) if title or not np.isnan(matrix[:, place]).all()]
    if len(keep) < len(titles):
        titles, matrix = [titles[place] for place in keep], matrix[:, keep]
    if "" in titles:
        raise InputError(f"{path}: a column has values but no name. Name or remove it.")
    return [list(column) for column in zip(*names, strict=True)], titles, matrix


def require_unique(names: Collection[str], kind: str, source: object) -> None:
    if "" in names:
        raise InputError(f"{source}: a {kind} has values but no name. Name or remove it.")
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        raise InputError(f"{source}: the {kind} {examples(repeated)} appears more than once. Keep one of each.")


def read_by_subject(path: Path, kind: str, known_subjects: Collection[str] = ()) -> Matrix:
    """Subjects x features. The subjects of the other inputs show whether the file is the other way round."""
    labels, titles, values = read_labelled(path)
    known = {patient_key(subject) for subject in known_subjects}

    def recognized(names: list[str]) -> tuple[int, int, bool]:
        return len(known.intersection(map(patient_key, names))), len(set(names)), not all(map(is_number, names))

    matrix = Matrix(max(labels, key=recognized), titles, values)
    if recognized(titles)[0] > recognized(matrix.rows)[0]:
        note(f"{path}: has its subjects in columns, and was transposed.")
        matrix = matrix.transposed()
    require_unique(matrix.rows, "subject", path)
    require_unique(matrix.columns, kind, path)
    return matrix
