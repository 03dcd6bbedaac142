"""Finds the brain in an image of the head with deepbet (Fisch et al. 2024), which needs PyTorch and so is optional."""

import sys
import tempfile
from collections.abc import Iterable
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from radiosel.arrays import Array
from radiosel.io.images import Image
from radiosel.messages import InputError
from radiosel.study.vocabulary import sequence_meant

_OWN_MASK = (
    "provide a brain mask from another tool, such as HD-BET or SynthStrip, in the sample sheet's brain_mask column"
)
_BRAIN_ML = 300, 2500  # from a newborn's, or a slab of an adult's, to more than any


def require_deepbet() -> None:
    if not find_spec("deepbet"):
        raise InputError(
            "imaging.brain_extraction is deepbet, which is not installed. Install it, with PyTorch, by `pip install "
            "'radiosel[brain]'` (in a clone, `pip install '.[brain]'`), or let Snakemake do so with `radiosel run "
            f"--software-deployment-method conda`. Otherwise, {_OWN_MASK}."
        )


def sequence_to_strip(sequences: Iterable[str]) -> str:
    """deepbet was trained on T1-weighted images."""
    return min(sequences, key=lambda name: {"T1": 0, "T1Gd": 1}.get(sequence_meant(name), 2))


def extract_brain(image: Image) -> Array:
    """The brain's mask, on the image's grid."""
    require_deepbet()
    import nibabel
    from deepbet import run_bet

    if torch := sys.modules.get("torch"):
        torch.set_num_threads(1)  # so that the mask does not depend on the machine's cores
    with tempfile.TemporaryDirectory() as folder:
        head, mask = f"{folder}/head.nii", f"{folder}/brain.nii"
        nibabel.save(nibabel.Nifti1Image(image.voxels().astype(np.float32), image.grid.affine), head)
        try:
            run_bet([head], mask_paths=[mask], no_gpu=True, skip_broken=False)
        except (AssertionError, ValueError) as error:  # its ways to say that it found nothing
            raise InputError(
                f"{image.path}: deepbet found no brain ({error}). If this is an image of the head, {_OWN_MASK}."
            ) from None
        brain = np.asanyarray(nibabel.Nifti1Image.from_bytes(Path(mask).read_bytes()).dataobj) > 0
    millilitres = np.count_nonzero(brain) * abs(np.linalg.det(image.grid.affine)) / 1000
    if not _BRAIN_ML[0] < millilitres < _BRAIN_ML[1]:
        raise InputError(
            f"{image.path}: deepbet found a brain of {millilitres:,.0f} ml, which is not plausible. If this is an "
            f"image of the head, {_OWN_MASK}."
        )
    return brain.astype(np.uint8)
