"""The white stripe of an image that is given as a path, a nibabel image or an array."""

import os
from pathlib import Path
from typing import Any

import numpy as np

from radiosel.arrays import Array
from radiosel.imaging.artefacts import has_skull, require_no_overflow
from radiosel.imaging.foreground import foreground
from radiosel.imaging.stripe import WhiteStripe, find_stripe
from radiosel.io.images import TOLERANCE_MM, Image, onto, open_image
from radiosel.io.images.grids import Grid, volume_shape
from radiosel.messages import InputError, located, warn


def as_voxels(volume: Any, brain_mask: Any) -> tuple[Array, Array | None]:
    """An image and its optional mask, each a path, a nibabel image or an array."""

    def opened(given: Any) -> Image | Array:
        if isinstance(given, str | os.PathLike):
            return open_image(Path(given))
        voxels = np.asanyarray(getattr(given, "dataobj", given))
        if voxels.dtype.kind not in "biuf":
            raise InputError(f"The volume holds {voxels.dtype} values. Give numbers, or the path of an image file.")
        with located("The volume"):
            voxels = voxels.reshape(volume_shape(voxels.shape, voxels.itemsize))
        affine = getattr(given, "affine", None)
        return voxels if affine is None else Image(Path("the image"), Grid(voxels.shape, affine), lambda: voxels)

    image, mask = opened(volume), None if brain_mask is None else opened(brain_mask)
    if isinstance(image, Image) and isinstance(mask, Image):
        mask = onto(mask, image, TOLERANCE_MM, configurable=False)
    return image.voxels() if isinstance(image, Image) else image, mask.voxels() if isinstance(mask, Image) else mask


def white_stripe(volume: Any, peak: str = "last", *, brain_mask: Any = None) -> WhiteStripe:
    """Find the white stripe of a skull-stripped image: the intensities of its normal-appearing white matter.

    Parameters
    ----------
    volume : path, nibabel image or array
        One MRI sequence, not yet normalized.
    peak : {"last", "largest"}, default "last"
        The peak of the histogram that is white matter: the last for T1-weighted images, the largest for T2 and FLAIR.
    brain_mask : path, nibabel image or array, optional
        By default, the brain is the finite voxels above the background.

    Returns
    -------
    WhiteStripe
        The peak's ``mode``, and the stripe's mean ``mu`` and standard deviation ``sigma``. Normalize the image as
        ``(value - mu) / sigma``.

    References
    ----------
    .. [1] Shinohara RT et al. (2014). Statistical normalization techniques for magnetic resonance imaging.
       NeuroImage: Clinical 6, 9-19.
    """
    voxels, mask = as_voxels(volume, brain_mask)
    require_no_overflow(voxels)
    brain = foreground(voxels, mask)
    if has_skull(voxels, mask):
        warn("The image still seems to show the skull, which makes the white stripe too wide. Give a brain_mask.")
    return find_stripe(brain, peak)
