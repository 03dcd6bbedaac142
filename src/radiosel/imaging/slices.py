"""Small pictures of the slice through most of the tumour, for quality control."""

import numpy as np

from radiosel.arrays import Array


def busiest_slice(shape: tuple[int, ...], places: Array, axis: int) -> int:
    """``places`` are the tumour's voxels, counted in Fortran order."""
    return int(np.bincount(places // int(np.prod(shape[:axis])) % shape[axis], minlength=1).argmax())


def plane(volume: Array, axis: int, index: int) -> Array:
    """One slice, still with three axes."""
    return volume[(slice(None),) * axis + (slice(index, index + 1),)].copy()


def radiological(oriented: Array) -> Array:
    """From a slice on right-anterior-superior axes: the front at the top, the subject's right on the left."""
    return oriented[::-1, ::-1, 0].T


def grey(picture: Array, darkest: float, brightest: float) -> Array:
    scaled = (np.nan_to_num(picture.astype(float), nan=darkest) - darkest) / max(brightest - darkest, 1e-300)
    return np.round(255 * np.clip(scaled, 0, 1)).astype(np.uint8)


def crop(pictures: Array) -> Array:
    """Layers of one slice, cut to the box that holds anything, and thinned to at most 320 pixels a side."""
    rows, columns = (np.flatnonzero(pictures.any(axis=(0, other))) for other in (2, 1))
    if len(rows):
        pictures = pictures[:, max(rows[0] - 2, 0) : rows[-1] + 3, max(columns[0] - 2, 0) : columns[-1] + 3]
    step = -(-max(pictures.shape[1:]) // 320)
    return pictures[:, ::step, ::step]
