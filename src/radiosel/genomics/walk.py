"""GSVA's enrichment scores (Hänzelmann et al. 2013), as the R package computes them."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

from radiosel.arrays import Array
from radiosel.compiled import kernel
from radiosel.genomics.kernels import gaussian_cdf, gaussian_cdf_of, poisson_cdf

_GENE_BLOCK = 128
_ROUNDING = 1e-9  # far more than the order of a sum can move a statistic


@kernel(allocates=False)
def _finish_sort(order: Array, statistic: Array) -> None:
    """An insertion sort, for the few neighbours that differ only in their last bits."""
    for position in range(1, len(order)):
        gene = order[position]
        while position and statistic[order[position - 1]] > statistic[gene]:
            order[position] = order[position - 1]
            position -= 1
        order[position] = gene


@kernel(allocates=False)
def _make_keys(bits: Array, rows: int) -> None:
    """In place: integers that sort as the floats do, but for their last bits, which become the row number."""
    for row in range(len(bits)):
        bits[row] = (bits[row] ^ (bits[row] >> 63 & 0x7FFFFFFFFFFFFFFF)) & ~rows | row


def _stable_order(statistic: Array) -> Array:
    """A stable argsort, many times faster: a plain sort of keys that hold their row."""
    keys, rows = statistic.view(np.int64).copy(), 2 ** len(statistic).bit_length() - 1
    _make_keys(keys, rows)
    keys.sort()
    _finish_sort(order := (keys & rows).astype(np.uint32), statistic)
    return order


@kernel()
def _walk(order: Array, starts: Array, sets_of_gene: Array, member_genes: Array, sizes: Array) -> Array:
    """Each set's highest plus lowest point. A walk turns only at members, so only they are visited."""
    genes, first = len(order), 0
    weights, scores = np.empty(genes), np.empty(len(sizes))
    for position in range(genes):
        weights[order[position]] = abs(genes / 2 - position)
    # A set's height before a position is its level, less a step down for every position so far.
    up, down, level, highest, lowest = 0, 1, 2, 3, 4
    state = np.zeros((len(sizes), 5))
    for s in range(len(sizes)):
        total = 0.0
        for gene in member_genes[first : first + sizes[s]]:
            total += weights[gene]
        first += sizes[s]
        state[s, down] = 1 / (genes - sizes[s])
        if total:
            state[s, up] = 1 / total
        else:  # a lone member at the very middle weighs nothing in a total of nothing; it still takes the whole step
            state[s, highest] = 1 - genes / 2 * state[s, down]
    for position in range(genes):
        gene = order[position]
        weight = abs(genes / 2 - position)
        for k in range(starts[gene], starts[gene + np.uint32(1)]):
            s = sets_of_gene[k]
            step, before = state[s, down], state[s, level]
            risen, fallen = before + weight * state[s, up], position * step
            state[s, lowest] = min(state[s, lowest], before - fallen)
            state[s, highest] = max(state[s, highest], risen - fallen)
            state[s, level] = risen + step
    for s in range(len(sizes)):
        scores[s] = state[s, highest] + state[s, lowest]
    return scores


def _minus_log_odds(cdf: Array) -> Array:
    return np.log((1 - cdf) / cdf)


def enrichment(expression: Array, members: Sequence[Array], counts: bool, threads: int = 1) -> Array:
    """Subjects x sets, from genes x subjects with no constant gene, and each set's row numbers."""
    genes, subjects = expression.shape
    sizes = np.array([len(rows) for rows in members])
    member_genes = np.concatenate(members).astype(np.uint32)  # unsigned indices spare numba a check
    pairs = member_genes.astype(np.uint64) << np.uint64(32) | np.repeat(np.arange(len(members), dtype=np.uint64), sizes)
    sets_of_gene = np.sort(pairs).astype(np.uint32)  # the low half; much faster than an argsort
    starts = np.append(0, np.cumsum(np.bincount(member_genes, minlength=genes))).astype(np.uint64)
    statistic, reordered = np.empty((subjects, genes)), np.zeros(genes, bool)

    def fill(first: int) -> None:
        block = slice(first, first + _GENE_BLOCK)
        cdf, reordered[block] = (poisson_cdf(expression[block]), False) if counts else gaussian_cdf(expression[block])
        statistic[:, block] = _minus_log_odds(cdf)

    def score(subject: int) -> Array:
        order = _stable_order(own := statistic[subject])
        close = np.flatnonzero(np.diff(own[order]) < _ROUNDING) if reordered.any() else order[:0]
        doubtful = order[np.append(close, close + 1)]
        if len(doubtful := doubtful[reordered[doubtful]]):
            own[doubtful] = _minus_log_odds(gaussian_cdf_of(subject, expression[doubtful]))
            order = _stable_order(own)
        return _walk(order, starts, sets_of_gene, member_genes, sizes)

    with ThreadPoolExecutor(threads) as pool:
        each: Any = pool.map if threads > 1 else map
        list(each(fill, range(0, genes, _GENE_BLOCK)))
        return np.array(list(each(score, range(subjects))))
