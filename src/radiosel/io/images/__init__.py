"""Reads any image: every volume and mask is opened here, and brought onto its subject's grid."""

from collections.abc import Collection
from functools import cache, partial
from pathlib import Path

import numpy as np

from radiosel.arrays import Array
from radiosel.io.images.image import MGH_ENDINGS, NIFTI_ENDINGS, Image, Mask
from radiosel.io.images.manifest import channel_names, label_names, manifest_of
from radiosel.io.images.matching import onto
from radiosel.io.images.mgh import open_mgh
from radiosel.io.images.nifti import open_nifti
from radiosel.io.images.outlines import refuse_outlines
from radiosel.messages import InputError, examples, note

__all__ = [
    "TOLERANCE_MM",
    "Image",
    "onto",
    "open_channels",
    "open_image",
    "open_mask",
    "read_labels",
    "require_known_labels",
]
TOLERANCE_MM = 0.05
_ROUNDING = 0.05
_MOST_LABELS = 255
_QUICK_BYTES = 2**28


def _open(path: Path, *, layered: bool = False, volumes: int = 1) -> Mask:
    if not path.exists():
        raise InputError(
            f"{path}: the file does not exist. Correct the path; paths in a sample sheet are relative to the sheet's "
            "folder."
        )
    name = path.name.lower()
    if (nifti := name.endswith(NIFTI_ENDINGS)) or name.endswith(MGH_ENDINGS):
        packed = open_nifti(path, volumes) if nifti else open_mgh(path)
        packed.require_whole()
        content = cache(packed.content) if packed.volumes > 1 else packed.content
        quick = nifti and packed.size <= _QUICK_BYTES

        def volume(index: int) -> Array:
            return packed.volume(content(), index)

        layers = [Image(path, packed.grid, partial(volume, n), packed.oriented, quick) for n in range(packed.volumes)]
        opened = Mask(layers, [])
    else:
        refuse_outlines(path)
        from radiosel.io.images.itk import open_itk

        opened = open_itk(path, layered)
    affine = opened.layers[0].grid.affine
    if not np.isfinite(affine).all() or not np.linalg.det(affine):
        raise InputError(f"{path}: its header gives the voxels no size or position. Export it again.")
    return opened


def open_image(path: Path) -> Image:
    return _open(path).layers[0]


def open_channels(path: Path) -> dict[str, Image]:
    """The volumes of a 4-D image, by the names that its dataset.json gives them. A single volume has the name ""."""
    names = channel_names(path)
    layers = _open(path, volumes=max(len(names), 1)).layers
    if len(layers) == 1:
        return {"": layers[0]}
    if sorted(names) != list(range(len(layers))) or len(set(names.values())) < len(layers):
        raise InputError(
            f"{manifest_of(path)}: the file does not give each volume of {path.name} its own name, numbered from 0. "
            "Correct its list of channels."
        )
    return {names[index]: layer for index, layer in enumerate(layers)}


def open_mask(path: Path) -> Mask:
    mask = _open(path, layered=True)
    return Mask(mask.layers, mask.segments or label_names(path))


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
                f"{mask.path}: the image contains fractional values such as "
                f"{stored[abs(stored - labels).argmax()]:.3g}, so it is not a label mask. Threshold it, or resample "
                "the original by nearest-neighbour interpolation."
            )
        if not labels.any() and abs(stored).max(initial=0) > 1e-6:
            values = np.unique(abs(stored[stored != 0]))
            # The least label need not be 1, so the ranges of the integer types come first.
            divisors = (each for each in (255, 65535) if abs((whole := values * each) - whole.round()).max() < 1e-3)
            raise InputError(
                f"{mask.path}: the mask contains only values near zero, such as {values[0]:.2g}, as if its labels had "
                f"been divided by {next(divisors, 'some number')}. Multiply them back to whole numbers, and save it as "
                "integers."
            )
        if (stored != labels).any():
            note(f"{mask.path}: its labels were rounded to whole numbers.")
        places, labels = places[labels != 0], labels[labels != 0]
    if labels.dtype != np.uint8 and (distinct := len(np.unique(labels))) > _MOST_LABELS:
        raise InputError(
            f"{mask.path}: the mask contains {distinct:,} different values, which is too many for labels. Check that "
            "an image was not given as the mask."
        )
    return places, labels.astype(np.int64)


def require_known_labels(labels: Array, claimed: Collection[int], path: Path) -> None:
    found = np.unique(labels[np.append(True, np.diff(labels) != 0)[: len(labels)]]).tolist()  # runs are long
    if stray := [label for label in found if label not in claimed]:
        hint = ""
        if len(stray) > 20:
            hint = " Check that an image was not given as the mask."
        elif {3, 4} <= set(found) and stray in ([3], [4]):
            hint = " In BraTS 2024, enhancing tumour is 3, and 4 is the resection cavity."
        elif (stray, True) in (([3], 4 in claimed), ([4], 3 in claimed)):
            hint = " Enhancing tumour is 4 in TCGA and BraTS up to 2021, and 3 in BraTS from 2023."
        raise InputError(
            f"{path}: the mask contains the labels {examples(found, 8)}, but no region includes "
            f"{examples(stray, 8)}.{hint} Add each such label to a region in imaging.regions, or to "
            "imaging.ignore_labels."
        )
