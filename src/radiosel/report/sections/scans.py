"""The densities behind the phenotypes, and each subject's scans."""

from collections import Counter
from collections.abc import Iterator, Mapping
from statistics import median
from typing import Any

from radiosel.arrays import Array
from radiosel.messages import counted
from radiosel.records.scans import ScanBatch, ScanSummary
from radiosel.records.stages import Phenotyped
from radiosel.report import thumbnails
from radiosel.report.colours import region_colour
from radiosel.report.numbers import listed
from radiosel.report.results import Results
from radiosel.report.section import Section

_FLAGS = {
    "off_bulk": "normalization has probably failed",
    "coarse": "few grey levels",
    "far": "intensities unlike the other patients'",
    "split": "in a separate group of patients",
    "tiny_region": "very small region",
    "misaligned": "not aligned",
    "mask_mirrored": "mask may be mirrored",
    "mask_shifted": "mask may be shifted",
    "mask_off_lesion": "mask may miss the tumour",
    "swapped": "sequences may be swapped",
    "contrast": "looks like another sequence",
    "skull": "shows the skull",
    "reference_assumed": "reference is unclear",
    "failed": "registration failed; not used",
    "poor_match": "registration doubtful",
    "large_rotation": "turned by more than 45°",
    "small_overlap": "covers only part of the reference",
}


def _flag(mark: str) -> str:
    kind, _, region = mark.partition(":")
    return _FLAGS[kind] + (f" ({region})" if region else "")


def _registration(scans: Mapping[str, ScanSummary]) -> Iterator[str]:
    motions = [motion for own in scans.values() for motion in own.motions if motion.sequence != own.reference]
    if not motions:
        return
    references = Counter(own.reference for own in scans.values())
    named = listed([f"{name} in {counted(count, 'patient')}" for name, count in references.most_common()])
    yield (
        "Each sequence was registered rigidly to the one on which the tumour had been outlined "
        f"({named if len(references) > 1 else next(iter(references))}), by Mattes mutual information (Mattes et al. "
        "2003) in SimpleITK (Lowekamp et al. 2013). The masks were then moved to each sequence by nearest neighbour, "
        "so that no measured intensity was interpolated."
    )
    if moved := [motion.moved_mm for motion in motions if motion.moved_mm is not None]:
        yield f"The mean displacement over the brain had a median of {median(moved):.1f} mm (largest {max(moved):.1f})."
    if failed := len(motions) - len(moved):
        yield f"Registration failed for {failed:,} of {counted(len(motions), 'image')}; any such image was left out."


def _preparation(imaging: Mapping[str, Any], scans: Mapping[str, ScanSummary]) -> Iterator[str]:
    yield from _registration(scans)
    if stripped := Counter(own.extracted_in for own in scans.values() if own.extracted_in):
        whose = "" if stripped.total() == len(scans) else f" in {stripped.total():,} of {len(scans):,} patients"
        rest = "; for the others, a brain mask was supplied" * bool(whose)
        yield f"The brain was extracted{whose} from {' or '.join(stripped)} with deepbet (Fisch et al. 2024){rest}."
    if imaging["bias_correction"] == "n4":
        yield "Each image's bias field was estimated outside the tumour, and removed, by N4 (Tustison et al. 2010)."


def _methods(imaging: Mapping[str, Any], scans: Mapping[str, ScanSummary], components: int) -> Iterator[str]:
    sequences, regions = (listed([each["name"] for each in imaging[key]]) for key in ("sequences", "regions"))
    yield from _preparation(imaging, scans)
    if imaging["normalization"] == "white_stripe":
        yield f"Each {sequences} image was normalized by the white-stripe method (Shinohara et al. 2014)."
    else:
        yield f"The {sequences} intensities were not normalized."
    yield (
        f"For each sequence and tumour region ({regions}), the distribution of the intensities was estimated by a "
        "kernel density. The square roots of these densities were reduced to principal components, in the tangent "
        f"space at their Karcher mean. The components that explained {100 * imaging['variance']:g}% of the variance "
        f"were kept, which gave {counted(components, 'imaging phenotype')}."
    )
    if imaging["volumes"]:
        yield (
            "Further phenotypes were the cube roots of the volumes of each region and of the whole tumour, and each "
            "region's share of the whole. An absent region counted as zero."
        )


def _card(subject: str, scans: ScanSummary, flags: Mapping[str, list[str]], pictures: Array) -> dict[str, Any]:
    marks = {name: list(own) for name, own in flags.items()}
    for motion in scans.motions:
        marks[motion.sequence] = [*motion.flags, *marks.get(motion.sequence, ())]
    return {
        "subject": subject,
        "flagged": any(marks.values()),
        # What questions the masks' position comes before what is merely unusual.
        "severity": (
            sum(motion.failed for motion in scans.motions),
            sum(bool(motion.flags) for motion in scans.motions) + len(scans.findings),
            sum(map(len, marks.values())),
            max((motion.moved_mm or 0 for motion in scans.motions), default=0),
        ),
        "strip": thumbnails.strip(pictures, scans.aspect),
        "images": {image.sequence: image for image in scans.images},
        "marks": {name: list(map(_flag, own)) for name, own in marks.items()},
        "moved": {motion.sequence: motion.moved_mm for motion in scans.motions},
        "reference": scans.reference,
        "volumes": scans.volumes.regions,
    }


def section(results: Results) -> Section:
    if not results.selection.screening:
        return Section()
    if not results.has("work/imaging.npz"):
        count = counted(results.selection.phenotypes, "imaging phenotype")
        return Section(methods=[f"Imaging was supplied as a feature table, of which the analysis used {count}."])
    phenotyped, batches = Phenotyped.load(results.path("work/imaging.npz")), results.paths("work/subjects/*")
    scans = {
        subject: own
        for subject, own in ScanBatch.summaries_in(batches).items()
        if subject in phenotyped.flags or any(motion.failed for motion in own.motions)
    }
    cards = [
        _card(subject, scans[subject], phenotyped.flags.get(subject, {}), pictures)
        for subject, pictures in ScanBatch.pictures_in(batches)
        if subject in scans
    ]
    cards.sort(key=lambda card: ([-part for part in card["severity"]], card["subject"]))
    components = sum(group.pca.scores.shape[1] for group in phenotyped.groups)
    shown = {"cards": cards, "region_colour": region_colour, "outline": thumbnails.outline}
    return Section("Scans", shown, methods=list(_methods(results.config["imaging"], scans, components)))
