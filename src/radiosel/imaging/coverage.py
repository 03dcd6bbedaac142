"""How a mask lies in an image: how much of the tissue it takes, and how much of it is where there is no data."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from radiosel.arrays import Array
from radiosel.imaging.foreground import faces_of, filling
from radiosel.imaging.levels import Tally, thinned


@dataclass(frozen=True)
class Coverage:
    tissue: float  # the image's voxels that are not background, estimated from a sample
    blank: dict[str, int]  # each region's voxels that hold the background's value
    unknown: dict[str, int]  # and those that are not finite


def coverage(volume: Array, regions: Mapping[str, Array]) -> Coverage:
    """``regions`` count their voxels in Fortran order."""
    background = (filling(faces_of(volume)) if min(volume.shape) >= 3 else None) or 0.0
    sample = thinned(volume, 40_000)
    away = abs(sample[sample != background].astype(float) - background)
    tally = Tally.of(away[np.isfinite(away)])
    level = tally.tissue_level()
    # After interpolation, a background of floats is only nearly one value.
    low, high = np.float64(background - 1e-4 * level), np.float64(background + 1e-4 * level)
    blank, unknown = {}, {}
    for name, places in regions.items():
        values = volume.ravel(order="F")[places]
        blank[name] = int(np.count_nonzero((values >= low) & (values <= high)))
        unknown[name] = len(values) - int(np.count_nonzero(np.isfinite(values)))
    return Coverage(tally.where(tally.values > 0.02 * level).size * volume.size / sample.size, blank, unknown)


def spread(places: Array, shape: tuple[int, ...], spacing: Array) -> float:
    """A region's root mean square distance from its centre. That of a shell exceeds that of what it surrounds."""
    indices = np.unravel_index(places[:: 1 + len(places) // 5000], shape, order="F")
    return float(np.sqrt(np.var(indices, axis=1) @ spacing**2))
