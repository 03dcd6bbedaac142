"""Settles the cohort, once the images' contents are known."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from radiosel.arrays import Array
from radiosel.imaging.quality import smaller_cluster
from radiosel.io.results import write_table
from radiosel.messages import counted, emit, examples, note, warn
from radiosel.pipeline.job import Job, run
from radiosel.reasons import NOT_IMAGED, REGION_CAUSES, Cause, Reason, lost_to, worded
from radiosel.records.inputs import Checked, Measured, Members, Settled
from radiosel.records.scans import Group, ScanBatch, ScanSummary
from radiosel.study.cohort import Cohort, Roster, settle
from radiosel.study.copies import warn_of_copies
from radiosel.study.scan_findings import warn_of_findings, warn_of_registrations

_CHANCE_SPLITS = 0.1  # of a table of radiomic features, some of which have two modes by their nature


def _patients_were(names: Sequence[str]) -> str:
    return f"{counted(len(names), 'patient')} {'was' if len(names) == 1 else 'were'}"


def _report_losses(cohort: Cohort, kind: str) -> None:
    excluded = cohort.left_out
    if kind != "complete":  # having no imaging then excludes no one
        excluded = {name: [each for each in own if each != NOT_IMAGED] or own for name, own in excluded.items()}
    for reason, names in lost_to(excluded).items():
        count = f"{_patients_were(names)} excluded"
        if reason.cause in REGION_CAUSES:
            warn(
                f"{count} because {reason.label}: {examples(names, 3)}. To keep such patients, set `cohort: all`, or "
                "merge that region with another."
            )
        else:
            note(f"{count}: {reason.label}.")
    for reason, names in lost_to({name: own for name, own in cohort.reasons.items() if name not in excluded}).items():
        note(f"{_patients_were(names)} included with partial data: {reason.label}.")


def _why_unusable(group: Group, scans: ScanSummary) -> Reason:
    if any(motion.failed for motion in scans.motions if motion.sequence == group.sequence):
        return Reason(Cause.NOT_REGISTERED, (group.sequence,))
    lost = scans.motions and group.voxels < 2
    return Reason(Cause.LOST_REGION if lost else Cause.CONSTANT_REGION, (group.region, group.sequence))


def _without_constant_regions(roster: Roster, scans: Mapping[str, ScanSummary]) -> Roster:
    """Only the voxels show that a region has one value, or could not be moved to a sequence."""
    if not (imaging := roster.imaging) or not scans:
        return roster
    reasons, present = dict(roster.reasons), imaging.present.copy()
    for row, subject in enumerate(imaging.subjects):
        if subject in scans and not (roster.cohort == "complete" and reasons[subject]):
            for group in scans[subject].groups:
                if not group.varies and present[row, column := imaging.parts.index(group.name)]:
                    present[row, column] = False
                    reasons[subject] = list(dict.fromkeys([*reasons[subject], _why_unusable(group, scans[subject])]))
    eligible = [subject for subject in roster.eligible if roster.cohort != "complete" or not reasons[subject]]
    return replace(roster, reasons=reasons, eligible=eligible, imaging=replace(imaging, present=present))


def _review_ready_phenotypes(values: Array, names: Sequence[str]) -> None:
    """Without the images, a split is the only sign left of a failed normalization."""
    splits = []
    for name, column in zip(names, values.T, strict=True):
        known = column[~np.isnan(column)]
        if 2 * len(set(known.tolist())) > len(known) and len(few := smaller_cluster(known[:, None])):
            splits.append(f"{name} ({counted(len(few), 'patient')} apart from the rest)")
    components = all(re.search(r"[_.]\d+$", name) for name in names)
    if splits and (components or len(splits) > _CHANCE_SPLITS * len(names)):
        warn(f"The cohort splits in two in the phenotypes {examples(splits, 3)}. Check the images' normalization.")


def main(job: Job) -> None:
    inputs, scans = Checked.load(job.input["checked"]), ScanBatch.summaries_in(job.input.all("scans"))
    cohort = settle(_without_constant_regions(inputs.roster, scans))
    for message in (message for own in scans.values() for message in own.messages):
        emit(message)
    warn_of_copies(
        {(subject, sequence): each for subject, own in scans.items() for sequence, each in own.prints.items()}
    )
    warn_of_registrations({subject: own.motions for subject, own in scans.items()})
    warn_of_findings({subject: own.findings for subject, own in scans.items()})
    _report_losses(cohort, inputs.roster.cohort)
    used, first, second = (
        set(cohort.subjects),
        set(cohort.imaged.subjects),
        set(cohort.followed.subjects if cohort.outcome else ()),
    )
    rows = ((name, name in used, worded(own), name in first, name in second) for name, own in cohort.reasons.items())
    write_table(job.output["subjects"], ["subject", "included", "reason", "in_imaging", "in_outcome"], rows)
    if job.input["phenotypes"]:
        matrix = Measured.load(job.input["phenotypes"]).matrix
        _review_ready_phenotypes(matrix.take(cohort.imaged.subjects, cohort.parts), cohort.parts)
    synthetic = all(subject.lower().startswith("synthetic") for subject in cohort.subjects)
    Members(cohort.subjects, [], synthetic).save(job.output["scored"])
    Members(cohort.imaged.subjects, cohort.parts, synthetic).save(job.output["imaged"])
    Settled(cohort, synthetic).save(job.output["cohort"])


if __name__ == "__main__":
    run(main, snakemake)
