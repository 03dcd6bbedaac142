"""The cohort's imaging phenotypes and their quality flags."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from radiosel.arrays import Array
from radiosel.imaging.density import DensityPCA, Sample, fisher_rao_distances, principal_components
from radiosel.imaging.quality import TINY_REGION, far_subjects, smaller_cluster
from radiosel.io.results import read_details, read_json, write_arrays, write_by_subject, write_table
from radiosel.messages import collected, counted, examples, located, warn
from radiosel.study.config import Config

_GRID_SIZE = 1000
_WARNINGS = {
    "off_bulk": "a white stripe off the bulk of the histogram, so normalization has probably failed",
    "coarse": "so few grey levels that the white stripe had to be widened",
    "far": "intensities far from the rest of the cohort",
    "tiny_region": f"a region of under {TINY_REGION} voxels, whose density is mostly noise",
}
Flags = dict[tuple[str, str], list[str]]  # subject and sequence -> flags, some followed by a colon and a region


def _flag_group(pca: DensityPCA, subjects: Sequence[str], group: Config, flags: Flags) -> None:
    sequence, region = group["sequence"], group["region"]
    for row in far_subjects(fisher_rao_distances(pca.densities)):
        flags[subjects[row], sequence].append(f"far:{region}")
    if len(cluster := smaller_cluster(pca.scores)):
        for row in cluster:
            flags[subjects[row], sequence].append(f"split:{region}")
        warn(
            f"The cohort splits in two in {sequence} {region}: {len(cluster)} of {len(subjects)} subjects "
            f"({examples(subjects[row] for row in cluster)}) stand apart. Check their stripes, scanners and masks."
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
            listed = examples(f"{subject} ({', '.join(dict.fromkeys(parts))})" for subject, parts in found.items())
            warn(f"{counted(len(found), 'subject')} with {meaning}: {listed}. See the report's imaging checks.")


def from_scans(
    variance: float, *, cohort: str, intensities: Mapping[str, str], phenotypes: str, normalization: str, summary: str
) -> None:
    subjects = read_json(cohort)["subjects"]
    details = [read_details(intensities[subject]) for subject in subjects]
    flags: Flags = {
        (subject, image["sequence"]): image["flags"]
        for subject, own in zip(subjects, details, strict=True)
        for image in own["sequences"]
    }
    names, scores, arrays = [], [], dict[str, Array]()
    for number, group in enumerate(details[0]["groups"]):
        samples = []
        for subject, own in zip(subjects, details, strict=True):
            with np.load(intensities[subject]) as archive:
                values, weights = archive[f"sample_{number}"]
            samples.append(Sample(values, weights, own["groups"][number]["bandwidth"]))
            if own["groups"][number]["voxels"] < TINY_REGION:
                flags[subject, group["sequence"]].append(f"tiny_region:{group['region']}")
        with located(f"{group['sequence']} {group['region']}"):
            pca = principal_components(samples, _GRID_SIZE, variance)
        _flag_group(pca, subjects, group, flags)
        names += [f"{group['sequence']}_{group['region']}_{k + 1}" for k in range(pca.scores.shape[1])]
        scores.append(pca.scores)
        arrays |= {f"{number}_{part}": value for part, value in vars(pca).items()}
    _warn_of(flags)
    write_by_subject(phenotypes, subjects, names, np.hstack(scores))
    rows = (
        (subject, image["sequence"], image["mode"], image["mu"], image["sigma"], ";".join(image["flags"]))
        for subject, own in zip(subjects, details, strict=True)
        for image in own["sequences"]
    )
    write_table(normalization, ["subject", "sequence", "mode", "mu", "sigma", "flags"], rows)
    groups = [(group["sequence"], group["region"]) for group in details[0]["groups"]]
    write_arrays(summary, {"groups": groups, "messages": collected()}, arrays)
