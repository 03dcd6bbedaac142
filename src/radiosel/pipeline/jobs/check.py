"""The first job of a run: checks every input, and keeps the tables in one parsed form for the later jobs."""

import textwrap
from pathlib import Path

import numpy as np

from radiosel.io.results import write_arrays, write_text
from radiosel.io.text import checksum
from radiosel.messages import InputError, collected, counted
from radiosel.pipeline.planning.plan import checked_config, tables_of
from radiosel.study.config import Config
from radiosel.study.inspection import inspect, losses, review_cohort


def run(config: Config, *, checked: str, passed: str) -> None:
    study = inspect(config)
    arrays, columns = {}, {}
    for source, matrix in (("imaging", study.inputs.phenotypes), ("genomics", study.inputs.genomics)):
        if matrix:
            order = np.argsort(matrix.columns)
            arrays[source] = study.rows(source, matrix)[:, order]
            columns[source] = [matrix.columns[place] for place in order]
    details = {
        "reasons": study.reasons,
        "subjects": study.subjects,
        "columns": columns,
        "gene_sets": {name: sorted(members) for name, members in study.inputs.gene_sets.items()},
        "clinical": study.clinical_records(),
        "checksums": {path: checksum(Path(path)) for path in tables_of(config)},
        "messages": collected(),
    }
    write_arrays(checked, details, arrays)
    write_text(passed, "The inputs passed the check.\n")


def describe(given: Config, source: Path) -> str:
    """For `radiosel check`: the cohort that a run would analyse."""
    config = checked_config(given, source)
    if config.keys() & {"demo", "paper"} and not all(Path(path).exists() for path in tables_of(config)):
        return "The config is sound. Its inputs are not there yet: a run makes or fetches them, and checks them."
    if not tables_of(config):
        raise InputError(f"{source}: names no input. Add the sections imaging, genomics, clinical and outcome.")
    study = inspect(config)
    review_cohort(study, config)
    lines = [f"The inputs are sound. {counted(len(study.subjects), 'subject')} will be analysed:"]
    lines += textwrap.wrap(", ".join(study.subjects), 120, break_on_hyphens=False)
    left_out = [f"  {subject} {reason}" for subject, reason in study.reasons.items() if reason]
    lines += [losses(study.reasons).strip()] if left_out else []
    lines += left_out if len(left_out) <= 20 else ["A run lists them by name in results/cohort/subjects.tsv."]
    if missing := [section for section in ("genomics", "outcome") if section not in config]:
        lines.append(f"Intervals will also need the config's {' and '.join(missing)}.")
    return "\n".join(lines)
