"""Fits the signature: a ridge on all pathways, averaged over its penalty, with further coefficients for a few.

The m weights have a normal prior of variance s^2 / m, and the covariates have none. Laplace's marginal likelihood
weighs a grid of s. A pathway with an effect beyond that fit gets a coefficient of its own, as in the multi-locus mixed
model of Segura et al. (2012). For a Gaussian outcome, the priors are in units of the noise's standard deviation.
"""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from radiosel.arrays import Array
from radiosel.outcomes.expansion import Expansion
from radiosel.outcomes.protocol import Response
from radiosel.selection.design import standardized
from radiosel.signature.records import MOST_COMPONENTS

MOST_OWN = 10
SPREADS = 10 ** (np.arange(-8, 2) / 4)  # the grid of s
OWN_SD = 0.5
_LEVEL = 0.05  # of the Bonferroni test for a coefficient of its own
_COVARIATE_RIDGE = 1e-6  # for a category that a fold lacks, or that has no event
_SETTLED = 1e-2  # of twice the rise that Newton's step promises; that last step is still taken
_NEGLIGIBLE = 10.0  # a fall of the log marginal likelihood beyond which the rest of the grid has no weight
_MOST_STEPS, _MOST_HALVINGS = 50, 30
_BLOCK_ENTRIES = 2**16


@dataclass(frozen=True)
class Predictors:
    """What does not depend on the outcome, and so serves every fold. Subjects run along the last axis."""

    covariates: Array  # centred and uncorrelated, with unit variance
    pathways: Array  # standardized
    components: Array  # their leading principal components
    loadings: Array  # components x pathways, orthonormal

    @classmethod
    def of(cls, scores: Array, adjustment: Array) -> "Predictors":
        """``scores`` is subjects x pathways, and ``adjustment`` an orthonormal basis of intercept and covariates."""
        pathways, subjects = np.ascontiguousarray(standardized(scores).T), len(scores)
        wide = len(pathways) > subjects
        variances, vectors = np.linalg.eigh(pathways.T @ pathways if wide else pathways @ pathways.T)
        kept = np.flatnonzero(variances > 1e-10 * variances[-1])[-MOST_COMPONENTS:]
        loadings = (vectors[:, kept] / np.sqrt(variances[kept])).T @ pathways.T if wide else vectors[:, kept].T
        centred = np.linalg.svd(adjustment - adjustment.mean(axis=0), full_matrices=False)[0][:, :-1]
        return cls(centred.T * np.sqrt(subjects), pathways, loadings @ pathways, loadings)


@dataclass(frozen=True)
class Trained:
    weights: Array  # of the standardized pathways
    covariates: Array  # their coefficients beside the pathways
    covariates_alone: Array
    own: list[int]  # the pathways with a coefficient of their own


@dataclass(frozen=True)
class _Point:
    coefficients: Array
    expansion: Expansion
    information: Array


@dataclass(frozen=True)
class _Mode:
    coefficients: Array
    penalized: float  # the log likelihood less the penalty
    precision: Array
    last: _Point  # the last one evaluated, from which a neighbouring penalty starts for free


def _at(response: Response, rows: Array, coefficients: Array) -> _Point:
    return _Point(coefficients, expansion := response.expand(coefficients @ rows), expansion.information(rows))


def _mode(response: Response, rows: Array, ridge: Array, point: _Point) -> _Mode:
    """Maximizes the log likelihood less sum(ridge * coefficients^2) / 2."""
    for _ in range(_MOST_STEPS):
        pull, precision = ridge * point.coefficients, point.information + np.diag(ridge)
        value, score = float(point.expansion.value - pull @ point.coefficients / 2), point.expansion.score(rows) - pull
        step = np.linalg.solve(precision, score)
        if (rise := float(step @ score)) < _SETTLED:
            return _Mode(point.coefficients + step, value + rise / 2, precision, point)
        for _ in range(_MOST_HALVINGS):
            expansion = response.expand((trial := point.coefficients + step) @ rows)
            if expansion.value - ridge @ trial**2 / 2 > value:
                break
            step = step / 2
        else:
            break  # only rounding is left
        point = _Point(trial, expansion, expansion.information(rows))
    return _Mode(point.coefficients, value, precision, point)


def _strongest_beyond(
    response: Response, rows: Array, mode: _Mode, pathways: Array, subjects: Array, own: list[int]
) -> tuple[int, float]:
    """The pathway with the largest score statistic for an effect beyond the fit, and that statistic."""
    here, statistics = response.expand(mode.coefficients @ rows), np.zeros(len(pathways))
    whitened = np.linalg.inv(np.linalg.cholesky(mode.precision)) @ rows
    weighted, their_means = (whitened * here.weights).T, here.means(whitened).T
    width = max(_BLOCK_ENTRIES // len(subjects), 64)
    for first in range(0, len(pathways), width):
        means = here.means(block := pathways[first : first + width].take(subjects, axis=1))
        whole, explained = block**2 @ here.weights, block @ weighted - means @ their_means
        variance = whole - np.vecdot(means, means) - np.vecdot(explained, explained)
        statistics[first : first + width] = here.score(block) ** 2 / np.where(variance > 1e-6 * whole, variance, np.inf)
    statistics[own] = 0.0
    return int(statistics.argmax()), float(statistics.max())


def train(predictors: Predictors, response: Response, subjects: Array) -> Trained:
    """Learns from the outcomes of these ``subjects`` alone."""
    response, pathways = response.among(subjects), predictors.pathways
    (count, _), first, size = pathways.shape, int(response.has_intercept), len(predictors.components)
    rows = np.vstack([np.ones((first, len(subjects))), predictors.covariates[:, subjects]])
    fixed = np.append(np.zeros(first), np.full(len(rows) - first, _COVARIATE_RIDGE))
    alone = _mode(response, rows, fixed, _at(response, rows, np.zeros(len(rows)))).coefficients
    rows, start = np.vstack([rows, predictors.components[:, subjects]]), np.append(alone, np.zeros(size))
    threshold, freedom = NormalDist().inv_cdf(_LEVEL / (2 * count)) ** 2, max(len(subjects) - len(fixed), 1)
    own: list[int] = []
    while True:
        point, modes, evidence = _at(response, rows, start), list[_Mode](), list[float]()
        for spread in SPREADS:
            ridge = np.concatenate([fixed, np.full(size, count / spread**2), np.full(len(own), OWN_SD**-2)])
            modes.append(mode := _mode(response, rows, ridge, point))
            volume = size * np.log(count / spread**2) - np.linalg.slogdet(mode.precision)[1]
            evidence.append(response.profile(mode.penalized, freedom)[0] + volume / 2)
            if evidence[-1] < max(evidence) - _NEGLIGIBLE:
                break
            point = mode.last
        best = modes[int(np.argmax(evidence))]
        if len(own) == MOST_OWN:
            break
        pathway, statistic = _strongest_beyond(response, rows, best, pathways, subjects, own)
        if statistic <= threshold * response.profile(best.penalized, freedom)[1]:
            break
        own.append(pathway)
        rows, start = np.vstack([rows, pathways[pathway, subjects]]), np.append(modes[0].coefficients, 0.0)
    shares = np.exp(np.array(evidence) - max(evidence))
    average = shares / shares.sum() @ np.array([mode.coefficients for mode in modes])
    beside, shrunk, further = np.split(average, [len(fixed), len(fixed) + size])
    weights = shrunk @ predictors.loadings
    weights[own] += further
    return Trained(weights, beside[first:], alone[first:], own)
