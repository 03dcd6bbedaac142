"""Opens one subject's images and mask on a common grid, as both the check and the imaging job do."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from radiosel.arrays import Array
from radiosel.io.images import Image, onto, open_image, read_labels, require_claimed
from radiosel.messages import Problems
from radiosel.reasons import Cause, Reason


@dataclass(frozen=True)
class OpenScans:
    images: dict[str, Image]  # by column of the sample sheet
    regions: dict[str, Array]  # each region's voxels, counted in Fortran order


def open_scans(files: Mapping[str, str], imaging: Mapping[str, Any]) -> OpenScans:
    problems, images, regions = Problems(), {}, {}
    for role, path in files.items():
        with problems.catch():
            images[role] = open_image(Path(path))
    reference = next(iter(images.values()), None)
    for role, image in images.items():
        with problems.catch():
            resample = imaging["resample_mask"] if role in ("mask", "brain_mask") else None
            images[role] = onto(image, reference or image, imaging["tolerance_mm"], resample)
    if "mask" in images:
        with problems.catch():
            places, labels = read_labels(images["mask"])
            claimed = {label for region in imaging["regions"] for label in region["labels"]}
            require_claimed(labels, claimed | set(imaging["ignore_labels"]), images["mask"].path)
            regions = {region["name"]: places[np.isin(labels, region["labels"])] for region in imaging["regions"]}
    problems.stop_if_any()
    return OpenScans(images, regions)


def unusable_regions(regions: Mapping[str, Array]) -> list[Reason]:
    causes = Cause.EMPTY_REGION, Cause.SINGLE_VOXEL
    return [Reason(causes[len(places)], (name,)) for name, places in regions.items() if len(places) < 2]
