"""Settles the cohort, once the images' contents are known, and computes its outcome."""

from collections.abc import Mapping, Sequence

from radiosel.arrays import Array
from radiosel.imaging.quality import smaller_cluster
from radiosel.io.results import read_arrays, read_details, write_json, write_table
from radiosel.messages import collected, counted, examples, note, warn
from radiosel.study.config import Config
from radiosel.study.inspection import lost_to, outcome_of, require_enough


def _report_losses(reasons: Mapping[str, str]) -> None:
    for reason, names in sorted(lost_to(reasons).items()):
        count = counted(len(names), "subject")
        if reason.startswith("region"):
            warn(f"{count} left out because {reason}: {examples(names)}. To keep them, merge or drop that region.")
        else:
            note(f"{count} left out: {reason}.")


def _review_ready_phenotypes(values: Array, names: Sequence[str]) -> None:
    """Without the images, a split is the only sign left of a failed normalization."""
    continuous = [j for j in range(len(names)) if 2 * len(set(values[:, j].tolist())) > len(values)]
    if splits := [f"{names[j]} ({len(few)} apart)" for j in continuous if len(few := smaller_cluster(values[:, [j]]))]:
        warn(f"The cohort splits in two in the phenotypes {examples(splits)}. Check the images' normalization.")


def run(config: Config, *, checked: str, intensities: Mapping[str, str], subjects: str, summary: str) -> None:
    """``intensities`` gives each subject's file from the imaging job."""
    inputs, ready = read_arrays(checked, prefix="imaging")
    reasons, messages, checksums = inputs["reasons"], inputs["messages"], inputs["checksums"]
    for subject, path in intensities.items():
        details = read_details(path)
        messages += details["messages"]
        checksums |= details["checksums"]
        flat = [group for group in details["groups"] if group["bandwidth"] is None]
        if flat and not reasons[subject]:
            reasons[subject] = "; ".join(
                f"region {group['region']} is constant in {group['sequence']}" for group in flat
            )
    require_enough(reasons, config)
    _report_losses(reasons)
    included = sorted(subject for subject, reason in reasons.items() if not reason)
    outcome = None
    if "outcome" in config:
        outcome = outcome_of([inputs["clinical"][subject] for subject in included], config["outcome"])
    rows = ((subject, not reason, reason) for subject, reason in reasons.items())
    write_table(subjects, ["subject", "included", "reason"], rows)
    place = {subject: row for row, subject in enumerate(inputs["subjects"])}
    kept = [place[subject] for subject in included]
    if "imaging" in ready:
        _review_ready_phenotypes(ready["imaging"][kept], inputs["columns"]["imaging"])
    content = {
        "subjects": included,
        "rows": kept,
        "synthetic": all(subject.lower().startswith("synthetic") for subject in included),
        "outcome": outcome,
        "checksums": checksums,
        "messages": messages + collected(),
    }
    write_json(summary, content)
