"""Which sequence a mask was drawn on, where each sequence has a grid of its own."""

from collections.abc import Mapping
from typing import Any

from radiosel.io.images import Image
from radiosel.io.images.grids import is_crop, lossless_match
from radiosel.messages import InputError, warn


def sequences_under(mask: Image, images: Mapping[str, Image], tolerance_mm: float) -> list[str]:
    """Those on the mask's grid; failing that, those of whose grid it is a part."""
    same = [name for name, image in images.items() if lossless_match(mask.grid, image.grid, tolerance_mm)]
    return same or [name for name, image in images.items() if is_crop(mask.grid, image.grid)]


def reference_for(mask: Image, images: Mapping[str, Image], imaging: Mapping[str, Any]) -> str:
    fitting, wanted = sequences_under(mask, images, imaging["tolerance_mm"]), imaging.get("reference")
    if wanted in images:
        if fitting and wanted not in fitting:
            raise InputError(
                f"{mask.path}: the mask is on the voxel grid of {' and '.join(fitting)}, but imaging.reference says "
                f"that it was drawn on {wanted}. Correct that key, or remove it so that each mask is paired with the "
                "sequence whose grid it shares."
            )
        return str(wanted)
    if wanted and fitting:
        warn(
            f"{mask.path}: the mask was drawn on {wanted}, which this patient does not have, so it was placed on "
            f"{fitting[0]} using only its header. Check its outline in the report."
        )
    elif not fitting and any(image.grid.displacement(next(iter(images.values())).grid) for image in images.values()):
        raise InputError(
            f"{mask.path}: the mask's voxel grid ({mask.grid}) matches none of this patient's sequences. If it does "
            "belong to this patient, set imaging.reference to the sequence that it was drawn on, and set "
            "imaging.resample_mask: true."
        )
    return next(iter(fitting or images))
