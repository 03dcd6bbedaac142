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
                f"{mask.path}: lies on the grid of {' and '.join(fitting)}, but imaging.reference says that it was "
                f"drawn on {wanted}. Correct that key, or remove it, so that each mask goes with its own grid."
            )
        return str(wanted)
    if wanted and fitting:
        warn(
            f"{mask.path}: was drawn on {wanted}, which this subject lacks, so it was placed on {fitting[0]} by its "
            "header alone. Check its outline in the report."
        )
    elif not fitting and any(image.grid.displacement(next(iter(images.values())).grid) for image in images.values()):
        raise InputError(
            f"{mask.path}: lies on the grid of none of this subject's sequences ({mask.grid}). If it is this "
            "subject's, name the sequence that it was drawn on in imaging.reference, and set "
            "imaging.resample_mask: true."
        )
    return next(iter(fitting or images))
