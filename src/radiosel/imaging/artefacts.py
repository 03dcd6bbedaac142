"""Values that are not what they seem: a skull inside zeroed air, and integers that overflowed."""

from collections.abc import Callable
from functools import partial

import numpy as np

from radiosel.arrays import Array
from radiosel.messages import InputError

_RAYS = 7  # along each side of a face
_OUTER = 0.14  # of a head's width: scalp and bone take less on each side
_BONE_SHARE = 0.5  # real stripped brains reach 0.3, and heads 0.7 or more
_FEWEST_JUMPS = 12


def _finite(values: Array) -> Array:
    converted = values.astype(np.float32)
    return np.nan_to_num(converted, copy=False, posinf=0, neginf=0) if values.dtype.kind == "f" else converted


def _steps(volume: Array, side: int) -> Array:
    return np.maximum(np.array(volume.shape) // side, 1)


def _coarse(volume: Array, side: int) -> Array:
    """About ``side`` voxels along each axis."""
    x, y, z = _steps(volume, side)
    return _finite(volume[::x, ::y, ::z])


def _rays(volume: Array, axis: int, lines: list[Array]) -> Array:
    rows, columns = (lines[other] for other in range(3) if other != axis)
    return np.moveaxis(volume, axis, 2)[rows[:, None], columns].reshape(_RAYS**2, -1)


def _bone_share(rays: Array, level: float) -> float:
    """Of the rays that enter tissue from the air, those that soon pass a dark gap."""
    rays = _finite(np.vstack([rays, rays[:, ::-1]]))
    bright = rays > 0.4 * level
    first, last = bright.argmax(axis=1), rays.shape[1] - bright[:, ::-1].argmax(axis=1)
    width = (last - first) * bright.any(axis=1)
    depth = np.arange(rays.shape[1]) - first[:, None]
    dark = rays < 0.35 * np.minimum(np.maximum.accumulate(rays, axis=1), level)
    gaps = (dark & (depth > 0) & (depth < _OUTER * width[:, None])).any(axis=1)
    entering = (first > 0) & (width > 0.6 * width.max())
    return float(gaps[entering].mean()) if entering.sum() >= 2 * _RAYS else 0.0


def has_skull(volume: Array, brain_mask: Array | None = None) -> bool:
    """Whether, along two axes, dark bone lies between a bright scalp and the brain, inside the mask if there is one."""

    def masked(part: Callable[[Array], Array]) -> Array:
        return part(volume) if brain_mask is None else part(volume) * (part(brain_mask) > 0)

    coarse = masked(lambda own: _coarse(own, 14))
    if min(volume.shape) < 3 or not (coarse > 0).any() or coarse.min() < -0.2 * coarse.max():
        return False
    tissue = coarse > 0.5 * coarse[coarse > 0].mean()
    level = float(np.median(coarse[tissue]))
    lines = [
        np.linspace(own.mean() - own.std(), own.mean() + own.std(), _RAYS).clip(own.min(), own.max()).astype(int)
        for own in np.array(np.nonzero(tissue)) * _steps(volume, 14)[:, None]
    ]
    found = 0
    for axis in range(3):
        if axis == 2 and found != 1:
            break
        found += _bone_share(masked(partial(_rays, axis=axis, lines=lines)), level) > _BONE_SHARE
    return found >= 2


def _has_wrapped(volume: Array, span: int, signed: bool) -> bool:
    """In a true image, the larger a jump between neighbours, the rarer it is. Here the largest are common."""
    lines = volume[:, :: 1 + (volume.size > 10**6), :].astype(np.float32)
    background = np.median(lines[[0, -1]])
    tissue = (lines != background) & (lines != 0)
    jumps = abs(np.diff(lines, axis=0)[tissue[1:] & tissue[:-1]]) / span
    if np.sum(jumps > 0.8) >= _FEWEST_JUMPS + 0.6 * np.sum((jumps > 0.65) & (jumps <= 0.8)):
        return True
    # Magnitude images have no negative values, and those of interpolation lie near zero.
    far, near = (np.sum((lines < -low * span) & (lines >= -high * span)) for low, high in ((0.25, 1), (0.02, 0.25)))
    return bool(signed and background >= 0 and far > near and np.any(jumps > 0.5))


def require_no_overflow(volume: Array, suspect: Array | None = None) -> None:
    """``suspect`` holds values to look at besides a sample, such as the tumour's, which are often the brightest."""
    sample = _coarse(volume, 24)
    low, high = float(sample.min()), float(sample.max())
    if suspect is not None and len(suspect):
        low, high = min(low, float(np.fmin.reduce(suspect))), max(high, float(np.fmax.reduce(suspect)))
    for bits in (8, 16):
        span = 2**bits
        signed = -span / 2 <= low < -span / 4 and 0 < high < span / 2
        unsigned = low >= 0 and 0.9 * span < high < span
        if (signed or unsigned) and len(volume) > 1 and not (sample % 1).any() and _has_wrapped(volume, span, signed):
            raise InputError(
                f"Its values run from {low:.0f} to {high:.0f}, and jump between these extremes from one voxel to the "
                f"next. They have overflowed {bits}-bit integers, so that the brightest tissue has the lowest values. "
                "Convert the original again, to floating-point numbers."
            )
