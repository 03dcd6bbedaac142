"""The gate for images: every volume and mask is opened here, and brought onto its subject's grid."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from radiosel.arrays import Array
from radiosel.io.images.grids import Grid, lossless_match, resample_labels
from radiosel.io.images.nifti import open_nifti
from radiosel.messages import InputError, examples, note

TOLERANCE_MM = 0.05
_ROUNDING = 0.05
_MOST_LABELS = 255


@dataclass(frozen=True)
class Image:
    """A checked header; the voxels are read on request."""

    path: Path
    grid: Grid
    voxels: Callable[[], Array]


def open_image(path: Path) -> Image:
    if not path.exists():
        raise InputError(f"{path}: does not exist. Correct the path; in a sample sheet it is relative to the sheet.")
    if path.name.lower().endswith((".nii", ".nii.gz")):
        nifti = open_nifti(path)
        nifti.require_whole()
        image = Image(path, nifti.grid, nifti.voxels)
    else:
        from radiosel.io.images.itk import read_itk

        grid, voxels = read_itk(path)
        image = Image(path, grid, lambda: voxels)
    if not np.isfinite(image.grid.affine).all() or not np.linalg.det(image.grid.affine):
        raise InputError(f"{path}: its header gives the voxels no size or position. Export it again.")
    return image


def onto(image: Image, reference: Image, tolerance_mm: float, resample: bool | None = None) -> Image:
    """The image on the reference's grid. ``resample`` is None for an image, which is never interpolated."""
    if turn := lossless_match(image.grid, reference.grid, tolerance_mm):
        if turn.needed:
            note(f"{image.path}: its axes were reordered to match {reference.path.name}, without loss.")
        return Image(image.path, reference.grid, lambda: np.asfortranarray(turn.of_voxels(image.voxels())))
    if resample:
        note(f"{image.path}: was resampled onto the grid of {reference.path.name}, by nearest neighbour.")
        return Image(
            image.path,
            reference.grid,
            lambda: np.asfortranarray(resample_labels(image.voxels(), image.grid, reference.grid)),
        )
    mend = "Co-register the sequences first."
    if resample is not None:
        mend = "If the two are aligned in space, set imaging.resample_mask: true."
    raise InputError(
        f"{image.path}: lies on another grid ({image.grid}) than {reference.path} ({reference.grid}). {mend}"
    )


def read_labels(mask: Image) -> tuple[Array, Array]:
    """The labelled voxels' positions in Fortran order, and their whole-number labels."""
    voxels = mask.voxels().ravel(order="F")
    places = np.flatnonzero(voxels != 0)
    labels = voxels[places]
    if labels.dtype.kind == "f":
        stored = np.nan_to_num(labels)
        labels = np.round(stored)
        if abs(stored - labels).max(initial=0) > _ROUNDING:
            raise InputError(
                f"{mask.path}: holds fractional values such as {stored[abs(stored - labels).argmax()]:.3g}, so it is "
                "not a label mask. Threshold it, or resample it by nearest neighbour."
            )
        if (stored != labels).any():
            note(f"{mask.path}: its labels were rounded to whole numbers.")
        places, labels = places[labels != 0], labels[labels != 0]
    if labels.dtype != np.uint8 and (distinct := len(np.unique(labels))) > _MOST_LABELS:
        raise InputError(f"{mask.path}: holds {distinct:,} different values. Is an image given as the mask?")
    return places, labels.astype(np.int64)


def require_claimed(labels: Array, claimed: Collection[int], path: Path) -> None:
    found = np.unique(labels[np.append(True, np.diff(labels) != 0)[: len(labels)]]).tolist()  # runs are long
    if stray := [label for label in found if label not in claimed]:
        hint = ""
        if len(stray) > 20:
            hint = " Is an image given as the mask?"
        elif (stray, True) in (([3], 4 in claimed), ([4], 3 in claimed)):
            hint = " Enhancing tumour is 4 in TCGA and BraTS up to 2021, and 3 in BraTS from 2023."
        raise InputError(
            f"{path}: holds the labels {examples(found, 8)}, and no region claims {examples(stray, 8)}.{hint} Add "
            "each to a region's labels, or to imaging.ignore_labels."
        )
