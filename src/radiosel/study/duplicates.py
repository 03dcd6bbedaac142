"""Asks whether measurements can be what they are said to be: not the outcome, and not one patient's twice."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from hashlib import blake2b

import numpy as np

from radiosel.arrays import Array
from radiosel.io.matrix import Matrix
from radiosel.io.name_lists import few_names
from radiosel.io.names import is_primary, patient_key
from radiosel.messages import InputError, examples, warn
from radiosel.study.covariates import categories, is_categorical

_SAME = 0.9995  # the correlation that a change of unit and rounding leave
_FEWEST, _FEWEST_OF_A_KIND = 10, 5  # below these, one of 20,000 genes could match by chance
_BLOCK = 2000
_LOG_CHANCE = -20  # of a column that follows the outcome's order by luck


def _within_rounding(x: Array, y: Array) -> bool:
    """Of centred values. A very strong predictor is no copy: it differs by more than the gaps between its values."""
    slope = x @ y / (y @ y)
    gaps = [np.diff(np.unique(values)).min() for values in (x, slope * y)]
    return bool(abs(x - slope * y).max() <= max(sum(gaps), 2e-3 * x.std()))


def _copies(columns: Array, target: Array) -> Array:
    """Which columns are the target in some unit, among the subjects who have them."""
    known = np.isfinite(columns)
    count = known.sum(axis=0)
    with np.errstate(all="ignore"):
        x = np.where(known, columns - np.sum(columns, axis=0, where=known) / count, 0)
        y = np.where(known, target[:, None] - target @ known / count, 0)
        close = (x * y).sum(axis=0) ** 2 > _SAME**2 * (x * x).sum(axis=0) * (y * y).sum(axis=0)
    usual = target == np.median(target)
    close &= (count >= max(_FEWEST, len(target) / 2)) & (~usual @ known.astype(int) >= _FEWEST_OF_A_KIND)
    for column in np.flatnonzero(close):
        close[column] = _within_rounding(x[known[:, column], column], y[known[:, column], column])
    return np.asarray(close)


def _in_order(columns: Array, target: Array) -> Array:
    """Which columns only rise, or only fall, with the target: its root, its whole years, or a cut at some value."""
    order = np.argsort(target)
    steps = np.diff(columns[order], axis=0)
    steady = ((steps >= 0).all(axis=0) | (steps <= 0).all(axis=0)) & ~steps[np.diff(target[order]) == 0].any(axis=0)
    for column in np.flatnonzero(steady := steady & steps.any(axis=0)):
        counts = np.unique(columns[:, column], return_counts=True)[1]
        steady[column] = sum(math.lgamma(count + 1) for count in counts) - math.lgamma(len(target) + 1) < _LOG_CHANCE
    return np.asarray(steady)


def _forms_of(columns: Array, target: Array) -> Array:
    return _copies(columns, target) | (target.min() > 0 and _copies(columns, np.log(target)))


@dataclass(frozen=True)
class Outcome:
    titles: Sequence[str]  # of its columns in the clinical table
    values: Sequence[Mapping[str, float]]  # the time or the value, and the event

    def is_named(self, name: str) -> bool:
        return any(name.casefold() == title.casefold() for title in self.titles)

    def _columns(self, matrix: Matrix, test: Callable[[Array, Array], Array]) -> list[str]:
        found = np.zeros(len(matrix.columns), bool)
        for own in self.values:
            by_patient = {patient_key(name): value for name, value in own.items() if is_primary(name)}
            paired = np.array([own.get(name, by_patient.get(patient_key(name), np.nan)) for name in matrix.rows])
            if len(rows := np.flatnonzero(~np.isnan(paired))) < _FEWEST:
                continue
            for start in range(0, len(found), _BLOCK):
                found[start : start + _BLOCK] |= test(matrix.values[rows, start : start + _BLOCK], paired[rows])
        return [matrix.columns[place] for place in np.flatnonzero(found)]

    def copies_in(self, matrix: Matrix) -> list[str]:
        """The columns that hold the outcome or its logarithm, whatever they are called."""
        return self._columns(matrix, _forms_of)

    def _warn_of_derived(self, matrix: Matrix, source: object) -> None:
        """Only a warning, as a very strong predictor may look the same."""
        if derived := self._columns(matrix, _in_order):
            warn(
                f"{source}: some variables rank the patients in exactly the same order as the outcome, or its reverse: "
                f"{few_names(derived, 'Variables that follow the order of the outcome')}. Remove any that was computed "
                "from the outcome."
            )

    def require_apart(self, covariates: Mapping[str, Mapping[str, float | str]], source: object) -> None:
        """A category with two levels may be the event in words."""
        subjects, columns = sorted(set[str]().union(*covariates.values())), dict[str, Mapping[str, float | str]]()
        for name, values in covariates.items():
            if not is_categorical(own := list(values.values())):
                columns[name] = values
            elif len(levels := np.unique(texts := categories(own))) == 2:
                columns[name] = dict(zip(values, (texts == levels[0]).tolist(), strict=True))
        table = np.array([[own.get(subject, np.nan) for own in columns.values()] for subject in subjects], dtype=float)
        matrix = Matrix(subjects, list(columns), table.reshape(len(subjects), len(columns)))
        if copies := self.copies_in(matrix):
            raise InputError(
                f"{source}: {examples(copies)} is the outcome itself, possibly in another unit or coding. Remove it "
                "from clinical.covariates."
            )
        self._warn_of_derived(matrix, source)

    def removed_from(self, matrix: Matrix, source: object) -> tuple[Matrix, list[str]]:
        if copies := self.copies_in(matrix):
            if len(copies) == len(matrix.columns):
                raise InputError(f"{source}: the table contains only the outcome. Check that it is the right table.")
            warn(
                f"{source}: columns that are copies of the outcome were dropped, because the outcome cannot be used to "
                f"predict itself: {few_names(copies, 'Copies of the outcome')}."
            )
        self._warn_of_derived(kept := matrix.without(copies), source)
        return kept, copies


def warn_of_twins(matrix: Matrix, source: object) -> None:
    """A few counts or grades may agree by chance, so they do not count."""
    names = defaultdict(list)
    for name, row in zip(matrix.rows, matrix.values, strict=True):
        known = row[np.isfinite(row)]
        if len(np.unique(known[:5000])) >= (10 if (known == known.round()).all() else 3):
            names[blake2b(np.nan_to_num(row + 0.0).tobytes()).digest()].append(name)
    if twins := sorted(" and ".join(sorted(own)) for own in names.values() if len(own) > 1):
        warn(
            f"{source}: some patients have identical values under different IDs: "
            f"{few_names(twins, 'IDs with identical values')}. If they are the same patient, or a copying error, keep "
            "only one of each."
        )
