"""The standardized design that both selection stages and the posterior work on."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING

import numpy as np

from radiosel.arrays import Array, stream
from radiosel.messages import InputError

if TYPE_CHECKING:
    from radiosel.selection.lasso import Lasso

_NOISE_DRAWS = 2000
_NEGLIGIBLE = 1e-9


@lru_cache(maxsize=2)
def _noise(seed: int, subjects: int) -> Array:
    return stream(seed, "penalty").standard_normal((_NOISE_DRAWS, subjects))


@dataclass(frozen=True)
class Design:
    """Pathway scores (the paper's G) with the intercept and covariates projected out, scaled to unit norm."""

    names: tuple[str, ...]
    columns: Array
    per_sd: Array  # turns a coefficient of a unit-norm column into the effect per standard deviation of the score
    adjustment: Array  # orthonormal basis of the intercept and the covariates
    seed: int
    aliases: dict[str, str] = field(default_factory=dict)  # merged pathway -> the one that stands for it
    constant: tuple[str, ...] = ()
    penalty_seed: int | None = None  # of the noise behind the penalties, where that is not the seed

    @property
    def degrees_of_freedom(self) -> int:
        return self.adjustment.shape[0] - self.adjustment.shape[1]

    def residualize(self, values: Array) -> Array:
        return project_out(self.adjustment, values)

    @cached_property
    def lasso(self) -> "Lasso":
        from radiosel.selection.lasso import Lasso  # numba is slow to import

        return Lasso(self.columns, reused=True)

    def expected_maximum(self, weights: Array) -> float:
        """E[max_j weights_j |G_j' xi|] for standard normal xi: the penalty that pure noise just reaches."""
        weighted = self.columns * weights
        blocks = np.split(_noise(self.seed if self.penalty_seed is None else self.penalty_seed, len(self.columns)), 10)
        return float(np.mean([abs(block @ weighted).max(axis=1, initial=0.0) for block in blocks]))

    @cached_property
    def noise_level(self) -> float:
        return self.expected_maximum(np.ones(len(self.names)))

    def among(self, rows: Array) -> "Design":
        """Adjusted and scaled again, on some of the subjects."""
        if len(rows) == len(self.columns):
            return self
        return standardize(self.columns[rows], self.names, self.seed, self.adjustment[rows], self.penalty_seed)

    def positions_of(self, names: Sequence[str]) -> Array:
        """The column that stands for each pathway, or -1 for one that does not vary."""
        place = {name: column for column, name in enumerate(self.names)}
        return np.array([place.get(self.aliases.get(name, name), -1) for name in names], dtype=int)

    def subset(self, keep: Array) -> "Design":
        names = tuple(self.names[j] for j in keep)
        return replace(
            self, names=names, columns=self.columns[:, keep], per_sd=self.per_sd[keep], aliases={}, constant=()
        )


def project_out(basis: Array, values: Array) -> Array:
    # Twice, because a large mean leaves a rounding error that the second pass removes.
    values = values - basis @ (basis.T @ values)
    return values - basis @ (basis.T @ values)


def standardized(scores: Array) -> Array:
    return (scores - scores.mean(axis=0)) / scores.std(axis=0, ddof=1)


def orthonormal_basis(columns: Array) -> Array:
    vectors, lengths, _ = np.linalg.svd(columns, full_matrices=False)
    return vectors[:, lengths > _NEGLIGIBLE * lengths.max(initial=0.0)]


def unit_columns(basis: Array, values: Array) -> tuple[Array, Array]:
    """Residual columns scaled to unit norm, and their norms. A column with nothing left comes back as zeros."""
    residuals = project_out(basis, values)
    norms = np.linalg.norm(residuals, axis=0)
    norms[norms <= 1e-12 * np.linalg.norm(values, axis=0)] = 0.0
    return residuals / np.where(norms > 0, norms, np.inf), norms


def _first_copies(columns: Array) -> Array:
    """For each column, the first one that equals it or its negative."""
    signature = abs(np.cos(np.arange(len(columns)) ** 2.0) @ columns)
    varying = np.flatnonzero(columns.any(axis=0))
    order = varying[np.argsort(signature[varying], kind="stable")]
    first = np.arange(columns.shape[1])
    for run in np.split(order, np.flatnonzero(np.diff(signature[order]) > _NEGLIGIBLE) + 1):
        distinct: list[int] = []
        for j in sorted(run) if len(run) > 1 else ():
            same = [k for k in distinct if 1 - abs(columns[:, j] @ columns[:, k]) < 1e-13]
            if same:
                first[j] = same[0]
            else:
                distinct.append(j)
    return first


def with_imaging_components(covariates: Array, phenotypes: Array | None, count: int) -> Array:
    """The covariates, and as further ones the leading principal components of the standardized phenotypes."""
    if not count:
        return covariates
    if phenotypes is None:
        raise InputError(f"imaging_components is {count}, but there is no imaging. Set it to 0.")
    components = orthonormal_basis(unit_columns(adjustment_for(len(phenotypes), covariates), phenotypes)[0])
    if count >= components.shape[1]:
        raise InputError(
            f"imaging_components is {count}, which takes all {components.shape[1]} dimensions of the phenotypes and "
            "leaves nothing for the imaging screen. Lower it."
        )
    return np.hstack([covariates, components[:, :count]])


def adjustment_for(subjects: int, covariates: Array | None) -> Array:
    intercept = np.full((subjects, 1), subjects**-0.5)
    if covariates is None or not covariates.size:
        return intercept
    return orthonormal_basis(np.hstack([intercept, unit_columns(intercept, covariates)[0]]))


def standardize(
    scores: Array, names: Sequence[str], seed: int, covariates: Array | None = None, penalty_seed: int | None = None
) -> Design:
    scores = np.ascontiguousarray(scores, dtype=float)
    adjustment = adjustment_for(len(scores), covariates)
    if len(scores) - adjustment.shape[1] < 3:
        raise InputError(
            f"The intercept and covariates take {adjustment.shape[1]} of the {len(scores)} patients' degrees of "
            "freedom. Remove some from clinical.covariates, or merge their categories."
        )
    columns, norms = unit_columns(adjustment, scores)
    first = _first_copies(columns)
    keep = np.flatnonzero((first == np.arange(len(names))) & (norms > 0))
    if not len(keep):
        raise InputError(
            "No pathway score varies between patients, after adjustment for the covariates. Check the scores and "
            "covariates."
        )
    return Design(
        names=tuple(names[j] for j in keep.tolist()),
        columns=columns[:, keep],
        per_sd=scores.std(axis=0, ddof=1)[keep] / norms[keep],
        adjustment=adjustment,
        seed=seed,
        penalty_seed=penalty_seed,
        aliases={names[j]: names[k] for j, k in enumerate(first) if j != k and norms[j] > 0},
        constant=tuple(names[j] for j in np.flatnonzero(norms == 0).tolist()),
    )
