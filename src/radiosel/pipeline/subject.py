"""Normalizes one subject's images, and keeps the tumour's intensities and the pictures for quality control."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from radiosel.arrays import Array
from radiosel.imaging import slices
from radiosel.imaging.density import Sample
from radiosel.imaging.foreground import foreground
from radiosel.imaging.levels import Tally
from radiosel.imaging.quality import stripe_flags
from radiosel.imaging.stripe import find_stripe, histogram
from radiosel.io.images.grids import Grid, Reorientation
from radiosel.messages import about, collect, collected, located, note
from radiosel.records.scans import Group, Intensities, Normalization, ScanSummary
from radiosel.study.copies import voxel_print
from radiosel.study.sample_sheet import is_mask
from radiosel.study.scans import open_scans

_PROFILE_BINS = 100
Window = tuple[float, float]  # the intensities that are drawn black and white


@dataclass(frozen=True)
class _Slice:
    """The axial one through most of the tumour."""

    grid: Grid
    upright: Reorientation
    index: int

    @classmethod
    def through(cls, grid: Grid, regions: Mapping[str, Array]) -> "_Slice":
        upright = Reorientation.towards(grid, np.eye(4))
        return cls(
            grid, upright, slices.busiest_slice(grid.shape, np.concatenate(list(regions.values())), upright.axes[2])
        )

    def of(self, volume: Array) -> Array:
        return slices.radiological(self.upright.of_voxels(slices.plane(volume, self.upright.axes[2], self.index)))

    def of_regions(self, regions: Mapping[str, Array]) -> Array:
        labels = np.zeros(np.prod(self.grid.shape), np.uint8)
        for number, places in enumerate(regions.values(), 1):
            labels[places] = number
        return self.of(labels.reshape(self.grid.shape, order="F"))

    @property
    def aspect(self) -> float:
        width, height, _ = self.upright.of_grid(self.grid).spacing
        return float(height / width)


def _by_white_stripe(
    volume: Array, brain_mask: Array | None, sequence: Mapping[str, str]
) -> tuple[Normalization, Window]:
    brain = foreground(volume, brain_mask)
    stripe = find_stripe(brain, sequence["peak"])
    low, high = min(brain.values[0], brain.quantiles(0.01)[0] / 2), max(brain.quantiles(0.998)[0], stripe._upper)
    profile = np.interp(np.linspace(low, high, _PROFILE_BINS), *histogram(brain), left=0, right=0)
    ends = [(end - low) / (high - low) for end in (stripe._lower, stripe._upper)]
    heights = np.round(100 * profile / profile.max()).tolist()
    return Normalization(
        sequence["name"], stripe.mode, stripe.mu, stripe.sigma, stripe_flags(brain, stripe), heights, ends
    ), (low, high)


def _as_it_is(view: Array, sequence: Mapping[str, str]) -> tuple[Normalization, Window]:
    low, high = np.quantile(np.nan_to_num(view, posinf=0, neginf=0), [0.005, 0.998])
    return Normalization(sequence["name"], None, 0.0, 1.0, [], [], []), (low, high)


def _measure(voxels: Array, image: Normalization, region: str) -> tuple[Group, Sample | None]:
    tally = Tally.of(voxels)
    tally = tally.where(np.isfinite(tally.values))
    if tally.size < len(voxels):
        note(f"{len(voxels) - tally.size} voxels of {region} are not finite, and were left out.")
    group = Group(image.sequence, region, tally.size, len(tally.values) > 1)
    return group, Sample.of(tally).normalized(image.mu, image.sigma) if group.varies else None


def measure_subject(subject: str, imaging: Mapping[str, Any], files: Mapping[str, str]) -> Intensities:
    """Its summary holds the messages so far, so call it within a ``collect`` of its own."""
    with collect():  # the check has reported these repairs
        scans = open_scans(files, imaging)
    tumour = scans.tumour(imaging)
    shown = _Slice.through(scans.grid, scans.regions)
    images, groups, samples, pictures = [], [], dict[str, Sample](), []
    regions, prints = shown.of_regions(scans.regions), dict[str, str | None]()
    for sequence in imaging["sequences"]:
        if sequence["name"] not in files:
            pictures.append(np.zeros_like(regions))
            continue
        view = shown.of(volume := scans.images[sequence["name"]].voxels())
        prints[sequence["name"]] = voxel_print(volume, scans.grid)
        with located(next(path for role, path in files.items() if is_mask(role))), about(subject):
            tumour.review(volume, sequence["name"])
        with located(files[sequence["name"]]), about(f"{subject} {sequence['name']}"):
            if tumour.of_brain:
                image, window = _by_white_stripe(volume, tumour.brain_mask, sequence)
            else:
                image, window = _as_it_is(view, sequence)
            for region, places in scans.regions.items():
                group, sample = _measure(volume.ravel(order="F")[places], image, region)
                groups.append(group)
                samples |= {group.name: sample} if sample else {}
        images.append(image)
        pictures.append(slices.grey(view, *window))
    layers = slices.crop(np.array([*pictures, regions]))
    return Intensities(ScanSummary(images, groups, shown.aspect, prints, collected()), samples, layers)
