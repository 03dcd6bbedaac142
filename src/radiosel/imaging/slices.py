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


def silhouette(picture: Array) -> Array:
    """The pixels of a stripped brain's grey picture that have tissue on all four sides."""
    tissue, inside = picture > 8, np.ones(picture.shape, bool)
    for axis in range(2):
        inside &= np.logical_or.accumulate(tissue, axis=axis)
        inside &= np.flip(np.logical_or.accumulate(np.flip(tissue, axis), axis=axis), axis)
    return inside


def crop(pictures: Array, focus: Array | None = None) -> Array:
    """Layers of one slice, cut to the box around the ``focus`` or else anything, and thinned to 320 pixels a side."""
    shown: Array = np.asarray(pictures.any(axis=0)) if focus is None else focus
    rows, columns = (np.flatnonzero(shown.any(axis=other)) for other in (1, 0))
    if len(rows):
        above, beside = (2 if focus is None else 2 + len(own) // 14 for own in (rows, columns))
        pictures = pictures[:, max(rows[0] - above, 0) : rows[-1] + above + 1]
        pictures = pictures[:, :, max(columns[0] - beside, 0) : columns[-1] + beside + 1]
    step = -(-max(pictures.shape[1:]) // 320)
    return pictures[:, ::step, ::step]
