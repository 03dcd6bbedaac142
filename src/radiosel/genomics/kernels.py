"""GSVA's gene-level statistic: a kernel estimate of each gene's distribution function over subjects.

Ranks are taken from these sums, and real data has ties, so the terms are added in the subjects' order, one by one,
as the R package adds them. A large cohort takes a faster order, and returns to R's where rounding could decide a rank.
"""

import math
from functools import cache

import numpy as np

from radiosel.arrays import Array
from radiosel.compiled import kernel

_TABLE_STEPS, _TABLE_END = 10_000, 10.0
_CERTAIN_STEPS = 8300  # from here on the table holds exactly one
_LARGE_COHORT = 100
_SMALL_COUNTS = 512


@cache
def _normal_table() -> Array:
    """R's GSVA reads the normal distribution function from such a table; the exact one moves scores by up to 5e-3."""
    upper = np.array([math.erfc(-_TABLE_END * i / _TABLE_STEPS / math.sqrt(2)) / 2 for i in range(_TABLE_STEPS + 1)])
    return np.concatenate([1 - upper[:0:-1], upper])


@kernel()
def _gaussian_sums(values: Array, bandwidths: Array, table: Array) -> Array:
    """``values`` is subjects x genes, so that the inner loops run over independent genes and vectorize."""
    subjects, genes = values.shape
    sums = np.zeros((subjects, genes))
    places, own = np.empty(genes, np.uint32), np.empty(genes)
    for i in range(subjects):
        for g in range(genes):
            own[g] = sums[i, g] + 0.5
        for j in range(i + 1, subjects):
            for g in range(genes):
                distance = (values[j, g] - values[i, g]) / bandwidths[g]
                step = np.int32(min(max(distance, -_TABLE_END), _TABLE_END) / _TABLE_END * _TABLE_STEPS)
                places[g] = np.int32(_TABLE_STEPS) + step
            for g in range(genes):
                term = table[places[g]]
                sums[j, g] += term
                own[g] += 1 - term
        for g in range(genes):
            sums[i, g] = own[g]
    return sums


@kernel(reorder=True)
def _sorted_gaussian_sums(steps: Array, table: Array) -> Array:
    """The same sums, some three times faster, from each gene's row of increasing values in steps of the table.

    Lookups then run through the table in order, and stop where it reaches one. Four subjects share each pass.
    """
    genes, subjects = steps.shape
    sums, places = np.empty((genes, subjects)), np.empty((4, subjects), np.uint32)
    upper = table[_TABLE_STEPS:]
    for gene in range(genes):
        row, own, end = steps[gene], sums[gene], 0
        own[:] = 0.5
        for first in range(0, subjects, 4):
            last = min(first + 4, subjects)
            for i in range(first, last):
                for j in range(i + 1, last):
                    term = upper[int(min(row[j] - row[i], _TABLE_STEPS))]
                    own[j] += term
                    own[i] += 1 - term
            while end < subjects and row[end] - row[last - 1] < _CERTAIN_STEPS:
                end += 1
            above, gains = row[last:end], own[last:end]
            for k in range(last - first):
                value = row[first + k]
                for j in range(len(above)):
                    places[k, j] = np.int32(min(above[j] - value, _TABLE_STEPS))
            a = b = c = d = 0.0
            for j in range(len(above)):
                terms = upper[places[0, j]], upper[places[1, j]], upper[places[2, j]], upper[places[3, j]]
                gains[j] += terms[0] + terms[1] + terms[2] + terms[3]
                a, b, c, d = a + terms[0], b + terms[1], c + terms[2], d + terms[3]
            for k, total in enumerate((a, b, c, d)):
                if first + k < last:
                    own[first + k] += len(above) - total
            far = own[end:]
            for j in range(len(far)):
                far[j] += 4
    return sums


def _bandwidths(expression: Array) -> Array:
    """Exact for whole numbers, as R's extended precision is. Their distances can fall right on a step of the table."""
    shifted, count = expression - expression[:, :1], expression.shape[1]
    return np.sqrt((count * (shifted**2).sum(axis=1) - shifted.sum(axis=1) ** 2) / (count * (count - 1))) / 4


def gaussian_cdf(expression: Array) -> tuple[Array, Array]:
    """Genes x subjects in, subjects x genes out; and which genes were summed in another order than R's."""
    bandwidths, (genes, count) = _bandwidths(expression), expression.shape
    sums, reordered = np.empty((genes, count)), np.zeros(genes, bool)
    if count >= _LARGE_COHORT:
        places = np.argsort(expression, axis=1) + count * np.arange(genes)[:, None]
        ordered = expression.take(places)
        reordered = (ordered[:, 1:] > ordered[:, :-1]).mean(axis=1) > 0.5
        steps = (ordered - ordered[:, :1]) * (_TABLE_STEPS / _TABLE_END / bandwidths)[:, None]
        sums.ravel()[places] = _sorted_gaussian_sums(steps, _normal_table())
    rest = np.ascontiguousarray(expression[~reordered].T)
    sums[~reordered] = _gaussian_sums(rest, bandwidths[~reordered], _normal_table()).T
    return sums.T / count, reordered


def gaussian_cdf_of(subject: int, expression: Array) -> Array:
    """One subject's value for each gene, summed in R's order."""
    distances = (expression[:, [subject]] - expression) / _bandwidths(expression)[:, None]
    steps = (np.clip(distances, -_TABLE_END, _TABLE_END) / _TABLE_END * _TABLE_STEPS).astype(int)
    return np.cumsum(_normal_table()[_TABLE_STEPS + steps], axis=1)[:, -1] / expression.shape[1]


@cache
def _poisson_table() -> Array:
    from scipy.special import pdtr

    counts = np.arange(_SMALL_COUNTS)
    return pdtr(counts, counts[:, None] + 0.5)


@kernel()
def _sum_in_order(terms: Array, places: Array) -> Array:
    sums = np.zeros(terms.shape[1])
    for place in places:
        for k in range(len(sums)):
            sums[k] += terms[place, k]
    return sums


def poisson_cdf(expression: Array) -> Array:
    """The kernel at a count x is Poisson with mean x + 0.5. Genes x subjects in, subjects x genes out."""
    from scipy.special import pdtr

    sums = np.empty(expression.shape)
    for gene, row in enumerate(expression):
        counts, places = np.unique(row, return_inverse=True)
        if counts[-1] < _SMALL_COUNTS:
            terms = _poisson_table()[np.ix_(counts.astype(int), counts.astype(int))]
        else:
            means = counts[:, None] + 0.5
            terms = (counts > means).astype(float)  # exact to rounding, this far out in either tail
            near_mean, near_count = np.nonzero(abs(counts - means) < 10 * np.sqrt(means) + 30)
            terms[near_mean, near_count] = pdtr(counts[near_count], means[near_mean, 0])
        sums[gene] = _sum_in_order(terms, places)[places]
    return sums.T / expression.shape[1]
