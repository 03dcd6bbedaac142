"""Finds one cohort's patients in another, under any names, by their expression and by their outcomes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from radiosel.arrays import Array
from radiosel.io.matrix import Matrix
from radiosel.study.cohort import Cohort
from radiosel.study.components import on_log_scale, residuals, spaced
from radiosel.study.covariates import is_categorical

_FEWEST_COLUMNS, _MANY_COLUMNS = 5, 100
_NEIGHBOURS = 20
_COPY = 0.02  # standard deviations between two values that differ by rounding alone


@dataclass(frozen=True)
class Profiles:
    """A cohort's expression or pathway scores."""

    matrix: Matrix
    subjects: Sequence[str]
    scale: str

    def of(self, genes: list[str]) -> Array:
        rows, columns = ({name: k for k, name in enumerate(own)} for own in (self.matrix.rows, self.matrix.columns))
        places = np.ix_([rows[name] for name in self.subjects], [columns[name] for name in genes])
        return on_log_scale(self.matrix.values[places], self.scale)


def scale_of(genomics: Mapping[str, Any]) -> str:
    """Pathway scores are taken as they are, whatever the scale says."""
    return genomics["scale"] if "expression" in genomics else "log"


def _distances(first: Array, second: Array) -> Array:
    """The mean squared difference of each pair of rows."""
    squares = (first**2).sum(axis=1)[:, None] + (second**2).sum(axis=1) - 2 * first @ second.T
    return np.asarray(squares / first.shape[1])


def _standardized(values: Array, like: Array) -> Array:
    return np.asarray((values - like.mean(axis=0)) / like.std(axis=0))


def _directions(values: Array) -> Array:
    values = np.clip(values, -4, 4)
    values = values - values.mean(axis=1, keepdims=True)
    return np.asarray(values / np.maximum(np.linalg.norm(values, axis=1, keepdims=True), 1e-12))


def same_samples(ours: Profiles, theirs: Profiles) -> tuple[dict[str, str], dict[str, str]]:
    """Their name -> ours: for copies of a sample's values, and for what looks like the same tumour measured again."""
    genes = spaced(list(set(ours.matrix.columns).intersection(theirs.matrix.columns)))
    here, there = ours.of(genes), theirs.of(genes)
    usable = (np.ptp(here, axis=0) > 0) & (np.ptp(there, axis=0) > 0)
    if usable.sum() < _FEWEST_COLUMNS or len(here) < 3:
        return {}, {}
    here, there = here[:, usable], there[:, usable]
    study, own = _standardized(here, here), _standardized(there, there)
    # A part of the study keeps its values, and the whole of it in another unit keeps its z-scores.
    distances = np.minimum(_distances(_standardized(there, here), study), _distances(own, study))
    nearest, second = np.partition(distances, 1, axis=1)[:, :2].T
    copied = np.flatnonzero((nearest < _COPY**2) & ((second > 100 * nearest) | (usable.sum() >= _MANY_COLUMNS)))
    copies = {theirs.subjects[row]: ours.subjects[distances[row].argmin()] for row in copied.tolist()}
    if usable.sum() < _MANY_COLUMNS:
        return copies, {}
    own, study = _directions(own), _directions(study)
    correlations, alike = own @ study.T, {}
    for row in np.flatnonzero(correlations.max(axis=1) > 0.6).tolist():
        # Tumours of one subtype correlate too, but no longer once their other neighbours are adjusted for.
        partner, *neighbours = np.argsort(-correlations[row])[: 1 + _NEIGHBOURS].tolist()
        if correlations[:, partner].argmax() == row and theirs.subjects[row] not in copies:
            pair = residuals(np.column_stack([own[row], study[partner]]), study[neighbours].T)
            if pair[:, 0] @ pair[:, 1] > 0.5 * np.linalg.norm(pair, axis=0).prod():
                alike[theirs.subjects[row]] = ours.subjects[partner]
    return copies, alike


def same_outcomes(study: Cohort, other: Cohort) -> int:
    """How many of the other's distinct outcomes are the study's, if that is far more than by chance. Otherwise 0."""
    numeric = [
        name
        for name, values in study.covariates.items()
        if name in other.covariates and not is_categorical([*values.values(), *other.covariates[name].values()])
    ]

    def records(cohort: Cohort, shift: float = 0) -> set[tuple[object, ...]]:
        outcome, subjects = cohort.recorded(), cohort.followed.subjects
        columns = [np.round(outcome.values + shift, 6), *([] if outcome.event is None else [outcome.event])]
        return set(
            zip(*columns, *([cohort.covariates[name][each] for each in subjects] for name in numeric), strict=True)
        )

    if len(distinct := np.unique(other.recorded().values)) < 10:
        return 0
    ours, theirs = records(study), records(other)
    # Chance matches, of times in whole months say, remain when the times are moved by their smallest step.
    step = np.diff(distinct).min()
    by_chance = max(len(ours & records(other, shift)) for shift in (-step, step))
    shared = len(ours & theirs)
    return shared if shared >= max(3 * by_chance + 10, 0.2 * min(len(ours), len(theirs))) else 0
