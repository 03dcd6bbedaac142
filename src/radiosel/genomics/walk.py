"""GSVA's enrichment scores (Hänzelmann et al. 2013), as the R package computes them."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from radiosel.arrays import Array
from radiosel.compiled import kernel
from radiosel.genomics.kernels import gaussian_cdf, poisson_cdf

_GENE_BLOCK = 128


@kernel()
def _settle_ties(order: Array, statistic: Array) -> None:
    """Put genes with equal statistics in row order: a fast sort and this pass beat a stable sort."""
    run = np.empty(len(order), np.int64)
    for position in range(len(order)):
        tied = position > 0 and statistic[order[position]] == statistic[order[position - 1]]
        run[order[position]] = run[order[position - 1]] if tied else position
    placed = np.zeros(len(order), np.int64)
    for gene in range(len(order)):
        order[run[gene] + placed[run[gene]]] = gene
        placed[run[gene]] += 1


@kernel()
def _walk(order: Array, starts: Array, sets_of_gene: Array, sizes: Array) -> Array:
    """Each set's highest plus lowest point. A walk turns only at members, so only they are visited."""
    genes = len(order)
    state = np.zeros((len(sizes), 6))
    total, down, climbed, seen, highest, lowest = 0, 1, 2, 3, 4, 5
    for position in range(genes):
        for k in range(starts[order[position]], starts[order[position] + 1]):
            state[sets_of_gene[k], total] += abs(genes / 2 - position)
    for s in range(len(sizes)):
        state[s, total], state[s, down] = 1 / state[s, total], 1 / (genes - sizes[s])
    for position in range(genes):
        weight = abs(genes / 2 - position)
        for k in range(starts[order[position]], starts[order[position] + 1]):
            s = sets_of_gene[k]
            fallen = (position - state[s, seen]) * state[s, down]
            state[s, lowest] = min(state[s, lowest], state[s, climbed] - fallen)
            # A lone member at the very middle weighs nothing in a total of nothing; it still takes the whole step.
            state[s, climbed] += weight * state[s, total] if state[s, total] < np.inf else 1.0
            state[s, highest] = max(state[s, highest], state[s, climbed] - fallen)
            state[s, seen] += 1
    scores = np.empty(len(sizes))
    for s in range(len(sizes)):
        scores[s] = state[s, highest] + state[s, lowest]
    return scores


def enrichment(expression: Array, members: Sequence[Array], counts: bool, threads: int = 1) -> Array:
    """Subjects x sets, from genes x subjects with no constant gene, and each set's row numbers."""
    genes, subjects = expression.shape
    sizes = np.array([len(rows) for rows in members])
    member_genes = np.concatenate(members)
    sets_of_gene = np.repeat(np.arange(len(members), dtype=np.uint32), sizes)[np.argsort(member_genes)]
    starts = np.append(0, np.cumsum(np.bincount(member_genes, minlength=genes)))
    statistic = np.empty((subjects, genes))

    def fill(first: int) -> None:
        cdf = (poisson_cdf if counts else gaussian_cdf)(expression[first : first + _GENE_BLOCK])
        statistic[:, first : first + _GENE_BLOCK] = np.log((1 - cdf) / cdf)  # minus the log odds

    def score(subject: int) -> Array:
        order = np.argsort(statistic[subject])
        _settle_ties(order, statistic[subject])
        return _walk(order, starts, sets_of_gene, sizes)

    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(fill, range(0, genes, _GENE_BLOCK)))
        return np.array(list(pool.map(score, range(subjects))))
