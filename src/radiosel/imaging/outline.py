"""Whether a mask's outline follows an edge in the images, and whether it would do so better mirrored or shifted."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import product

import numpy as np

from radiosel.arrays import Array
from radiosel.imaging.alignment import shifts
from radiosel.imaging.probes import Probe, among, indices_of, places_of, spaced

_ACROSS_MM, _SHIFT_MM = 7.0, 5.0
_TRIED, _MOST_PAIRS, _FEWEST_PAIRS = 2000, 300, 100
_FLIPS = np.array([(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1), (1, 1, 0)], bool)[:, :, None]  # the last, LPS for RAS
_CORNERS = np.array(list(product((-1, 1), repeat=3)))[:, :, None]
_CLEAR_EDGE, _CLEAR_GAIN = 0.7, 0.15  # real masks reach 0.86 to 0.97 in FLAIR, and other patients' at most 0.5


@cache
def _directions() -> Array:
    directions = np.random.default_rng(0).standard_normal((3, _TRIED))
    return directions / np.linalg.norm(directions, axis=0)


@dataclass(frozen=True)
class Outline:
    """Pairs of voxels across it, in a row for each position of the mask: as it lies, mirrored, and shifted."""

    inside: Array
    outside: Array

    @classmethod
    def of(cls, tumour: Array, shape: tuple[int, ...], spacing: Array) -> "Outline | None":
        """``tumour`` holds its places in increasing order. None if it is too small to judge."""
        if len(tumour) < _FEWEST_PAIRS:
            return None
        inner = indices_of(tumour[np.arange(_TRIED) * len(tumour) // _TRIED], shape)
        outer = inner + np.round(_directions() * _ACROSS_MM / spacing[:, None]).astype(np.intp)
        across = np.flatnonzero(~among(places_of(outer, shape), tumour))
        if len(across) < _FEWEST_PAIRS:
            return None
        across, last = spaced(across, _MOST_PAIRS), np.array(shape)[:, None] - 1
        near, far = shifts(spacing, _SHIFT_MM), shifts(spacing, 2.2 * _SHIFT_MM)
        moves = np.vstack([near, far, _CORNERS * near.max(axis=0)])
        return cls(
            *(
                places_of(np.vstack([np.where(_FLIPS, last - own, own), own + moves]), shape)
                for own in (inner[:, across], outer[:, across])
            )
        )

    def edges(self, image: Probe) -> Array:
        """For each position: 1 if the inside is brighter in every pair, -1 if darker, and about 0 without an edge."""
        signs = np.sign(image.read(self.inside) - image.read(self.outside))
        # A position that mostly misses the tissue has few pairs, which must not decide by chance.
        pairs = np.maximum(np.isfinite(signs).sum(axis=1), signs.shape[1] / 2)
        return np.nansum(signs, axis=1) / pairs


def misfit(edges: Sequence[Array], least: float) -> str | None:
    """How the mask fails the images with these ``edges``, if it does. Its own must reach ``least`` in one of them."""
    strength = abs(np.array(edges)).max(axis=0)
    best = int(strength.argmax())
    if strength[best] >= max(_CLEAR_EDGE, strength[0] + _CLEAR_GAIN):
        return "mask_mirrored" if best < len(_FLIPS) else "mask_shifted"
    return "mask_off_lesion" if strength[0] < least else None
