"""Settles the cohort, once the images' contents are known, and computes its outcome."""

from collections import Counter
from collections.abc import Mapping

from radiosel.io.config import Config
from radiosel.io.results import read_details, write_json, write_table
from radiosel.messages import collected, counted, note, warn
from radiosel.pipeline.inspection import outcome_of, require_enough


def run(config: Config, *, checked: str, intensities: Mapping[str, str], subjects: str, summary: str) -> None:
    """``intensities`` gives each subject's file from the imaging job."""
    inputs = read_details(checked)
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
    costs = Counter(part for reason in reasons.values() for part in reason.split("; ") if part)
    for reason, count in sorted(costs.items()):
        if reason.startswith("region"):
            warn(f"{counted(count, 'subject')} left out because {reason}. To keep them, merge or drop that region.")
        else:
            note(f"{counted(count, 'subject')} left out: {reason}.")
    included = sorted(subject for subject, reason in reasons.items() if not reason)
    outcome = None
    if "outcome" in config:
        outcome = outcome_of([inputs["clinical"][subject] for subject in included], config["outcome"])
    rows = ((subject, not reason, reason) for subject, reason in reasons.items())
    write_table(subjects, ["subject", "included", "reason"], rows)
    place = {subject: row for row, subject in enumerate(inputs["subjects"])}
    content = {
        "subjects": included,
        "rows": [place[subject] for subject in included],
        "synthetic": all(subject.lower().startswith("synthetic") for subject in included),
        "outcome": outcome,
        "checksums": checksums,
        "messages": messages + collected(),
    }
    write_json(summary, content)
