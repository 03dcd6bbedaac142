"""Tests each pathway's tie to imaging, by shuffling the subjects' residuals.

The peak is a pathway's largest absolute correlation with any phenotype; the spread is a weighted sum of the squared
ones. Each sees what the other misses, so the smaller of their p-values is taken, and calibrated by the same shuffles.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from radiosel.arrays import Array, stream
from radiosel.compiled import kernel
from radiosel.selection.design import Design
from radiosel.selection.normal_scores import FEW_DEGREES, ranked_pathways, ranked_phenotypes

_GRID = 4000.0
_POOL = 2_000_000  # values of the null that all pathways share
_BLOCK_ENTRIES = 2**17  # so that a block of correlations stays in the processor's cache


@dataclass(frozen=True)
class Ties:
    p_values: Array
    familywise: Array
    familywise_by_statistic: Array  # by the peak alone, and by the spread alone
    strongest: Array  # the phenotype of the peak


def _on_grid(units: Array) -> Array:
    """Whole numbers whose products add up exactly in single precision, so that no order of summing changes a rank."""
    return np.round(_GRID * units).astype(np.float32)


@kernel(allocates=False)
def _summarize(products: Array, weights: Array, peak: Array, spread: Array, lost: Array) -> None:
    """``products`` has a row for each phenotype, then for each covariate, which a shuffled pathway is freed of."""
    for j in range(len(peak)):
        peak[j] = spread[j] = lost[j] = 0
    for row in range(len(weights)):
        own, weight = products[row], weights[row]
        for j in range(len(peak)):
            square = own[j] * own[j]
            peak[j] = square if square > peak[j] else peak[j]
            spread[j] += weight * square
    for row in range(len(weights), len(products)):
        for j in range(len(peak)):
            lost[j] += products[row, j] * products[row, j]
    for j in range(len(peak)):
        kept = max(_GRID**2 - lost[j] / _GRID**2, 1.0)
        peak[j], spread[j] = peak[j] / kept, spread[j] / kept


def _as_large(null: Array, values: Array) -> Array:
    """How many of the sorted ``null`` are at least each value, give or take rounding."""
    return len(null) - np.searchsorted(null, values * np.float32(1 - 1e-5))


def _order_of(values: Array) -> Array:
    """Sorts keys that hold their place, which is far quicker than argsort. The values are float32, and not negative."""
    keys = values.view(np.uint32).astype(np.uint64) << np.uint64(32) | np.arange(len(values), dtype=np.uint64)
    return np.sort(keys).astype(np.uint32)


def _calibrate(observed: Array, pool: Array, maxima: Array) -> tuple[Array, Array, Array]:
    """Each argument has a row for the peak and one for the spread."""
    size, shuffles = pool.shape[1], maxima.shape[1]
    own, pooled, best, alone = [], [], [], []
    for statistic, null, largest in zip(observed, pool, maxima, strict=True):
        order, ranked = _order_of(null), np.sort(largest)
        pooled.append(np.empty(size, np.int64))
        pooled[-1][order] = _as_large(null := null[order], null)
        # Beyond the reach of the pool, the rank among the shuffles' best pathways still tells values apart.
        alone.append((1 + _as_large(ranked, statistic)) / (shuffles + 1))
        own.append(1 + _as_large(null, statistic) + alone[-1] * (1 - 1e-9))
        best.append(np.maximum(_as_large(null, largest), 1) + _as_large(ranked, largest) / (shuffles + 1) * (1 - 1e-9))
    smaller = np.minimum(*own)
    p_values = (1 + np.searchsorted(np.sort(np.minimum(*pooled)), smaller.astype(np.int64), "right")) / (size + 1)
    familywise = (1 + np.searchsorted(np.sort(np.minimum(*best)), smaller, "right")) / (shuffles + 1)
    return p_values, np.maximum(familywise, p_values), np.array(alone)


def ties_to_imaging(design: Design, phenotypes: Array, groups: Sequence[Sequence[int]], shuffles: int) -> Ties:
    """``phenotypes`` may hold NaN. The spread weighs a column by its share of its group's variance."""
    images, weights = ranked_phenotypes(design.adjustment, phenotypes, groups)
    rows = _on_grid(np.hstack([images, design.adjustment]))
    count, width = len(design.names), max(_BLOCK_ENTRIES // rows.shape[1], 256)

    def in_blocks(design: Design) -> list[tuple[int, Array]]:
        pathways = _on_grid(ranked_pathways(design))
        return [(first, np.ascontiguousarray(pathways[:, first : first + width])) for first in range(0, count, width)]

    blocks = in_blocks(design)

    def statistics(subjects: Array, blocks: list[tuple[int, Array]]) -> Array:
        out = np.empty((3, count), np.float32)
        for first, block in blocks:
            peak, spread, lost = (row[first : first + width] for row in out)
            _summarize(subjects.T @ block, weights, peak, spread, lost)
        return out[:2]

    def rescored(order: Array) -> Array:
        return statistics(rows, in_blocks(replace(design, columns=design.residualize(design.columns[order]))))

    few = design.adjustment.shape[1] > 1 and design.degrees_of_freedom < FEW_DEGREES
    generator, stride = stream(design.seed, "evidence"), -(-count * shuffles // _POOL)
    pool, maxima = [], []
    for shuffle in range(shuffles):
        order = generator.permutation(len(rows))
        null = rescored(order) if few else statistics(rows[order], blocks)
        pool.append(null[:, shuffle % stride :: stride].copy())
        maxima.append(null.max(axis=1))
    strongest = np.concatenate([abs(images.T @ block).argmax(axis=0) for _, block in blocks])
    return Ties(*_calibrate(statistics(rows, blocks), np.hstack(pool), np.array(maxima).T), strongest)
