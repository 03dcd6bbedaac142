"""Quality checks that catch a failed normalization or an odd tumour before it becomes a finding."""

import numpy as np

from radiosel.arrays import Array
from radiosel.imaging.levels import Tally
from radiosel.imaging.stripe import WhiteStripe

TINY_REGION = 50  # voxels
_SPARSE_STRIPE = 2.5
_FAR_SPREADS = 4.0
_FAR_RADIANS = 1.2
_SPLIT_RATIO = 2.5


def stripe_flags(brain: Tally, stripe: WhiteStripe) -> list[str]:
    """``off_bulk``: the stripe's tenth of the voxels is spread far wider than the densest tenth is."""
    quantiles = brain.quantiles(*np.linspace(0, 1, 51))
    grey_step = float(np.median(np.diff(brain.values)))
    densest = max(float((quantiles[5:] - quantiles[:-5]).min()), grey_step)
    off_bulk = stripe._upper - stripe._lower > _SPARSE_STRIPE * densest + grey_step
    return [flag for flag, raised in (("off_bulk", off_bulk), ("coarse", stripe._widened)) if raised]


def far_subjects(distances: Array) -> Array:
    """Subjects whose median Fisher-Rao distance to the others is both large and unusual for the cohort."""
    others = distances[~np.eye(len(distances), dtype=bool)].reshape(len(distances), -1)
    typical = np.median(others, axis=1)
    centre = np.median(typical)
    spread = 1.4826 * np.median(abs(typical - centre))
    return np.flatnonzero((typical > centre + _FAR_SPREADS * spread) & (typical > _FAR_RADIANS))


def smaller_cluster(scores: Array) -> Array:
    """The smaller side, if the first component parts the cohort into two groups with a gap between; else empty."""
    order = np.argsort(scores[:, 0])
    first, count = scores[order, 0], len(order)
    least = max(3, count // 10)
    if count < 4 * least:
        return order[:0]
    cut = min(range(least, count - least + 1), key=lambda k: first[:k].var() * k + first[k:].var() * (count - k))
    low, high = first[:cut], first[cut:]
    if high.mean() - low.mean() < _SPLIT_RATIO * (low.std(ddof=1) + high.std(ddof=1)):
        return order[:0]
    return np.sort(order[:cut] if cut <= count - cut else order[cut:])
