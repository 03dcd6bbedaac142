"""Hands volumes to SimpleITK. Its physical space is taken to be the affine's, so no axis changes its sign."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
import SimpleITK as sitk

from radiosel.arrays import Array


@contextmanager
def one_thread() -> Iterator[None]:
    """ITK adds up its threads' parts in an order that depends on their number, and so would the results."""
    before = sitk.ProcessObject.GetGlobalDefaultNumberOfThreads()
    sitk.ProcessObject.SetGlobalDefaultNumberOfThreads(1)
    sitk.ProcessObject.SetGlobalWarningDisplay(False)
    try:
        yield
    finally:
        sitk.ProcessObject.SetGlobalDefaultNumberOfThreads(before)


def as_image(volume: Array, affine: Array) -> sitk.Image:
    """In single precision, with zero for what is not finite."""
    image = sitk.GetImageFromArray(np.nan_to_num(volume.T.astype(np.float32), copy=False, posinf=0, neginf=0))
    spacing = np.linalg.norm(affine[:3, :3], axis=0)
    image.SetSpacing(spacing.tolist())
    image.SetDirection((affine[:3, :3] / spacing).ravel().tolist())
    image.SetOrigin(affine[:3, 3].tolist())
    return image


def coarsened(image: sitk.Image, millimetres: float) -> sitk.Image:
    """Averaged over blocks of about that size, which leave at least eight along an axis that had them."""
    factors = np.minimum(np.round(millimetres / np.array(image.GetSpacing())), np.array(image.GetSize()) // 8)
    return sitk.BinShrink(image, np.maximum(factors, 1).astype(int).tolist())
