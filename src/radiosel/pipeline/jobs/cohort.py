"""Settles the cohort, once the images' contents are known."""

from collections.abc import Mapping, Sequence

from radiosel.arrays import Array
from radiosel.imaging.quality import smaller_cluster
from radiosel.io.results import write_table
from radiosel.messages import collected, counted, examples, note, warn
from radiosel.pipeline.records.inputs import Checked, Measured, Members, Settled
from radiosel.pipeline.records.scans import Intensities
from radiosel.reasons import REGION_CAUSES, Cause, Reason, lost_to, worded
from radiosel.study.cohort import settle


def _report_losses(reasons: Mapping[str, list[Reason]]) -> None:
    for reason, names in lost_to(reasons).items():
        count = counted(len(names), "subject")
        if reason.cause in REGION_CAUSES:
            warn(f"{count} left out because {reason}: {examples(names)}. To keep them, merge or drop that region.")
        else:
            note(f"{count} left out: {reason}.")


def _review_ready_phenotypes(values: Array, names: Sequence[str]) -> None:
    """Without the images, a split is the only sign left of a failed normalization."""
    continuous = [j for j in range(len(names)) if 2 * len(set(values[:, j].tolist())) > len(values)]
    if splits := [f"{names[j]} ({len(few)} apart)" for j in continuous if len(few := smaller_cluster(values[:, [j]]))]:
        warn(f"The cohort splits in two in the phenotypes {examples(splits)}. Check the images' normalization.")


def run(
    has_outcome: bool,
    *,
    checked: str,
    intensities: Mapping[str, str],
    imaging: str = "",
    subjects: str,
    members: str,
    summary: str,
) -> None:
    """``intensities`` gives each subject's file from the imaging job; ``imaging`` holds ready phenotypes."""
    inputs = Checked.load(checked)
    reasons, messages = inputs.roster.reasons, inputs.messages
    for subject, path in intensities.items():
        scans = Intensities.summary_in(path)
        messages += scans.messages
        flat = [Reason(Cause.CONSTANT_REGION, (g.region, g.sequence)) for g in scans.groups if not g.varies]
        reasons[subject] = reasons[subject] or flat
    cohort = settle(inputs.roster, has_outcome)
    _report_losses(reasons)
    write_table(
        subjects, ["subject", "included", "reason"], ((name, not own, worded(own)) for name, own in reasons.items())
    )
    if imaging:
        ready = Measured.load(imaging).matrix
        _review_ready_phenotypes(ready.take_rows(cohort.subjects), ready.columns)
    synthetic = all(subject.lower().startswith("synthetic") for subject in cohort.subjects)
    Members(cohort.subjects, synthetic).save(members)
    Settled(cohort, synthetic, messages + collected()).save(summary)
