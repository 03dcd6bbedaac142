"""Reads the voxels of each tumour region: from a label mask, from named segments, or from a file a region."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np

from radiosel.arrays import Array
from radiosel.io.images import Image, onto, read_labels, require_known_labels
from radiosel.io.images.grids import is_crop, lossless_match, share_outside
from radiosel.io.images.image import Mask, Segment
from radiosel.messages import InputError, examples, warn
from radiosel.study.vocabulary import is_default_name, region_meant, region_named

Imaging = Mapping[str, Any]
_LOST_WARNS, _LOST_STOPS = 0.02, 0.25
_THINNED_WARNS = 0.5


@dataclass(frozen=True)
class Regions:
    places: dict[str, Array]  # each region's voxels, counted in Fortran order
    homes: dict[str, tuple[str, ...]] = field(default_factory=dict)  # the regions that each named segment went to


def _review_resampling(own: Image, reference: Image, kept: int) -> None:
    places = read_labels(own)[0]
    outside = share_outside(places, own.grid, reference.grid)
    found = f"{own.path}: {outside:.0%} of the tumour lies outside {reference.path}, and is lost in resampling."
    fix = "Check that the mask and the image are aligned in space, and that the image covers the tumour."
    if outside >= _LOST_STOPS:
        raise InputError(f"{found} {fix} If it does not, empty the mask's cell in the sample sheet.")
    if outside >= _LOST_WARNS:
        warn(f"{found} {fix}")
    elif len(places):
        lost = 1 - kept * abs(np.linalg.det(reference.grid.affine) / np.linalg.det(own.grid.affine)) / len(places)
        if lost >= _THINNED_WARNS:
            warn(
                f"{own.path}: {lost:.0%} of the tumour falls between the voxels of {reference.path}, and is lost in "
                "resampling."
            )


def _labels_on(layer: Image, reference: Image, imaging: Imaging, named: bool) -> tuple[Array, Array]:
    # Slicer saves only the box around its segments, which fits back without loss.
    resample = imaging["resample_mask"] or (named and is_crop(layer.grid, reference.grid))
    layer = replace(layer, voxels=cache(layer.voxels))
    places, labels = read_labels(onto(layer, reference, imaging["tolerance_mm"], resample))
    if not lossless_match(layer.grid, reference.grid, imaging["tolerance_mm"]):
        _review_resampling(layer, reference, len(places))
    return places, labels


def numbers_of(segments: Sequence[Segment]) -> list[int]:
    """Their own labels. Where layers repeat those, their places in the list, as in Slicer's export."""
    values = [segment.value for segment in segments]
    return values if len(set(values)) == len(values) else list(range(1, len(values) + 1))


def _holding(label: int, imaging: Imaging) -> tuple[str, ...]:
    return tuple(region["name"] for region in imaging["regions"] if label in region["labels"])


def _labels_by_name(segments: Sequence[Segment], imaging: Imaging, path: Path) -> list[int]:
    """The config's label for each segment: that of the region of its name, or else its own."""
    names, own = [segment.name for segment in segments], numbers_of(segments)
    claims = {region["name"]: region["labels"] for region in imaging["regions"]}
    regions = [None if is_default_name(name) else region_named(name, names, list(claims)) for name in names]
    labels = [
        label
        if region is None or label in claims[region]
        else min(claims[region], key=lambda n: len(_holding(n, imaging)))
        for region, label in zip(regions, own, strict=True)
    ]
    if labels == own:
        return labels
    listed = ", ".join(f"{name} ({label})" for name, label in zip(names, own, strict=True))
    # Once the numbers are known to differ from the config's, they cannot place a segment that has no region's name.
    if unplaced := [
        n for n, r, label in zip(names, regions, labels, strict=True) if not r and _holding(label, imaging)
    ]:
        raise InputError(
            f"{path}: the segments are numbered {listed}, which differs from imaging.regions, and no region is named "
            f"{examples(unplaced)}. Add a region with that name and a label of its own, or remove the segment."
        )
    warn(
        f"{path}: the segments are numbered {listed}, which differs from imaging.regions. They were matched to the "
        "regions by name."
    )
    return labels


def _warn_of_overlap(places: Mapping[str, Array], imaging: Imaging, path: Path) -> None:
    for one, other in combinations(imaging["regions"], 2):
        shared = len(np.intersect1d(places[one["name"]], places[other["name"]], assume_unique=True))
        if shared and not set(one["labels"]) & set(other["labels"]):
            warn(
                f"{path}: {one['name']} and {other['name']} share {shared:,} voxels, which were counted in both "
                "regions."
            )


def _warn_of_cavity(labels: Array, imaging: Imaging, path: Path) -> None:
    for region in imaging["regions"]:
        if set(region["labels"]) == {3, 4} and region_meant(region["name"]) == "ET" and 3 in labels and 4 in labels:
            warn(
                f"{path}: the mask contains both labels 3 and 4, and only one of them can be enhancing tumour. In "
                f"BraTS 2024, label 4 is the resection cavity. If that applies, move it from {region['name']} to "
                "imaging.ignore_labels."
            )


def labelled_regions(mask: Mask, reference: Image, imaging: Imaging) -> Regions:
    path, parts = mask.layers[0].path, []
    meant = _labels_by_name(mask.segments, imaging, path)
    for index, layer in enumerate(mask.layers):
        places, stored = _labels_on(layer, reference, imaging, bool(mask.segments))
        labels = stored.copy()
        for segment, label in zip(mask.segments, meant, strict=True):
            if segment.layer == index:
                labels[stored == segment.value] = label
        parts.append((places, labels))
    places, labels = (np.concatenate(part) for part in zip(*parts, strict=True))
    claimed = {label for region in imaging["regions"] for label in region["labels"]}
    require_known_labels(labels, claimed | set(imaging["ignore_labels"]), path)
    regions = {region["name"]: places[np.isin(labels, region["labels"], kind="sort")] for region in imaging["regions"]}
    if len(mask.layers) > 1:
        regions = {name: np.unique(own) for name, own in regions.items()}
        _warn_of_overlap(regions, imaging, path)
    if not mask.segments:
        _warn_of_cavity(labels, imaging, path)
    names = [segment.name for segment in mask.segments]
    homes = {
        region_meant(name, names): _holding(label, imaging)
        for name, label in zip(names, meant, strict=True)
        if not is_default_name(name)
    }
    return Regions(regions, homes)


def regions_from_files(masks: Mapping[str, Mask], reference: Image, imaging: Imaging) -> Regions:
    """``masks`` by the name of their region. A region without a file is empty."""
    regions = {region["name"]: np.empty(0, np.intp) for region in imaging["regions"]}
    for name, mask in masks.items():
        regions[name], labels = _labels_on(mask.layers[0], reference, imaging, bool(mask.segments))
        if len(mask.layers) > 1 or len(np.unique(labels)) > 1:
            raise InputError(
                f"{mask.layers[0].path}: the file contains several labels, but is listed as the mask of the single "
                f"region {name}. Provide a file with one label, or replace the regions' columns in the sample sheet "
                "with one column named mask that lists every patient's label mask."
            )
    if masks:
        _warn_of_overlap(regions, imaging, next(iter(masks.values())).layers[0].path)
    return Regions(regions)
