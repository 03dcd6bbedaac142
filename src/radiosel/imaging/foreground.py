"""Finds the brain's voxels in a skull-stripped image, or asks for a mask when it cannot be sure."""

import numpy as np

from radiosel.arrays import Array
from radiosel.imaging.halo import inside_halo
from radiosel.imaging.levels import Tally
from radiosel.messages import InputError, note

_ASK = "Give a brain mask (the sample sheet's brain_mask column, or the brain_mask argument)."
_STRIP = "In a study, imaging.brain_extraction: deepbet makes one."
_STRAY_SHARE = 0.05


def faces_of(volume: Array) -> Array:
    faces = np.concatenate([np.moveaxis(volume, axis, 0)[[0, -1], ::2, ::2].ravel() for axis in range(3)])
    return np.where(np.isfinite(faces), faces, 0)


def filling(faces: Array) -> float | None:
    """The value that most of them hold, if there is one."""
    middle = float(np.median(faces))
    return middle if np.mean(faces == middle) > 0.5 else None


def _brain_in_halo(volume: Array) -> Array | None:
    if volume.ndim != 3 or min(volume.shape) < 3 or volume.dtype.kind == "b" or filling(faces := faces_of(volume)):
        return None
    inside = inside_halo(volume)
    # Ripples die away towards the faces, and noise does not.
    if inside is None or not inside.any() or np.quantile(abs(faces), 0.75) > 2e-3 * np.median(volume[inside]):
        return None
    note("Interpolation has left a halo of faint voxels around the brain; it was left out of the histogram.")
    return inside


def _background(volume: Array) -> float:
    """The value that fills most of a volume's faces, or zero if none does."""
    if volume.ndim != 3 or min(volume.shape) < 3:
        return 0.0
    if (middle := filling(faces := faces_of(volume))) is not None:
        return middle
    if np.quantile(faces, 0.75) < 0.5 * np.nanquantile(volume[::2, ::2, ::2], 0.95):
        raise InputError(
            f"The background is noise rather than one value, so the image is not skull-stripped. {_ASK} {_STRIP}"
        )
    return 0.0


def require_plain_background(volume: Array) -> None:
    """The part of `foreground` that stops at noisy air, at little cost where there is none."""
    try:
        _background(volume)
    except InputError:
        if _brain_in_halo(volume) is None:
            raise


def brain_of(volume: Array) -> Array:
    """The mask of a stripped image, for what needs the voxels' places. `foreground` says whether it can be trusted."""
    inside = _brain_in_halo(volume)
    return volume > max(_background(volume), 0) if inside is None else inside


def foreground(volume: Array, brain_mask: Array | None) -> Tally:
    """The finite voxels inside the mask; without one, those above the background."""
    voxels = volume.ravel(order="F" if volume.flags.f_contiguous else "C")
    if brain_mask is None:
        brain_mask = _brain_in_halo(volume)
    if brain_mask is not None:
        if brain_mask.shape != volume.shape:
            raise InputError(f"The brain mask has shape {brain_mask.shape}, the image {volume.shape}. Use one grid.")
        tally = Tally.of(volume[brain_mask > 0])
        return tally.where(np.isfinite(tally.values))
    background = _background(volume)
    tally = Tally.of(voxels[voxels != volume.dtype.type(background)])
    tally = tally.where(np.isfinite(tally.values) & (tally.values != 0))
    brain = tally.where(tally.values > max(background, 0))
    if brain.size < (1 - _STRAY_SHARE) * tally.size:
        raise InputError(
            f"{1 - brain.size / tally.size:.0%} of the image's voxels lie below {max(background, 0):g}, as in an image "
            f"that is already normalized, so brain cannot be told from background. {_ASK}"
        )
    if background:
        note(f"The background is {background:g}, not 0; it was left out of the histogram.")
    return brain
