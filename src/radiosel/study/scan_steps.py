"""Sees whether a folder's scans still need registration and brain extraction, for `radiosel init`."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from radiosel.arrays import Array
from radiosel.imaging.alignment import Reference
from radiosel.imaging.artefacts import has_skull
from radiosel.imaging.foreground import require_plain_background
from radiosel.imaging.probes import Probe
from radiosel.io.images import TOLERANCE_MM, Image, onto, open_image
from radiosel.io.images.grids import lossless_match
from radiosel.messages import InputError, collect, examples
from radiosel.study.sample_sheet import BRAIN_MASK, Scans

_MOST_READ = 30  # subjects whose voxels are read; `radiosel check` reads the others'


@dataclass(frozen=True)
class Steps:
    unaligned: list[str]  # subjects
    with_skull: list[str]

    def keys(self) -> dict[str, object]:
        register: dict[str, object] = {"register": True} if self.unaligned else {}
        return register | ({"brain_extraction": "deepbet"} if self.with_skull else {})

    def told(self) -> list[str]:
        lines = []
        if self.unaligned:
            lines.append(
                f"The sequences of {examples(self.unaligned, 3)} are not aligned, so the config sets imaging.register: "
                "true. Set imaging.reference to the sequence that the masks were drawn on."
            )
        if self.with_skull:
            lines.append(
                f"The scans of {examples(self.with_skull, 3)} show the skull, so the config sets "
                "imaging.brain_extraction: deepbet. This needs `pip install 'radiosel[brain]'`, or else a brain_mask "
                "column in the sample sheet."
            )
        return lines


def _shows_skull(volume: Array) -> bool:
    try:
        require_plain_background(volume)
    except InputError:
        return True
    return has_skull(volume)


def _has_moved(volumes: Sequence[Array], first: Image) -> bool:
    probes = [probe for volume in volumes if (probe := Probe.of(volume, None)).usable]
    if len(probes) < 2:
        return False
    reference = Reference.of(probes[0], first.grid.shape, first.grid.spacing)
    return any(reference.match(probe).misaligned for probe in probes[1:])


def steps_needed(sheet: Sequence[Scans], sequences: Sequence[str], of_brain: bool) -> Steps:
    steps = Steps([], [])
    for row, scans in enumerate(imaged := [scans for scans in sheet if scans.has_imaging]):
        with collect(), suppress(InputError):  # the check reports what is wrong with a file
            images = [open_image(Path(scans.files[name])) for name in sequences if name in scans.files]
            apart = not all(lossless_match(image.grid, images[0].grid, TOLERANCE_MM) for image in images)
            steps.unaligned.extend([scans.subject] * apart)
            if row % -(-len(imaged) // _MOST_READ) == 0:
                volumes = [(image if apart else onto(image, images[0], TOLERANCE_MM)).voxels() for image in images]
                if of_brain and BRAIN_MASK not in scans.files and any(map(_shows_skull, volumes)):
                    steps.with_skull.append(scans.subject)
                if not apart and _has_moved(volumes, images[0]):
                    steps.unaligned.append(scans.subject)
    return steps
