"""Stage one: a lasso of each imaging phenotype on the pathways. It never sees the outcome."""

from dataclasses import dataclass

import numpy as np

from radiosel.arrays import Array, stream
from radiosel.selection.design import Design, unit_columns

_BLOCK_ENTRIES = 2**22


@dataclass(frozen=True)
class Links:
    """The coefficients that are not zero."""

    phenotypes: Array
    pathways: Array
    coefficients: Array  # in standard deviations of the phenotype per standard deviation of the score


def mean_filled(phenotypes: Array) -> Array:
    """A missing phenotype takes the others' mean, which uses neither outcome nor pathways."""
    missing = np.isnan(phenotypes)
    return np.where(missing, np.nanmean(phenotypes, axis=0), phenotypes) if missing.any() else phenotypes


def link(design: Design, phenotypes: Array, penalty: float) -> Links:
    """At lambda = penalty * sd(phenotype) * E[max |G'xi|]."""
    standardized = unit_columns(design.adjustment, phenotypes)[0] * np.sqrt(design.degrees_of_freedom)
    step, found = max(_BLOCK_ENTRIES // len(design.names), 1), []
    for first in range(0, phenotypes.shape[1], step):
        scores = standardized[:, first : first + step].T @ design.columns
        coefficients = design.lasso.solve_many(scores, np.array(penalty * design.noise_level))
        rows, columns = np.divmod(np.flatnonzero(coefficients != 0), len(design.names))
        found.append((first + rows, columns, coefficients[rows, columns] * design.per_sd[columns]))
    return Links(*map(np.concatenate, zip(*found, strict=True)))


def screen(design: Design, phenotypes: Array, penalty: float) -> Array:
    """Which phenotype (row) selects which pathway (column)."""
    links, chosen = link(design, phenotypes, penalty), np.zeros((phenotypes.shape[1], len(design.names)), bool)
    chosen[links.phenotypes, links.pathways] = True
    return chosen


def effective_counts(design: Design, phenotypes: Array, links: Links) -> Array:
    """For each pathway, k^2 over the summed squared correlations of the k phenotypes that chose it.

    That is k if they are uncorrelated, and 1 if they are copies.
    """
    units = unit_columns(design.adjustment, phenotypes)[0]
    counts = np.bincount(links.pathways, minlength=len(design.names))
    groups = np.split(links.phenotypes[np.argsort(links.pathways, kind="stable")], np.cumsum(counts)[:-1])
    effective = counts.astype(float)
    for pathway in np.flatnonzero(counts > 1):
        own = units[:, groups[pathway]]
        effective[pathway] = counts[pathway] ** 2 / np.sum((own.T @ own) ** 2)
    return effective


def shuffled_counts(design: Design, phenotypes: Array, penalty: float, permutations: int) -> Array:
    """How many candidates stage one finds when whole rows of phenotypes go to the wrong subjects."""
    generator = stream(design.seed, "permutations")
    residuals = design.residualize(phenotypes)
    shuffles = (generator.permutation(residuals) for _ in range(permutations))
    return np.array([len(np.unique(link(design, shuffled, penalty).pathways)) for shuffled in shuffles], dtype=int)


def monte_carlo_p_value(observed: float, null: Array) -> float:
    return float((1 + np.sum(null >= observed)) / (1 + len(null)))
