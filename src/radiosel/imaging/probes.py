"""Reads a few thousand voxels of an image, which is enough to compare it with a mask or another image."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from radiosel.arrays import Array

LEVELS = 12
_SCATTERED, _MOST_IN_TISSUE, _FEWEST_IN_TISSUE = 36_000, 5_000, 500
OFF_GRID = -1


@cache
def _uniform() -> Array:
    """The same for every image, so that no check depends on a seed."""
    return np.sort(np.random.default_rng(0).random(_SCATTERED))


def indices_of(places: Array, shape: tuple[int, ...]) -> Array:
    """Three rows of voxel indices, from places that are counted in Fortran order."""
    return np.array(np.unravel_index(places, shape, order="F"))


def places_of(indices: Array, shape: tuple[int, ...]) -> Array:
    """The inverse of ``indices_of``, for whole numbers whose last axis but one has length three."""
    x, y, z = (indices[..., axis, :] for axis in range(3))
    inside = (indices >= 0).all(axis=-2) & (x < shape[0]) & (y < shape[1]) & (z < shape[2])
    return np.where(inside, x + shape[0] * (y + shape[1] * z), OFF_GRID)


def spaced(places: Array, most: int) -> Array:
    """At most that many of them, evenly spread."""
    return places if len(places) <= most else places[np.arange(most) * len(places) // most]


def among(places: Array, ordered: Array) -> Array:
    """Whether each place is one of those, which are in increasing order."""
    return ordered[np.minimum(np.searchsorted(ordered, places), len(ordered) - 1)] == places


def quantiles(ordered: Array, *shares: float) -> list[float]:
    return [float(ordered[int(share * len(ordered))]) for share in shares]


@dataclass(frozen=True)
class Probe:
    voxels: Array  # in Fortran order
    brain: Array | None  # likewise
    background: float
    faint: float  # values this near the background are no tissue
    tissue: Array  # the places of a sample of it
    values: Array  # there, in increasing order

    @classmethod
    def of(cls, volume: Array, brain_mask: Array | None) -> "Probe":
        voxels = volume.ravel(order="F")
        brain = None if brain_mask is None else brain_mask.ravel(order="F")
        places = (_uniform() * voxels.size).astype(np.intp)
        places = places[np.diff(places, prepend=-1) > 0]
        sample = voxels[places].astype(np.float32)
        few = np.sort(np.nan_to_num(sample[:: 1 + len(sample) // 3000], posinf=0, neginf=0))
        distinct, counts = np.unique(few, return_counts=True)
        filled = counts.max() > 0.1 * len(few)
        low, high = quantiles(few, 0.02, 0.99)
        background = float(distinct[counts.argmax()]) if filled else low
        faint = (0.02 if filled or brain is not None else 0.1) * abs(high - background)  # more, if the air is noisy
        found = np.isfinite(sample) & (abs(sample - background) > faint)
        kept = spaced(np.flatnonzero(found if brain is None else found & (brain[places] > 0)), _MOST_IN_TISSUE)
        return cls(voxels, brain, background, faint, places[kept], np.sort(sample[kept]))

    @property
    def usable(self) -> bool:
        return len(self.tissue) >= _FEWEST_IN_TISSUE

    def read(self, places: Array) -> Array:
        """NaN where there is no tissue."""
        values = self.voxels[places].astype(np.float32)
        kept = (places != OFF_GRID) & np.isfinite(values) & (abs(values - self.background) > self.faint)
        return np.where(kept if self.brain is None else kept & (self.brain[places] > 0), values, np.float32("nan"))

    def levels(self, places: Array) -> Array:
        """Which of the tissue's equally frequent grey levels each place has, from 1; zero where there is no tissue."""
        values = self.read(places)
        levels = np.isfinite(values).astype(np.uint8)
        for edge in self.values[np.arange(1, LEVELS) * len(self.values) // LEVELS]:
            levels += values > edge
        return levels
