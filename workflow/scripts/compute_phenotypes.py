"""The cohort's imaging phenotypes and their quality flags."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from radiosel.imaging.density import DensityPCA, fisher_rao_distances, principal_components
from radiosel.imaging.quality import TINY_REGION, far_subjects, smaller_cluster
from radiosel.imaging.volumes import VOLUMES
from radiosel.io.results import write_by_subject, write_table
from radiosel.messages import InputError, counted, examples, located, warn
from radiosel.pipeline.job import Job, run
from radiosel.records.inputs import Members
from radiosel.records.scans import Group, ScanBatch, ScanSummary
from radiosel.records.stages import Components, Phenotyped

_GRID_SIZE = 1000
_WARNINGS = {
    "off_bulk": "a white stripe outside the main peak of the histogram, so normalization has probably failed",
    "coarse": "so few grey levels that the white stripe had to be widened",
    "far": "intensities far from the rest of the cohort",
    "tiny_region": f"a region of under {TINY_REGION} voxels, whose distribution of intensities is mostly noise",
}
Flags = dict[tuple[str, str], list[str]]  # subject and sequence -> flags, some followed by a colon and a region


def _flags_of_images(scans: Mapping[str, ScanSummary]) -> Flags:
    """What concerns a mask goes with the sequence that it was drawn on."""
    flags = {}
    for subject, own in scans.items():
        for image in own.images:
            found = (each.kind for each in own.findings if image.sequence in (each.sequences or [own.reference]))
            flags[subject, image.sequence] = [*image.flags, *dict.fromkeys(found)]
    return flags


def _flag_group(pca: DensityPCA, subjects: Sequence[str], group: Group, flags: Flags) -> None:
    sequence, region = group.sequence, group.region
    for row in far_subjects(fisher_rao_distances(pca.densities)):
        flags[subjects[row], sequence].append(f"far:{region}")
    if len(cluster := smaller_cluster(pca.scores)):
        for row in cluster:
            flags[subjects[row], sequence].append(f"split:{region}")
        warn(
            f"The cohort splits in two in {sequence} {region}: {len(cluster)} of {len(subjects)} patients "
            f"({examples((subjects[row] for row in cluster), 3)}) differ from the rest. Check their scanners, and "
            "their normalization and masks in the report's section on scans."
        )


def _warn_of(flags: Flags) -> None:
    for kind, meaning in _WARNINGS.items():
        found: dict[str, list[str]] = defaultdict(list)
        for (subject, sequence), marks in sorted(flags.items()):
            for mark in marks:
                name, _, region = mark.partition(":")
                if name == kind:
                    found[subject].append(region if kind == "tiny_region" else f"{sequence} {region}".strip())
        if found:
            listed = examples((f"{subject} ({', '.join(dict.fromkeys(parts))})" for subject, parts in found.items()), 3)
            verb = "has" if len(found) == 1 else "have"
            warn(f"{counted(len(found), 'patient')} {verb} {meaning}: {listed}. See the report's section on scans.")


def main(job: Job) -> None:
    cohort, batches = Members.load(job.input["members"]), job.input.all("scans")
    summaries = ScanBatch.summaries_in(batches)
    scans = {subject: summaries[subject] for subject in cohort.subjects}
    flags = _flags_of_images(scans)
    names, columns, groups = [], [], []
    if not (parts := [part for part in cohort.parts if part != VOLUMES]):
        raise InputError("No region is present in half of the patients' masks. Merge some under imaging.regions.")
    for part in parts:
        having = {
            subject: group
            for subject, own in scans.items()
            for group in own.groups
            if group.name == part and group.varies
        }
        for subject, group in having.items():
            if group.voxels < TINY_REGION:
                flags[subject, group.sequence].append(f"tiny_region:{group.region}")
        samples, variance = ScanBatch.samples_in(batches, part), job.settings["imaging"]["variance"]
        with located(f"{group.sequence} {group.region}"):
            pca = principal_components([samples[subject] for subject in having], _GRID_SIZE, variance)
        _flag_group(pca, list(having), group, flags)
        names += [f"{part}_{k + 1}" for k in range(pca.scores.shape[1])]
        columns.append(np.full((len(scans), pca.scores.shape[1]), np.nan))
        columns[-1][[subject in having for subject in scans]] = pca.scores
        groups.append(Components(group.sequence, group.region, list(having), pca))
    _warn_of(flags)
    if VOLUMES in cohort.parts:
        sizes = [own.volumes.phenotypes() for own in scans.values()]
        names += sizes[0]
        columns.append(np.array([list(own.values()) for own in sizes]))
    write_by_subject(job.output["phenotypes"], cohort.subjects, names, np.hstack(columns))
    rows = (
        (subject, image.sequence, image.mode, image.mu, image.sigma, ";".join(flags[subject, image.sequence]))
        for subject, own in scans.items()
        for image in own.images
    )
    write_table(job.output["normalization"], ["subject", "sequence", "mode", "mu", "sigma", "flags"], rows)
    if job.output["registration"]:
        motions = ((subject, motion) for subject, own in summaries.items() for motion in own.motions)
        moves = ((subject, motion.sequence, motion.moved_mm, ";".join(motion.flags)) for subject, motion in motions)
        write_table(job.output["registration"], ["subject", "sequence", "moved_mm", "flags"], moves)
    marks = {name: {image.sequence: flags[name, image.sequence] for image in own.images} for name, own in scans.items()}
    Phenotyped(groups, marks).save(job.output["summary"])


if __name__ == "__main__":
    run(main, snakemake)
