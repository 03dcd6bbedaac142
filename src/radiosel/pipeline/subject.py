"""Normalizes one subject's images, and keeps the tumour's intensities and the pictures for quality control."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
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
from radiosel.messages import about, collected, located, note
from radiosel.records.scans import Extracted, Group, Intensities, Normalization, ScanSummary
from radiosel.study.placement import Registrations
from radiosel.study.preparation import Preparation
from radiosel.study.sample_sheet import is_mask
from radiosel.study.scans import OpenScans, open_quietly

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


def _with_brain(scans: OpenScans, found: Extracted | None) -> OpenScans:
    if not found or not found.sequence:
        return scans
    image = scans.images[found.sequence]
    return scans.with_brain(replace(image, voxels=lambda: found.mask(image.grid.shape)), found.sequence)


def measure_subject(
    subject: str,
    imaging: Mapping[str, Any],
    files: Mapping[str, str],
    registrations: Registrations | None = None,
    extracted: Extracted | None = None,
) -> Intensities:
    """Its summary holds the messages so far, so call it within a ``collect`` of its own."""
    scans = _with_brain(open_quietly(files, imaging), extracted)
    mask = next(path for role, path in files.items() if is_mask(role))
    preparation = Preparation(subject, scans, imaging, registrations or {}, mask)
    tumour, shown = preparation.tumour, _Slice.through(scans.grid, scans.regions)
    sequences = {sequence["name"]: sequence for sequence in imaging["sequences"]}
    regions = shown.of_regions(scans.regions)
    images, groups, samples = dict[str, Normalization](), dict[str, list[Group]](), dict[str, Sample]()
    pictures = dict.fromkeys(sequences, np.zeros_like(regions))
    for each in preparation:
        name, view = each.sequence, shown.of(each.shown)
        with located(files[name]), about(f"{subject} {name}"):
            if tumour.of_brain and not each.failed:
                image, window = _by_white_stripe(each.volume, each.brain, sequences[name])
            else:
                image, window = _as_it_is(view, sequences[name])
            for region, places in each.regions.items():
                group, sample = _measure(each.volume.ravel(order="F")[places], image, region)
                groups.setdefault(name, []).append(group)
                samples |= {group.name: sample} if sample else {}
        images |= {} if each.failed else {name: image}
        pictures[name] = slices.grey(view, *window)
    if tumour.brain_mask is not None:
        brain = shown.of(tumour.brain_mask) > 0
    else:
        brain = slices.silhouette(pictures[scans.reference]) & tumour.of_brain
    summary = ScanSummary(
        [images[name] for name in sequences if name in images],
        [group for name in sequences for group in groups.get(name, ())],
        shown.aspect,
        preparation.prints,
        scans.volumes,
        scans.reference,
        extracted.sequence if extracted else "",
        sorted(preparation.motions, key=lambda motion: list(sequences).index(motion.sequence)),
        preparation.findings(),
        collected(),
    )
    focus = None if tumour.brain_mask is None else brain | (regions > 0)  # as noisy air fills the rest
    return Intensities(summary, samples, slices.crop(np.array([*pictures.values(), brain, regions], np.uint8), focus))
