"""Opens one subject's images and mask on a common grid, as both the check and the imaging job do."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from radiosel.arrays import Array
from radiosel.io.images import Image, onto, open_channels, open_image, open_mask
from radiosel.io.images.grids import Grid
from radiosel.io.images.image import Mask
from radiosel.io.tables import fold
from radiosel.messages import InputError, Problems, about, examples, located, note
from radiosel.reasons import Cause, Reason
from radiosel.study import copies, plausibility
from radiosel.study.regions import Regions, filed_regions, labelled_regions
from radiosel.study.sample_sheet import BRAIN_MASK, MASK, Scans, is_mask, region_titles
from radiosel.study.vocabulary import region_named, sequence_meant


@dataclass(frozen=True)
class OpenScans:
    images: dict[str, Image]  # by sequence, and brain_mask
    regions: dict[str, Array]  # each region's voxels, counted in Fortran order
    homes: dict[str, tuple[str, ...]]  # the regions that each named segment went to
    grid: Grid

    def tumour(self, imaging: Mapping[str, Any]) -> plausibility.Tumour:
        brain_mask = self.images[BRAIN_MASK].voxels() if BRAIN_MASK in self.images else None
        of_brain = imaging["normalization"] == "white_stripe"
        return plausibility.Tumour(self.regions, self.grid, brain_mask, of_brain, next(iter(self.images)))


def _channel(channels: Mapping[str, Image], sequence: str, path: str) -> Image:
    if "" in channels:
        return channels[""]
    fitting = [name for name in channels if fold(name) == fold(sequence)]
    fitting = fitting or [name for name in channels if sequence_meant(name) == sequence_meant(sequence)]
    if len(fitting) != 1:
        raise InputError(
            f"{path}: holds the volumes {', '.join(channels)}, and none is {sequence}. Name the sequence as one of "
            "them, in the sample sheet and in imaging.sequences."
        )
    return channels[fitting[0]]


def _region_roles(files: Mapping[str, str], imaging: Mapping[str, Any]) -> dict[str, str]:
    """The region of each column that holds one region's file."""
    titles, names = region_titles(files), [region["name"] for region in imaging["regions"]]
    found = {role: region_named(title, titles.values(), names) for role, title in titles.items()}
    return {role: region for role, region in found.items() if region}


def open_scans(files: Mapping[str, str], imaging: Mapping[str, Any]) -> OpenScans:
    problems, regions, filed = Problems(), Regions({}), _region_roles(files, imaging)
    images, masks, channels = dict[str, Image](), dict[str, Mask](), dict[str, dict[str, Image]]()
    for role, path in files.items():
        with problems.catch():
            if role == MASK or role in filed:
                masks[role] = open_mask(Path(path))
            elif role == BRAIN_MASK:
                images[role] = open_image(Path(path))
            elif not is_mask(role):
                channels[path] = channels.get(path) or open_channels(Path(path))
                images[role] = _channel(channels[path], role, path)
    # Where no image could be opened, the mask's own faults are still to be named.
    if not (reference := next(iter([*images.values(), *(mask.layers[0] for mask in masks.values())]), None)):
        raise InputError(*problems.found)
    for role, image in images.items():
        with problems.catch():
            resample = imaging["resample_mask"] if role == BRAIN_MASK else None
            images[role] = onto(image, reference, imaging["tolerance_mm"], resample)
    with problems.catch():
        if MASK in masks:
            regions = labelled_regions(masks[MASK], reference, imaging)
        else:
            regions = filed_regions({filed[role]: mask for role, mask in masks.items()}, reference, imaging)
    problems.stop_if_any()
    return OpenScans(images, regions.places, regions.homes, reference.grid)


def unusable_regions(regions: Mapping[str, Array]) -> list[Reason]:
    causes = Cause.EMPTY_REGION, Cause.SINGLE_VOXEL
    return [Reason(causes[len(places)], (name,)) for name, places in regions.items() if len(places) < 2]


@dataclass(frozen=True)
class CheckedScans:
    unusable: dict[str, list[Reason]]  # what each subject lacks
    volumes: dict[str, list[float]]  # of each region in millilitres, where it is not empty


def _require_region_columns(sheet: Sequence[Scans], imaging: Mapping[str, Any]) -> None:
    columns = {role: path for scans in sheet for role, path in scans.files.items()}
    if titles := region_titles(columns):
        found = _region_roles(columns, imaging)
        counts = Counter(found.values())
        if odd := [region["name"] for region in imaging["regions"] if counts[region["name"]] != 1]:
            raise InputError(
                f"{imaging['samples']}: has no column mask, and not one column each for the regions {examples(odd)}; "
                f"it has {examples(titles.values(), 8)}. Name the column of label masks mask, or else give each of "
                "imaging.regions a column of its name."
            )
        if unused := [title for role, title in titles.items() if role not in found]:
            note(f"{imaging['samples']}: the columns {', '.join(unused)} are not used.")


def _review_voxels(scans: Scans, opened: OpenScans, imaging: Mapping[str, Any]) -> dict[str, str | None]:
    """Reads the images that are quick to read, and returns their prints. The subject's job reviews them all."""
    images = {name: image for name, image in opened.images.items() if name != BRAIN_MASK and image.quick}
    if not images:
        return {}
    mask = next(path for role, path in scans.files.items() if is_mask(role))
    prints, tumour = {}, opened.tumour(imaging)
    for name, image in images.items():
        prints[name] = copies.voxel_print(volume := image.voxels(), opened.grid)
        with located(mask), about(f"{scans.subject} ({mask})"):
            tumour.review(volume, name)
    return prints


def check_scans(
    sheet: Sequence[Scans], imaging: Mapping[str, Any], partial: bool, problems: Problems, voxels: bool = True
) -> CheckedScans:
    """With ``partial``, a subject who lacks a sequence is opened too. A run leaves the ``voxels`` to later jobs."""
    _require_region_columns(sheet, imaging)
    checked = CheckedScans({}, {region["name"]: [] for region in imaging["regions"]})
    prints, unread, homes, outside = dict[copies.Owner, str | None](), {}, {}, {}
    undivided = []
    for scans in sheet:
        reasons = checked.unusable[scans.subject] = [Reason(Cause.NO_FILE, (role,)) for role in scans.lacking]
        if scans.has_imaging if partial else not reasons:
            with problems.catch():
                opened = open_scans(scans.files, imaging)
                reasons += unusable_regions(opened.regions)
                voxel = abs(float(np.linalg.det(opened.grid.affine))) / 1000
                for name, places in opened.regions.items():
                    checked.volumes[name] += [voxel * len(places)] if len(places) else []
                homes[scans.files.get(MASK, "")] = opened.homes
                outside[scans.subject] = plausibility.core_is_outside(opened.regions, opened.grid)
                undivided += [scans.subject] * (MASK in scans.files and plausibility.is_all_core(opened.regions))
                if not voxels:
                    continue
                own = _review_voxels(scans, opened, imaging)
                prints |= {(scans.subject, name): each for name, each in own.items()}
                shared = Counter(scans.files.values())  # the volumes of one file would be kept in memory
                for name in (name for name in opened.images if name not in (*own, BRAIN_MASK)):
                    if shared[scans.files[name]] == 1:
                        unread[scans.subject, name] = opened.images[name]
    with problems.catch():
        plausibility.require_one_meaning(homes)
    with problems.catch():
        copies.warn_of_copies(prints | copies.prints_of_alike(unread))
    copies.warn_of_visits(list(outside))
    copies.warn_of_shared_masks(sheet)
    plausibility.warn_of_swapped(outside)
    plausibility.warn_of_undivided(undivided)
    return checked
