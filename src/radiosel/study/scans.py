"""Opens one subject's images and mask on a common grid, as both the check and the imaging job do."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from radiosel.arrays import Array
from radiosel.imaging.artefacts import require_no_overflow
from radiosel.imaging.foreground import require_plain_background
from radiosel.imaging.probes import Probe
from radiosel.imaging.volumes import Volumes
from radiosel.io.images import Image, onto, open_channels, open_image, open_mask
from radiosel.io.images.grids import Grid, lossless_match
from radiosel.io.images.image import Mask
from radiosel.io.images.matching import require_own_orientation
from radiosel.io.tables import fold
from radiosel.messages import InputError, Problems, about, collect, examples, located, note
from radiosel.reasons import Cause, Reason
from radiosel.study import copies, plausibility
from radiosel.study.brain_extraction import require_deepbet
from radiosel.study.reference import reference_for, sequences_under
from radiosel.study.regions import Regions, labelled_regions, regions_from_files
from radiosel.study.sample_sheet import BRAIN_MASK, MASK, Scans, is_mask, needs_extraction, region_titles
from radiosel.study.scan_findings import Finding, warn_of_findings
from radiosel.study.scan_review import Review
from radiosel.study.vocabulary import region_named, sequence_meant


@dataclass(frozen=True)
class OpenScans:
    """Everything lies on ``grid``, but for the sequences that are still to be registered, and a brain mask on one."""

    images: dict[str, Image]  # by sequence, the reference first, and brain_mask
    regions: dict[str, Array]  # each region's voxels, counted in Fortran order
    homes: dict[str, tuple[str, ...]]  # the regions that each named segment went to
    grid: Grid
    volumes: Volumes
    brain_on: str  # the sequence that the brain mask goes with
    rivals: list[str]  # further sequences that the mask could have been drawn on, for all that its header says

    @property
    def sequences(self) -> list[str]:
        return [name for name in self.images if name != BRAIN_MASK]

    @property
    def reference(self) -> str:
        return self.sequences[0]

    def brain_mask(self) -> Array | None:
        return self.images[BRAIN_MASK].voxels() if BRAIN_MASK in self.images else None

    def with_brain(self, mask: Image, sequence: str) -> "OpenScans":
        return replace(self, images=self.images | {BRAIN_MASK: mask}, brain_on=sequence)

    def tumour(self, imaging: Mapping[str, Any], brain_mask: Array | None) -> plausibility.Tumour:
        """``brain_mask`` lies on the reference."""
        of_brain = imaging["normalization"] == "white_stripe"
        return plausibility.Tumour(self.regions, self.grid, brain_mask, of_brain, self.reference)


def _channel(channels: Mapping[str, Image], sequence: str, path: str) -> Image:
    if "" in channels:
        return channels[""]
    fitting = [name for name in channels if fold(name) == fold(sequence)]
    fitting = fitting or [name for name in channels if sequence_meant(name) == sequence_meant(sequence)]
    if len(fitting) != 1:
        raise InputError(
            f"{path}: the file contains the volumes {', '.join(channels)}, none of which is {sequence}. Use one of "
            "these names for the sequence, both in the sample sheet and in imaging.sequences."
        )
    return channels[fitting[0]]


def _region_roles(files: Mapping[str, str], imaging: Mapping[str, Any]) -> dict[str, str]:
    """The region of each column that holds one region's file."""
    titles, names = region_titles(files), [region["name"] for region in imaging["regions"]]
    found = {role: region_named(title, titles.values(), names) for role, title in titles.items()}
    return {role: region for role, region in found.items() if region}


def _open_files(
    files: Mapping[str, str], filed: Collection[str], problems: Problems
) -> tuple[dict[str, Image], dict[str, Mask]]:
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
    return images, masks


def _regions_on(
    reference: Image, masks: Mapping[str, Mask], filed: Mapping[str, str], imaging: Mapping[str, Any]
) -> Regions:
    if MASK in masks:
        return labelled_regions(masks[MASK], reference, imaging)
    return regions_from_files({filed[role]: mask for role, mask in masks.items()}, reference, imaging)


def open_scans(files: Mapping[str, str], imaging: Mapping[str, Any]) -> OpenScans:
    problems, filed, tolerance = Problems(), _region_roles(files, imaging), imaging["tolerance_mm"]
    images, masks = _open_files(files, filed, problems)
    layers, brain, rivals = [mask.layers[0] for mask in masks.values()], images.pop(BRAIN_MASK, None), []
    if imaging["register"]:
        problems.stop_if_any()  # the reference may be among the files that could not be opened
        if layers:
            first = reference_for(layers[0], images, imaging)
            images = {first: images[first]} | images
            if first != imaging.get("reference"):
                rivals = sequences_under(layers[0], images, tolerance)[1:]
    # Where no image could be opened, the mask's own faults are still to be named.
    if not (reference := next(iter([*images.values(), *filter(None, [brain]), *layers]), None)):
        raise InputError(*problems.found)
    for name, image in images.items():
        with problems.catch():
            if imaging["register"]:
                require_own_orientation(image, reference, tolerance)
            else:
                images[name] = onto(image, reference, tolerance)
    brain_on = next(iter(images), "")
    if brain:
        brain_on = next(iter(sequences_under(brain, images, tolerance)), brain_on)
        with problems.catch():
            images[BRAIN_MASK] = onto(brain, images.get(brain_on, reference), tolerance, imaging["resample_mask"])
    with problems.catch():
        regions = _regions_on(reference, masks, filed, imaging)
    problems.stop_if_any()
    volumes = Volumes.of(regions.places, reference.grid.affine)
    # Resampling would count whole voxels of the image, and not the mask's own.
    if imaging["resample_mask"] and layers and not lossless_match(layers[0].grid, reference.grid, tolerance):
        with collect(), suppress(InputError):  # the regions' files may lie on several grids
            own = _regions_on(layers[0], masks, filed, {**imaging, "resample_mask": False})
            volumes = Volumes.of(own.places, layers[0].grid.affine)
    return OpenScans(images, regions.places, regions.homes, reference.grid, volumes, brain_on, rivals)


def open_quietly(files: Mapping[str, str], imaging: Mapping[str, Any]) -> OpenScans:
    """For a job, as the check has already reported the repairs."""
    with collect():
        return open_scans(files, imaging)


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
                f"{imaging['samples']}: the sheet has neither a column named mask nor exactly one column for each of "
                f"the regions {examples(odd)}. Its other image columns are {examples(titles.values(), 8)}. Rename the "
                "column of label masks to mask, or give each region in imaging.regions a column with its name."
            )
        if unused := [title for role, title in titles.items() if role not in found]:
            note(f"{imaging['samples']}: the columns {', '.join(unused)} are not used.")


def _review_voxels(
    scans: Scans, opened: OpenScans, imaging: Mapping[str, Any]
) -> tuple[dict[str, str | None], list[Finding]]:
    """Reads the images that are quick to read, and returns their prints. The subject's job reviews them all."""
    if not (images := {name: opened.images[name] for name in opened.sequences if opened.images[name].quick}):
        return {}, []
    mask, brain = next(path for role, path in scans.files.items() if is_mask(role)), opened.brain_mask()
    prints, tumour = {}, opened.tumour(imaging, brain if opened.brain_on == opened.reference else None)
    review = Review(tumour)
    stripped = tumour.of_brain and brain is None and imaging["brain_extraction"] == "none"  # or meant to be
    for name, image in images.items():
        prints[name] = copies.voxel_fingerprint(volume := image.voxels(), image.grid)
        placed = name == opened.reference or not imaging["register"]
        with located(image.path):
            require_no_overflow(volume, volume.ravel(order="F")[tumour.whole] if placed else None)
            if stripped:
                require_plain_background(volume)
        if stripped or (name == opened.brain_on and brain is not None) or (placed and tumour.brain_mask is not None):
            review.look_for_skull(name, volume, brain)
        if placed:
            with located(mask), about(f"{scans.subject} ({mask})"):
                tumour.review(volume, name)
            review.add(name, Probe.of(volume, tumour.brain_mask), in_brain=stripped or tumour.brain_mask is not None)
    return prints, review.findings()


def check_scans(
    sheet: Sequence[Scans], imaging: Mapping[str, Any], partial: bool, problems: Problems, voxels: bool = True
) -> CheckedScans:
    """With ``partial``, a subject who lacks a sequence is opened too. A run leaves the ``voxels`` to later jobs."""
    _require_region_columns(sheet, imaging)
    checked = CheckedScans({}, {region["name"]: [] for region in imaging["regions"]})
    prints, unread, homes, outside = dict[copies.Owner, str | None](), {}, {}, {}
    undivided, findings = [], {}
    for scans in sheet:
        reasons = checked.unusable[scans.subject] = [Reason(Cause.NO_FILE, (role,)) for role in scans.lacking]
        if scans.has_imaging if partial else not reasons:
            with problems.catch():
                opened = open_scans(scans.files, imaging)
                reasons += unusable_regions(opened.regions)
                for name, millilitres in opened.volumes.regions.items():
                    checked.volumes[name] += [millilitres] if millilitres else []
                homes[scans.files.get(MASK, "")] = opened.homes
                outside[scans.subject] = plausibility.core_is_outside(opened.regions, opened.grid)
                undivided += [scans.subject] * (MASK in scans.files and plausibility.is_all_core(opened.regions))
                if not voxels:
                    continue
                own, findings[scans.subject] = _review_voxels(scans, opened, imaging)
                prints |= {(scans.subject, name): each for name, each in own.items()}
                shared = Counter(scans.files.values())  # the volumes of one file would be kept in memory
                for name in (name for name in opened.images if name not in (*own, BRAIN_MASK)):
                    if shared[scans.files[name]] == 1:
                        unread[scans.subject, name] = opened.images[name]
    with problems.catch():
        plausibility.require_one_meaning(homes)
    with problems.catch():
        copies.warn_of_copies(prints | copies.fingerprints_of_similar(unread))
    with problems.catch():
        if voxels and any(needs_extraction(scans, imaging) for scans in sheet):  # a run's jobs may have their own
            require_deepbet()
    warn_of_findings(findings)
    copies.warn_of_visits(list(outside))
    copies.warn_of_shared_masks(sheet)
    plausibility.warn_of_swapped(outside)
    plausibility.warn_of_undivided(undivided)
    return checked
