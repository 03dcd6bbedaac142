"""Phenotypes and pathways as the permutation tests see them: normal scores, given the covariates."""

import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from scipy.special import ndtri

from radiosel.arrays import Array, stream
from radiosel.selection.design import Design, orthonormal_basis, unit_columns

FEW_DEGREES = 30  # with fewer, few rankings suit the covariates, so each shuffle is adjusted and ranked anew


def component_groups(names: Sequence[str], phenotypes: Array) -> dict[str, list[int]]:
    """The columns of each sequence and region, if all are principal components named as in T1_NC_1. Else nothing."""
    numbered: dict[str, dict[int, int]] = defaultdict(dict)
    for column, name in enumerate(names):
        if not (found := re.fullmatch(r"(.+)[_.](\d+)", name)):
            return {}
        numbered[found[1]][int(found[2])] = column
    groups = {stem: [columns[k] for k in sorted(columns)] for stem, columns in numbered.items()}
    for columns in groups.values():
        centred = np.nan_to_num(phenotypes[:, columns] - np.nanmean(phenotypes[:, columns], axis=0))
        norms = np.linalg.norm(centred, axis=0)
        units, count = centred / np.where(norms > 0, norms, 1), len(columns)
        gram = units.T @ units if count < len(units) else units @ units.T
        overlap = (np.sum(gram**2) - count) / max(count * (count - 1), 1)
        if norms[0] < 0.7 * norms.max() or overlap > 3 / len(phenotypes):
            return {}
    return groups if sum(map(len, groups.values())) == len(names) else {}


def _adjusted(adjustment: Array, phenotypes: Array) -> Array:
    """Residuals among the subjects who have each phenotype. The missing stay NaN."""
    residuals, missing = np.full(phenotypes.shape, np.nan), np.isnan(phenotypes)
    patterns, pattern_of = np.unique(missing, axis=1, return_inverse=True)
    for number, pattern in enumerate(patterns.T):
        block = np.ix_(~pattern, pattern_of.ravel() == number)
        units, norms = unit_columns(orthonormal_basis(adjustment[~pattern]), phenotypes[block])
        residuals[block] = units * norms
    return residuals


def _normal_scores(values: Array) -> Array:
    """Tied values share their mean rank, and a missing one scores zero."""
    scores = np.zeros(values.shape)
    for column, own in enumerate(values.T):
        known = np.flatnonzero(~np.isnan(own))
        rounded = np.round(own[known] / (abs(own[known]).max() or 1), 10)
        ordered = np.sort(rounded)
        ranks = np.searchsorted(ordered, rounded, "left") + np.searchsorted(ordered, rounded, "right")
        scores[known, column] = ndtri(ranks / (2 * len(known)))
        scores[known, column] -= scores[known, column].mean()
    return scores


def ranked_pathways(design: Design) -> Array:
    """Ties are broken at random, so that every pathway has the same values, and so the same null."""
    subjects = len(design.columns)
    mixed = stream(design.seed, "ties").permutation(subjects)
    order = mixed[np.argsort(np.round(design.columns[mixed], 12), axis=0, kind="stable")]
    scores = np.empty(design.columns.shape)
    np.put_along_axis(scores, order, ndtri((np.arange(subjects) + 0.5) / subjects)[:, None], axis=0)
    return unit_columns(design.adjustment, scores)[0]


def ranked_phenotypes(adjustment: Array, phenotypes: Array, groups: Sequence[Sequence[int]]) -> tuple[Array, Array]:
    """Columns of unit norm, and their weights in the spread: each one's share of its group's variance, or else 1."""
    residuals = _adjusted(adjustment, phenotypes)
    weights, variances = np.ones(phenotypes.shape[1], np.float32), np.nanvar(residuals, axis=0)
    for columns in map(list, groups):
        weights[columns] = variances[columns] / (variances[columns].sum() or 1)
    return unit_columns(adjustment, _normal_scores(residuals))[0], weights


def correlations(design: Design, phenotypes: Array) -> Array:
    """Pathways x phenotypes, as the peak sees them."""
    return ranked_pathways(design).T @ ranked_phenotypes(design.adjustment, phenotypes, ())[0]
