"""Reads numeric tables with named rows and columns: expression, pathway scores and phenotypes."""

from collections import Counter
from collections.abc import Callable, Collection
from dataclasses import dataclass
from itertools import product
from pathlib import Path

import numpy as np

from radiosel.io.clinical_rows import Sites, sites_in
from radiosel.io.labelled import read_labelled
from radiosel.io.long_tables import is_part_title, parts_of, widened
from radiosel.io.matrix import Matrix
from radiosel.io.name_lists import all_names
from radiosel.io.not_measured import coded_column, counts_rows, is_site, not_measured
from radiosel.io.subject_names import best_names, keys_of, subject_names
from radiosel.io.tables import SUMMARY_ROWS, Table, fold, read_table
from radiosel.io.tables.cells import clean
from radiosel.io.tables.numbers import is_missing
from radiosel.io.tables.row_names import NAME_TITLES
from radiosel.messages import InputError, counted, examples, note


def require_unique(names: Collection[str], kind: str, source: object) -> None:
    if "" in names:
        raise InputError(f"{source}: a {kind} has values but no name. Give it a name, or remove it.")
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        raise InputError(f"{source}: a {kind} appears more than once: {examples(repeated)}. Keep one of each.")


def _has_subjects_across(table: Table, known: Collection[str]) -> bool:
    if not len(known) or not (across := best_names([table.header[1:] or table.header], known)[0]):
        return False
    places = [place for place, title in enumerate(table.header) if place < 2 or fold(title) in NAME_TITLES]
    columns = zip(*([clean(cells[place]) for place in places] for _, cells in table.rows()), strict=True)
    return across > max((len(keys_of(known) & keys_of(column)) for column in columns), default=0)


def note_unused(aside: dict[str, str], source: object) -> None:
    for reason in dict.fromkeys(aside.values()):
        names = [name for name in aside if aside[name] == reason]
        note(f"{source}: {counted(len(names), 'variable')} will not be used ({reason}): {all_names(names)}.")


@dataclass(frozen=True)
class Features:
    matrix: Matrix  # subjects x features
    aside: dict[str, str]  # the columns that were not taken, each with its reason
    sites: Sites


def _summaries(matrix: Matrix) -> list[str]:
    """Mean and Sum are radiomic features too. A summary is known by being that of the other features."""
    named, found = [name for name in matrix.columns if fold(name) in SUMMARY_ROWS], []
    for name, left_out in product(named, (named, None)):
        own, others = matrix.values[:, matrix.columns.index(name)], matrix.without(left_out or [name]).values
        total = np.nansum(others, axis=1)
        forms = total, total / np.maximum(np.isfinite(others).sum(axis=1), 1)
        found += [name] * (others.shape[1] > 1 and any(np.allclose(own, form, 0, 0.1 * form.std()) for form in forms))
    return found


def _across(table: Table, known: Collection[str], why_not: Callable[[str], str]) -> Features:
    note(f"{table.path}: the table has its patients in columns, and was transposed.")
    found = read_labelled(table, skip=why_not, infinite_is_missing=True, summaries=set())
    features = max(found.labels, key=lambda names: (len(set(names)), not all(map(str.isdigit, names))))
    subjects = subject_names([found.titles], known, table.path)[1]
    matrix, sites = Matrix(subjects, features, found.values.T), {}
    if any(map(is_site, (*found.skipped, *features))):
        flipped, names = table.transposed(), dict(zip(found.titles, subjects, strict=True))
        sites = sites_in(flipped, [names.get(title, "") for title in table.header[1:]])
    aside = {name: why_not(name) or "text, not numbers" for name in found.skipped}
    if not SUMMARY_ROWS.isdisjoint(map(fold, features)):
        codes = [name for name, values in zip(features, found.values, strict=True) if coded_column(name, values)]
        aside |= dict.fromkeys(_summaries(matrix.without(codes)), "sums or means of the other features")
    return Features(matrix.without(aside.keys() & features), aside, sites)


def _down(table: Table, known: Collection[str], why_not: Callable[[str], str]) -> Features:
    found = read_labelled(table, lambda title: title and why_not(title), infinite_is_missing=True)
    place, subjects = subject_names(found.labels, known, table.path, found.label_titles)
    matrix = Matrix(subjects, found.titles, found.values)
    labels = {
        title: cells
        for k, (title, cells) in enumerate(zip(found.label_titles, found.labels, strict=True))
        if k != place
    }
    aside = {title: why_not(title) or "text, not numbers" for title in labels if title}
    for k, title in enumerate(found.titles):
        if is_site(title) or is_part_title(title):
            labels[title] = [f"{value:g}" for value in found.values[:, k]]
    sites = {
        title: {subject: cell for subject, cell in zip(subjects, cells, strict=True) if not is_missing(cell)}
        for title, cells in labels.items()
        if is_site(title)
    }
    if parts := parts_of(subjects, [*labels.values(), found.labels[place]]):
        codes = {title: why for k, title in enumerate(found.titles) if (why := coded_column(title, found.values[:, k]))}
        matrix = matrix.without(codes.keys() | set(filter(is_part_title, found.titles)))
        matrix, aside = Matrix(*widened(subjects, parts, matrix.columns, matrix.values)), aside | codes
        note(
            f"{table.path}: each patient has a row for each of {examples(sorted(set(parts)), 8)}. These were joined "
            "into one row per patient."
        )
    return Features(matrix, aside, sites)


def read_features(
    path: Path, kind: str, known: Collection[str], why_not: Callable[[str], str], insist: Collection[str] = ()
) -> Features:
    """``why_not`` sets a feature aside by its name. Those in ``insist`` are kept whatever they hold."""
    table = read_table(path, measurements=True)
    found = (_across if _has_subjects_across(table, known) else _down)(table, known, why_not)
    matrix, insist = found.matrix, {name.casefold() for name in insist}
    require_unique(matrix.rows, "patient", path)
    require_unique(matrix.columns, kind, path)
    unused = {}
    for name, values in zip(matrix.columns, matrix.values.T, strict=True):
        if np.isnan(values).all():
            unused[name] = "no values"
        elif name.casefold() not in insist:
            numbering = values[0] in (0, 1) and counts_rows(values.tolist())
            if why := "row numbers" if numbering else coded_column(name, values):
                unused[name] = why
    note_unused(found.aside | unused, path)
    if len(unused) == len(matrix.columns):
        raise InputError(f"{path}: the table has no {kind} with values. Check that it is the right file.")
    return Features(matrix.without(unused), found.aside | unused, found.sites)


def read_by_subject(path: Path, kind: str, known_subjects: Collection[str] = ()) -> Matrix:
    """Subjects x features. The subjects of the other inputs show whether the file is the other way round."""
    return read_features(path, kind, known_subjects, not_measured).matrix
