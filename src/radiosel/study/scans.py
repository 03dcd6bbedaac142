"""Opens one subject's images and mask on a common grid, as both the check and the imaging job do."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from radiosel.arrays import Array
from radiosel.io.images import Image, onto, open_image, read_labels, require_claimed
from radiosel.messages import Problems
from radiosel.reasons import Cause, Reason
from radiosel.study.sample_sheet import Scans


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


@dataclass(frozen=True)
class CheckedScans:
    unusable: dict[str, list[Reason]]  # what each subject lacks
    volumes: dict[str, list[float]]  # of each region in millilitres, where it is not empty


def check_scans(sheet: Sequence[Scans], imaging: Mapping[str, Any], partial: bool, problems: Problems) -> CheckedScans:
    """With ``partial``, a subject who lacks a sequence is opened too."""
    checked = CheckedScans({}, {region["name"]: [] for region in imaging["regions"]})
    for scans in sheet:
        reasons = checked.unusable[scans.subject] = [Reason(Cause.NO_FILE, (role,)) for role in scans.lacking]
        if scans.has_imaging if partial else not reasons:
            with problems.catch():
                opened = open_scans(scans.files, imaging)
                reasons += unusable_regions(opened.regions)
                voxel = abs(float(np.linalg.det(opened.images["mask"].grid.affine))) / 1000
                for name, places in opened.regions.items():
                    checked.volumes[name] += [voxel * len(places)] if len(places) else []
    return checked
