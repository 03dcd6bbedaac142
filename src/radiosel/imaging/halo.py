"""The ripples that spline or sinc interpolation leaves around a skull-stripped brain."""

import numpy as np

from radiosel.arrays import Array
from radiosel.imaging.levels import Tally, thinned

# As shares of the tissue's level.
_BRIGHT = 0.25
_FAINT = 0.03


def _rippled_share(volume: Array, axis: int, bright: float) -> float:
    """Of the lines that enter the brain along an axis, those that first pass a ripple's trough."""
    lines = np.moveaxis(volume, axis, 2)[::3, ::3]
    lines = np.nan_to_num(lines[(lines > bright).any(axis=2)])
    outside = ~np.logical_or.accumulate(lines > bright, axis=1)
    troughs = outside & np.logical_or.accumulate(lines != 0, axis=1) & (lines <= 0)
    return float(troughs.any(axis=1).mean()) if len(lines) else 0.0


def inside_halo(volume: Array) -> Array | None:
    """The brain's mask if a halo surrounds it on a background of zero, else None."""
    sample = Tally.of(thinned(volume))
    sample = sample.where(np.isfinite(sample.values) & (sample.values != 0))
    bright = _BRIGHT * (level := sample.tissue_level())
    tissue, faint = sample.where(sample.values > bright).size, sample.where(sample.values < _FAINT * level).size
    normalized = sample.where(sample.values < -bright).size > 0.02 * tissue
    if normalized or faint <= 0.01 * tissue or max(_rippled_share(volume, axis, bright) for axis in range(3)) < 0.4:
        return None
    # Dark voxels with tissue on all six sides are fluid, and stay.
    body, inside = volume > bright, volume > 0
    for axis in range(3):
        inside &= np.logical_or.accumulate(body, axis=axis)
        inside &= np.flip(np.logical_or.accumulate(np.flip(body, axis), axis=axis), axis)
    return inside
