"""Brings an image onto another's grid, or says how the two differ and what would fix it."""

import math
from dataclasses import replace

import numpy as np

from radiosel.io.images.grids import Reorientation, lossless_match, resample_labels, share_outside
from radiosel.io.images.image import Image
from radiosel.io.images.recipes import header_copying, resampling
from radiosel.messages import InputError, note

_MOST_TOLERANCE_MM = 0.5
_OTHER_SEQUENCE = (
    "If it was drawn on another sequence, set imaging.register: true, and name that sequence in imaging.reference."
)


def _is_bare_array(image: Image) -> bool:
    """What numpy.eye(4), or SimpleITK's GetImageFromArray, leaves in a header."""
    return np.array_equal(abs(image.grid.affine), np.eye(4))


def _require_orientation(image: Image, reference: Image, turn: Reorientation | None) -> None:
    """A header that was made up must not flip or move the voxels."""
    if turn and not turn.needed:
        return
    for one, other in ((image, reference), (reference, image)):
        bare = not turn and _is_bare_array(one) and sorted(one.grid.shape) == sorted(other.grid.shape)
        if bare or (other.oriented and not one.oriented):
            raise InputError(
                f"{one.path}: its header does not record an orientation or position, so it could be mirrored relative "
                f"to {other.path}. {header_copying(one, other) or 'Export it again, with its position in space.'}"
            )


def require_own_orientation(image: Image, reference: Image, tolerance_mm: float) -> None:
    """For an image that is to be registered, which cannot undo a mirroring."""
    if image.oriented != reference.oriented:
        _require_orientation(image, reference, lossless_match(image.grid, reference.grid, tolerance_mm))


def _advice(image: Image, reference: Image, resample: bool | None, configurable: bool) -> str:
    turned, told = Reorientation.towards(image.grid, reference.grid.affine).of_grid(image.grid), ""
    if turned.shape == reference.grid.shape:
        told = f"Their corners are up to {(gap := turned.displacement(reference.grid)):.3g} mm apart. "
        enough = math.ceil(gap * 100 + 1e-6) / 100
        if configurable and gap <= reference.grid.spacing.min() / 2 and enough <= _MOST_TOLERANCE_MM:
            return f"{told}If that is only rounding, set imaging.tolerance_mm: {enough:g}."
    if resample is None:
        recipe = resampling(image, reference, order=1 if configurable else 0)  # the API matches only masks
        if configurable:
            return f"{told}Set imaging.register: true, or, if the two are aligned in space, resample it. {recipe}"
        return f"{told}Co-register the two if they are not aligned in space, and resample it onto that grid. {recipe}"
    if (lost := share_outside(np.flatnonzero(image.voxels().ravel(order="F")), image.grid, reference.grid)) >= 0.5:
        header = header_copying(image, reference)
        return f"{told}{lost:.0%} of it lies outside that image. Check that it belongs to this patient. {header}"
    return f"{told}If the two are aligned in space, set imaging.resample_mask: true. {_OTHER_SEQUENCE}"


def onto(
    image: Image, reference: Image, tolerance_mm: float, resample: bool | None = None, *, configurable: bool = True
) -> Image:
    """The image on the reference's grid. ``resample`` is None for an image, which is never interpolated."""
    _require_orientation(image, reference, turn := lossless_match(image.grid, reference.grid, tolerance_mm))
    if turn:
        if turn.needed:
            note(f"{image.path}: its axes were reordered to match {reference.path.name}. No values were changed.")
        return replace(image, grid=reference.grid, voxels=lambda: np.asfortranarray(turn.of_voxels(image.voxels())))
    if resample:
        note(
            f"{image.path}: the mask was resampled onto the voxel grid of {reference.path.name}, by nearest-neighbour "
            "interpolation."
        )
        return replace(
            image,
            grid=reference.grid,
            voxels=lambda: np.asfortranarray(resample_labels(image.voxels(), image.grid, reference.grid)),
        )
    raise InputError(
        f"{image.path}: the image is on a different voxel grid ({image.grid}) from {reference.path} "
        f"({reference.grid}). " + _advice(image, reference, resample, configurable).strip()
    )
