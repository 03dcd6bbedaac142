"""Opens one subject's images and mask on a common grid, as both the check and the imaging job do."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from radiosel.arrays import Array
from radiosel.io.images import Image, onto, open_image, read_labels, require_claimed
from radiosel.messages import Problems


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


def region_problem(region: str, voxels: int) -> str:
    """Why a region of this size cannot be used, if it cannot."""
    return {0: f"region {region} is empty", 1: f"region {region} is a single voxel"}.get(voxels, "")
