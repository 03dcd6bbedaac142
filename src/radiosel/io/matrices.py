"""Numeric tables with named rows and columns: expression, pathway scores and phenotypes."""

from collections import Counter
from collections.abc import Callable, Collection
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from radiosel.arrays import Array
from radiosel.io.labelled import read_labelled
from radiosel.io.not_measured import counts_rows, not_measured
from radiosel.io.subject_names import best_names, keys_of, subject_names
from radiosel.io.tables import Table, fold, read_table
from radiosel.io.tables.cells import clean
from radiosel.io.tables.row_names import NAME_TITLES
from radiosel.messages import InputError, counted, examples, note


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


def require_unique(names: Collection[str], kind: str, source: object) -> None:
    if "" in names:
        raise InputError(f"{source}: a {kind} has values but no name. Give it one, or remove it.")
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        raise InputError(f"{source}: the {kind} {examples(repeated)} appears more than once. Keep one of each.")


def _has_subjects_across(table: Table, known: Collection[str]) -> bool:
    if not len(known) or not (across := best_names([table.header[1:] or table.header], known)[0]):
        return False
    places = [place for place, title in enumerate(table.header) if place < 2 or fold(title) in NAME_TITLES]
    columns = zip(*([clean(cells[place]) for place in places] for _, cells in table.rows()), strict=True)
    return across > max((len(keys_of(known) & keys_of(column)) for column in columns), default=0)


def tell_set_aside(aside: dict[str, str], source: object) -> None:
    for reason in dict.fromkeys(aside.values()):
        names = [name for name in aside if aside[name] == reason]
        note(f"{source}: set aside {counted(len(names), 'name')} as {reason}: {examples(names, 12)}.")


def read_features(
    path: Path, kind: str, known: Collection[str], why_not: Callable[[str], str], insist: Collection[str] = ()
) -> tuple[Matrix, dict[str, str]]:
    """Subjects x features, and the features that were set aside, each with its reason.

    ``why_not`` gives that reason by a feature's name. Those in ``insist`` are kept even if they count the rows.
    """
    table = read_table(path, measurements=True)
    if _has_subjects_across(table, known):
        note(f"{path}: has its subjects in columns, and was transposed.")
        found = read_labelled(table, skip=why_not, infinite_is_missing=True)
        features = max(found.labels, key=lambda names: (len(set(names)), not all(map(str.isdigit, names))))
        matrix = Matrix(subject_names([found.titles], known, path)[1], features, found.values.T)
        aside = {name: why_not(name) or "text" for name in found.skipped}
    else:
        found = read_labelled(table, lambda title: title and why_not(title), infinite_is_missing=True)
        place, subjects = subject_names(found.labels, known, path, found.label_titles)
        matrix = Matrix(subjects, found.titles, found.values)
        others = (title for k, title in enumerate(found.label_titles) if title and k != place)
        aside = {title: why_not(title) or "text" for title in others}
    require_unique(matrix.rows, "subject", path)
    require_unique(matrix.columns, kind, path)
    unused = {matrix.columns[k]: "empty" for k in np.flatnonzero(np.isnan(matrix.values).all(axis=0))}
    for k in np.flatnonzero(np.isin(matrix.values[0], (0, 1))):
        if matrix.columns[k] not in insist and counts_rows(matrix.values[:, k].tolist()):
            unused[matrix.columns[k]] = "row numbers"
    tell_set_aside(aside | unused, path)
    if len(unused) == len(matrix.columns):
        raise InputError(f"{path}: holds no {kind} with values. Check that it is the right file.")
    return matrix.without(unused), aside | unused


def read_by_subject(path: Path, kind: str, known_subjects: Collection[str] = ()) -> Matrix:
    """Subjects x features. The subjects of the other inputs show whether the file is the other way round."""
    return read_features(path, kind, known_subjects, not_measured)[0]
