"""Whether two images on one grid are aligned: their mutual information must fall when one is moved a little."""

from dataclasses import dataclass

import numpy as np

from radiosel.arrays import Array
from radiosel.imaging.probes import LEVELS, Probe, indices_of, places_of

_STEP_MM, _FURTHER_STEPS = 4.0, 2
_CLEAR_GAIN = 1.1
_NOISE = 0.01  # nats: several standard errors of the estimate
_LEAST_STRUCTURE = 0.1  # real brains have 0.25 or more
_LEAST_SHARED = 0.15  # of the structure; two sequences of one brain share 0.3 or more


def shifts(spacing: Array, millimetres: float) -> Array:
    """Both ways along each axis, in whole voxels, of which there is at least one."""
    steps = np.diag(np.maximum(np.round(millimetres / spacing), 1).astype(np.intp))
    return np.vstack([steps, -steps])[:, :, None]


def _turns(indices: Array, spacing: Array) -> Array:
    """Both ways about each axis, by the angle that moves the typical point by a step."""
    arms = (indices - indices.mean(axis=1, keepdims=True)) * spacing[:, None]
    moves = np.zeros((3, *indices.shape), np.intp)
    for axis, (one, other) in enumerate(((1, 2), (2, 0), (0, 1))):
        angle = _STEP_MM / max(np.sqrt(np.mean(arms[one] ** 2 + arms[other] ** 2)), _STEP_MM)
        moves[axis, one] = np.round(-angle * arms[other] / spacing[one])
        moves[axis, other] = np.round(angle * arms[one] / spacing[other])
    moves = moves[moves.any(axis=1).mean(axis=1) > 0.5]  # among coarse voxels, a small turn may move few points
    return np.vstack([moves, -moves])


def _information(fixed: Array, moved: Array) -> Array:
    """Of the fixed levels with each row of the moved ones, where both have tissue, less its bias."""
    size = LEVELS + 1
    cells = (np.arange(len(moved))[:, None] * size + fixed) * size + moved
    counts = np.bincount(cells.ravel(), minlength=len(moved) * size**2).reshape(-1, size, size)[:, 1:, 1:]
    total = np.maximum(counts.sum(axis=(1, 2)), 1)
    expected = counts.sum(axis=1)[:, None, :] * counts.sum(axis=2)[:, :, None] / total[:, None, None]
    terms = counts * np.log(np.maximum(counts, 1) / np.maximum(expected, 1e-9))
    return (terms.sum(axis=(1, 2)) - (LEVELS - 1) ** 2 / 2) / total


@dataclass(frozen=True)
class Match:
    information: float  # mutual, in nats, as the images lie
    around: float  # the mean of that after a step in any direction
    nearby: float  # the most that a few steps away give
    structure: float  # what the noisier image shares with itself a step away: nothing, if it shows no anatomy
    overlap: float  # the share of the reference's tissue where the other image has some

    @property
    def misaligned(self) -> bool:
        """Never for images that show no anatomy."""
        return self.structure > _LEAST_STRUCTURE and (self.displaced or self.unrelated)

    @property
    def displaced(self) -> bool:
        return self.nearby > _CLEAR_GAIN * self.information + _NOISE

    @property
    def unrelated(self) -> bool:
        return self.information < _LEAST_SHARED * self.structure + _NOISE / 2


@dataclass(frozen=True)
class Reference:
    """The image that the others are compared with."""

    shape: tuple[int, ...]
    indices: Array  # of points in its tissue
    steps: Array  # for each point: none first, then the shifts, the turns, and the three that mirror the grid
    places: Array  # of the points after each step
    levels: Array
    structure: float

    @classmethod
    def of(cls, image: Probe, shape: tuple[int, ...], spacing: Array) -> "Reference":
        indices = indices_of(image.tissue, shape)
        still = np.zeros_like(indices)
        flips = np.eye(3, dtype=np.intp)[:, :, None] * (np.array(shape)[:, None] - 1 - 2 * indices)
        steps = np.vstack([still[None], still + shifts(spacing, _STEP_MM), _turns(indices, spacing), flips])
        levels = image.levels((places := places_of(indices + steps, shape))[:4])
        return cls(shape, indices, steps, places, levels[0], float(_information(levels[0], levels[1:]).max()))

    @property
    def shows_anatomy(self) -> bool:
        return self.structure > _LEAST_STRUCTURE

    def match(self, image: Probe) -> Match:
        levels = image.levels(self.places)
        found, indices = _information(self.levels, levels), self.indices
        here, around = float(found[0]), float(found[1:-3].mean())
        for _ in range(_FURTHER_STEPS):  # a gain by chance ends after one step, and that of a motion goes on
            if not (best := found.argmax()):
                break
            indices = indices + self.steps[best]
            found = _information(self.levels, image.levels(places_of(indices + self.steps, self.shape)))
        structure = min(self.structure, float(_information(levels[0], levels[1:4]).max()))
        return Match(here, around, float(found.max()), structure, float(np.mean(levels[0] > 0)))
