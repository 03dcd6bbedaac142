"""What the checks and the registration found in the subjects' scans, and the warnings that follow from it."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

from radiosel.io.name_lists import few_names
from radiosel.messages import counted, warn

_MASK_FIX = (
    "Check in a viewer that the mask belongs to this patient and covers the tumour. If it does not, export it again."
)
# What was found, and what to do about it.
_WARNINGS = {
    "misaligned": (
        "sequences that are not aligned with each other, as when the head moved between them",
        "If both images belong to this patient, set imaging.register: true.",
    ),
    "mask_mirrored": ("a mask that fits the images better when it is mirrored", _MASK_FIX),
    "mask_shifted": (
        "a mask that is not aligned with the tumour, and fits better when shifted",
        f"{_MASK_FIX} If it was drawn on another sequence, set imaging.register and imaging.reference.",
    ),
    "mask_off_lesion": ("a mask whose outline runs through what looks like normal tissue", _MASK_FIX),
    "swapped": (
        "two sequences that seem to be swapped, as each has the other's contrast",
        "Check their columns in the sample sheet.",
    ),
    "contrast": (
        "an image whose contrast looks like that of another sequence",
        "Check that the sample sheet names the right file.",
    ),
    "reference_assumed": (
        "a mask that was assumed to be drawn on the first of two sequences that share its voxel grid, although the "
        "head moved between them",
        "Set imaging.reference to the sequence that the masks were drawn on.",
    ),
    "skull": (
        "images that still seem to show the skull, which distorts the white-stripe normalization",
        "Set imaging.brain_extraction: deepbet, or add a brain_mask that excludes the skull to the sample sheet.",
    ),
}


@dataclass(frozen=True)
class Finding:
    kind: str
    sequences: tuple[str, ...]  # those that it concerns; none for the mask


@dataclass(frozen=True)
class Motion:
    """What registration found for one sequence."""

    sequence: str
    moved_mm: float | None  # the mean over the brain; None if it failed
    flags: list[str]

    @property
    def failed(self) -> bool:
        return self.moved_mm is None


def warn_of_findings(findings: Mapping[str, list[Finding]]) -> None:
    """One warning for each kind, however many subjects have it."""
    found: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for subject, own in findings.items():
        for finding in own:
            found[finding.kind][subject] += [" and ".join(finding.sequences)] if finding.sequences else []
    for kind, (meaning, fix) in _WARNINGS.items():
        if subjects := found[kind]:
            listed = (f"{name} ({'; '.join(own)})" if own else name for name, own in subjects.items())
            warn(
                f"{counted(len(subjects), 'patient')} {'has' if len(subjects) == 1 else 'have'} {meaning}: "
                f"{few_names(listed, f'Patients with {meaning}')}. {fix}"
            )


def warn_of_registrations(motions: Mapping[str, list[Motion]]) -> None:
    flagged = [(subject, motion) for subject, own in motions.items() for motion in own if motion.flags]
    if failed := [f"{subject} ({motion.sequence})" for subject, motion in flagged if motion.failed]:
        warn(
            f"Registration failed for {counted(len(failed), 'image')}, which will not be used: "
            f"{few_names(failed, 'Images whose registration failed')}. Check that each shows the same patient as the "
            "reference sequence."
        )
    if doubts := [f"{name} ({own.sequence}: {', '.join(own.flags)})" for name, own in flagged if not own.failed]:
        warn(
            f"Registration may be inaccurate for {counted(len(doubts), 'image')}: "
            f"{few_names(doubts, 'Images whose registration may be inaccurate')}. Check the outlines in the report. To "
            "exclude an image, empty its cell in the sample sheet."
        )
