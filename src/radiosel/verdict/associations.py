"""Each pathway's own association with the outcome, their clusters, and one test of all pathways together.

Under the null, the pathways' z statistics are about X'xi, with X the working design and xi standard normal. Draws of
xi give the null distributions of the largest |z| and of the sum of the squares (Goeman's global test).
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri, stdtr, stdtrit

from radiosel.arrays import Array, stream
from radiosel.outcomes.protocol import Regression, Working
from radiosel.selection.design import Design
from radiosel.verdict.records import CLUSTER_CORRELATION, NULL_DRAWS, SIGNIFICANCE

_BLOCK_ENTRIES = 2**22


@dataclass(frozen=True)
class Associations:
    """The arrays have one entry for each of the design's pathways. Effects are per standard deviation."""

    estimate: Array
    lower: Array  # of the simultaneous interval
    upper: Array
    p_values: Array
    familywise_p: Array
    lead: Array  # the position of its cluster's lead, or -1 if it is not significant
    global_p: float
    leads: list[int]  # from the strongest


def _null_draws(design: Design, draws: int) -> Array:
    """Rows of each draw's largest |z|, its sum of squared z, and the mean square of its adjusted noise."""
    generator, parts = stream(0, "associations"), []  # not the seed's, which must move none of these results
    columns, basis = design.columns.astype(np.float32), design.adjustment.astype(np.float32)
    step = max(_BLOCK_ENTRIES // max(columns.shape), 1)
    for first in range(0, draws, step):
        noise = generator.standard_normal((min(step, draws - first), len(columns)), dtype=np.float32)
        squares = np.square(statistics := noise @ columns, out=statistics)
        left = np.vecdot(noise, noise) - np.square(noise @ basis).sum(axis=1)
        parts.append([np.sqrt(squares.max(axis=1)), squares.sum(axis=1), left / design.degrees_of_freedom])
    return np.hstack(parts, dtype=float)


def _share_reaching(null: Array, values: Array) -> Array:
    return (1 + len(null) - np.searchsorted(np.sort(null), values)) / (1 + len(null))


def tail(fit: Regression) -> Array:
    """The one-sided p-value of each estimate, in its own direction."""
    size = -abs(fit.estimate) / np.maximum(fit.error, 1e-300)
    return ndtr(size) if np.isinf(fit.freedom) else stdtr(fit.freedom, size)


def half_width(fit: Regression, chance: float) -> Array:
    """Of the interval that leaves this chance on either side."""
    return fit.error * (ndtri(1 - chance) if np.isinf(fit.freedom) else stdtrit(fit.freedom, 1 - chance))


def clusters(columns: Array, strength: Array, significant: Array) -> Array:
    """The strongest significant column leads those that correlate with it; and so on among the rest."""
    lead, left = np.full(len(strength), -1), np.flatnonzero(significant)
    left = left[np.argsort(-strength[left], kind="stable")]
    rows = columns.T[left]
    while len(left):
        near = abs(rows @ rows[0]) >= CLUSTER_CORRELATION
        lead[left[near]] = left[0]
        left, rows = left[~near], rows[~near]
    return lead


def associations(design: Design, working: Working, draws: int = NULL_DRAWS) -> Associations:
    """``design`` holds the scores before the outcome model weights them."""
    (fit, p_values), count = working.each_alone(), len(design.names)
    largest, total, mean_square = _null_draws(working.design, draws)
    observed = np.sum((working.outcome @ working.design.columns) ** 2)
    if np.isfinite(fit.freedom):  # the noise's variance is estimated, so each draw estimates its own: that is exact
        observed, total = (
            observed * design.degrees_of_freedom / (working.outcome @ working.outcome),
            total / mean_square,
        )
        explained = np.minimum(largest**2 / (mean_square * design.degrees_of_freedom), 1 - 1e-9)
        largest = -ndtri(stdtr(fit.freedom, -np.sqrt(fit.freedom * explained / (1 - explained))))
    own = 2 * tail(fit)
    familywise = np.clip(np.minimum(_share_reaching(largest, -ndtri(own / 2)), count * own), own, 1)
    # The largest |z| whose share is not under the level, so that an interval excludes zero exactly when p is under it.
    critical = np.sort(largest)[1 - int(np.ceil(SIGNIFICANCE * (draws + 1) - 1e-9))]
    reach = half_width(fit, np.clip(ndtr(-critical), SIGNIFICANCE / (2 * count), SIGNIFICANCE / 2))
    together = 2 * min(float(_share_reaching(total, observed * (1 - 1e-5))), familywise.min())
    strength = abs(fit.estimate) / np.maximum(fit.error, 1e-150)
    lead = clusters(design.columns, strength, familywise < SIGNIFICANCE)
    leads = sorted(np.flatnonzero(lead == np.arange(count)).tolist(), key=lambda j: -strength[j])
    lower, upper = fit.estimate - reach, fit.estimate + reach
    return Associations(fit.estimate, lower, upper, p_values, familywise, lead, min(together, 1.0), leads)
