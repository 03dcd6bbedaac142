"""GSVA's gene-level statistic: a kernel estimate of each gene's distribution function over subjects.

Ranks are taken from these sums, and real data has ties, so the terms are added in the subjects' order, one by one,
as the R package adds them.
"""

import math
from functools import cache

import numpy as np

from radiosel.arrays import Array
from radiosel.compiled import kernel

_TABLE_STEPS, _TABLE_END = 10_000, 10.0
_SMALL_COUNTS = 512


@cache
def _normal_table() -> Array:
    """R's GSVA reads the normal distribution function from such a table; the exact one moves scores by up to 5e-3."""
    return np.array([math.erfc(-_TABLE_END * i / _TABLE_STEPS / math.sqrt(2)) / 2 for i in range(_TABLE_STEPS + 1)])


@kernel()
def _gaussian_sums(values: Array, bandwidths: Array, table: Array) -> Array:
    """``values`` is subjects x genes, so that the inner loops run over independent genes and vectorize."""
    subjects, genes = values.shape
    sums = np.zeros((subjects, genes))
    places, terms = np.empty(genes, np.uint32), np.empty(genes)
    for i in range(subjects):
        for g in range(genes):
            sums[i, g] += 0.5
        for j in range(i + 1, subjects):
            for g in range(genes):
                distance = abs(values[j, g] - values[i, g]) / bandwidths[g]
                places[g] = np.int32(min(distance, _TABLE_END) / _TABLE_END * _TABLE_STEPS)
            for g in range(genes):
                terms[g] = table[places[g]]
            for g in range(genes):
                terms[g] = terms[g] if values[j, g] >= values[i, g] else 1 - terms[g]
            for g in range(genes):
                sums[j, g] += terms[g]
            for g in range(genes):
                sums[i, g] += 1 - terms[g]
    return sums


def gaussian_cdf(expression: Array) -> Array:
    """Genes x subjects in, subjects x genes out."""
    # Exact for whole numbers, as R's extended precision is. Their distances can fall right on a step of the table.
    shifted, count = expression - expression[:, :1], expression.shape[1]
    variances = (count * (shifted**2).sum(axis=1) - shifted.sum(axis=1) ** 2) / (count * (count - 1))
    return _gaussian_sums(np.ascontiguousarray(expression.T), np.sqrt(variances) / 4, _normal_table()) / count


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
