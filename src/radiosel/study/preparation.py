"""Takes one subject's images, one at a time, through the checks and the steps that come before normalization."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from radiosel.arrays import Array
from radiosel.imaging.artefacts import require_no_overflow
from radiosel.imaging.foreground import brain_of, foreground
from radiosel.imaging.probes import Probe, indices_of
from radiosel.imaging.rigid import FAILED, POOR_MATCH
from radiosel.imaging.volumes import union
from radiosel.messages import InputError, about, located
from radiosel.study.copies import voxel_fingerprint
from radiosel.study.placement import Placement, Registrations
from radiosel.study.scan_findings import Finding, Motion
from radiosel.study.scan_review import Review
from radiosel.study.scans import OpenScans

_MATTERS_MM = 2.0


@dataclass(frozen=True)
class Prepared:
    """One sequence on its own grid."""

    sequence: str
    volume: Array
    brain: Array | None  # None where the image is stripped
    regions: dict[str, Array]  # all are empty if its registration failed
    shown: Array  # the volume on the reference's grid
    failed: bool


class Preparation:
    """Iterate over it once. After that, it has the ``motions``, the ``prints`` and the ``findings``."""

    def __init__(
        self, subject: str, scans: OpenScans, imaging: Mapping[str, Any], registrations: Registrations, mask: str
    ) -> None:
        self._subject, self._scans, self._imaging, self._mask = subject, scans, imaging, mask
        self._placement = Placement(scans, registrations)
        self.tumour = scans.tumour(imaging, self._placement.brain_on(scans.reference))
        self._review = Review(self.tumour)
        self.motions: list[Motion] = []
        self.prints: dict[str, str | None] = {}

    def _judge(self, sequence: str, probe: Probe, brain_points: Array) -> Motion:
        if sequence == self._scans.reference:
            return Motion(sequence, 0.0, [])
        if not (rigid := self._placement.registrations[sequence]):
            return Motion(sequence, None, [FAILED])
        match = self._review.match(probe)
        flags = rigid.flags(match) if match else [POOR_MATCH if probe.usable else FAILED]
        return Motion(sequence, None if FAILED in flags else rigid.moved_mm(brain_points), flags)

    def _brain(self, sequence: str, volume: Array) -> Array | None:
        brain = self.tumour.brain_mask if sequence == self._scans.reference else self._placement.brain_on(sequence)
        if brain is not None and (self._imaging["register"] or self._imaging["brain_extraction"] != "none"):
            return (brain > 0) & (volume != 0)  # a mask from elsewhere overhangs an image that is stripped already
        return brain

    def _corrected(
        self, sequence: str, volume: Array, brain: Array | None, tumour: Array
    ) -> tuple[Array, Array | None]:
        from radiosel.imaging.bias import without_bias

        if brain is None and self.tumour.of_brain:
            foreground(volume, None)  # which stops where the brain cannot be told
            brain = brain_of(volume)
        probe = Probe.of(volume, None)
        healthy = np.asfortranarray(volume > probe.background + probe.faint if brain is None else brain > 0)
        healthy.ravel(order="F")[tumour] = False
        return without_bias(volume, self._scans.images[sequence].grid.affine, healthy), brain

    def __iter__(self) -> Iterator[Prepared]:
        scans, placement, points = self._scans, self._placement, np.zeros((3, 1))
        for sequence in scans.sequences:
            image = scans.images[sequence]
            volume, regions = image.voxels(), placement.regions_on(sequence)
            whole = union(regions) if sequence in placement.registrations else self.tumour.whole
            with located(image.path):
                require_no_overflow(volume, volume.ravel(order="F")[whole])
            self.prints[sequence] = voxel_fingerprint(volume, image.grid)
            shown = placement.on_reference(sequence, volume)
            probe = Probe.of(shown, self.tumour.brain_mask)
            if self._imaging["register"]:
                if sequence == scans.reference and len(probe.tissue):
                    points = scans.grid.affine[:3, :3] @ indices_of(probe.tissue, scans.grid.shape)
                    points += scans.grid.affine[:3, 3:]
                self.motions.append(motion := self._judge(sequence, probe, points))
                if motion.failed:
                    self._require_brain_elsewhere(sequence)
                    yield Prepared(sequence, volume, None, dict.fromkeys(regions, whole[:0]), shown, failed=True)
                    continue
            brain = self._brain(sequence, volume)
            with located(self._mask), about(self._subject):
                self.tumour.review(shown, sequence)
            self._review.look_for_skull(sequence, volume, brain)
            self._review.add(sequence, probe, registered=self._imaging["register"])
            if self._imaging["bias_correction"] == "n4":
                with located(image.path):
                    volume, brain = self._corrected(sequence, volume, brain, whole)
                shown = placement.on_reference(sequence, volume)
            yield Prepared(sequence, volume, brain, regions, shown, failed=False)

    def findings(self) -> list[Finding]:
        moved = {motion.sequence for motion in self.motions if (motion.moved_mm or 0) > _MATTERS_MM}
        assumed = [Finding("reference_assumed", (self._scans.reference, n)) for n in self._scans.rivals if n in moved]
        return [*self._review.findings(), *assumed]

    def _require_brain_elsewhere(self, sequence: str) -> None:
        if self.tumour.brain_mask is not None and sequence == self._scans.brain_on:
            raise InputError(
                f"{self._scans.images[sequence].path}: the image could not be registered to {self._scans.reference}, "
                f"so its brain mask cannot be transferred to the other images of {self._subject}. Check that all of "
                f"them belong to this patient, or empty the {sequence} cell in the sample sheet."
            )
