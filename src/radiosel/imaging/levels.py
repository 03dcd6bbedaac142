"""Voxel intensities as a tally of their distinct values, which is far smaller than the voxels."""

from dataclasses import dataclass

import numpy as np

from radiosel.arrays import Array


def thinned(volume: Array, count: int = 300_000) -> Array:
    """About that many voxels, evenly spread."""
    step = max(1, round((volume.size / count) ** (1 / 3)))
    return volume[::step, ::step, ::step].ravel(order="F")


@dataclass(frozen=True)
class Tally:
    values: Array  # increasing
    counts: Array

    @classmethod
    def of(cls, voxels: Array) -> "Tally":
        if voxels.dtype.kind in "iu" and voxels.dtype.itemsize <= 2 and voxels.size:
            lowest = min(int(voxels.min()), 0)
            counts = np.bincount(voxels.astype(np.intp) - lowest if lowest else voxels)
            values = np.flatnonzero(counts)
            return cls((values + lowest).astype(float), counts[values])
        values, counts = np.unique(voxels, return_counts=True)
        return cls(values.astype(float), counts)

    @property
    def size(self) -> int:
        return int(self.counts.sum())

    def where(self, keep: Array) -> "Tally":
        return Tally(self.values[keep], self.counts[keep])

    def quantiles(self, *shares: float) -> Array:
        """Interpolated between order statistics, as numpy's and R's defaults are."""
        ranks = np.clip(shares, 0, 1) * (self.size - 1)
        cumulative = np.cumsum(self.counts)
        below, above = (self.values[np.searchsorted(cumulative, end(ranks), "right")] for end in (np.floor, np.ceil))
        return below + (ranks % 1) * (above - below)

    def tissue_level(self) -> float:
        """The median of the positive values, weighted by themselves, which no number of faint voxels can move."""
        if not (positive := self.where(self.values > 0)).size:
            return 0.0
        weights = np.cumsum(np.minimum(positive.values, positive.quantiles(0.99)[0]) * positive.counts)
        return float(positive.values[np.searchsorted(weights, weights[-1] / 2)])

    def mean_and_sd(self) -> tuple[float, float]:
        mean = float(self.values @ self.counts / self.size)
        return mean, float(np.sqrt((self.values - mean) ** 2 @ self.counts / (self.size - 1)))
