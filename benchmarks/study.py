"""A whole study from raw files to report on two cores, beside nibabel merely reading its images."""

import re
import shutil
import time
from collections import defaultdict
from pathlib import Path

import nibabel
import numpy as np
import pandas as pd

from benchmarks.common import DATA, OUTPUT, require, snakemake, synthetic_expression, table
from radiosel.pipeline.planning.needs import Needs
from radiosel.pipeline.planning.plan import Plan

STEPS = {
    "check_inputs": "check",
    "subjects": "subject",
    "settle_cohort": "small",
    "compute_phenotypes": "phenotypes",
    "score_pathways": "pathway_scores",
    "select_pathways": "selection",
    "sample_posterior": "inference",
    "record_provenance": "small",
    "draw_imaging": "figures",
    "draw_findings": "figures",
    "write_report": "report",
}


def write_study(folder: Path, subjects: int, genes: int = 20_086) -> dict[str, object]:
    """The real cases that have all three regions, repeated, with synthetic expression and survival."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    expression, generator = synthetic_expression(subjects, genes), np.random.default_rng(1)
    cases = table("mri/lgg8_samples.tsv").drop("TCGA-DU-7294").map(lambda path: DATA / "mri" / path)
    clinical = pd.DataFrame(
        {"days": generator.integers(30, 3000, subjects), "died": generator.integers(0, 2, subjects)}
    )
    for name, frame in (("samples", cases.iloc[np.arange(subjects) % len(cases)]), ("clinical", clinical)):
        frame.set_axis(expression.columns).to_csv(folder / f"{name}.tsv", sep="\t", index_label="subject")
    expression.to_csv(folder / "expression.tsv", sep="\t")
    return {
        "imaging": {"samples": str(folder / "samples.tsv")},
        "genomics": {
            "expression": str(folder / "expression.tsv"),
            "gene_sets": list(map(str, DATA.glob("gene_sets/*.gmt"))),
        },
        "clinical": {"table": str(folder / "clinical.tsv")},
        "outcome": {"model": "restricted_mean", "time": "days", "event": "died"},
        "selection": {"outcome_penalty": 0.7},
    }


def print_usage(folder: Path, config: dict[str, object]) -> None:
    """From the jobs' own logs. Fails if a job needed more memory than its rule declares."""
    usage, needs = defaultdict(list), Needs(Plan(config))
    for log in folder.glob("logs/**/*.log"):
        found = re.search(r"([\d.]+) CPU s, with a peak of (\d+)", log.read_text())
        usage[log.relative_to(folder / "logs").parts[0].removesuffix(".log")].append(tuple(map(float, found.groups())))
    for rule, step in STEPS.items():
        (seconds, peaks), declared = zip(*usage[rule], strict=True), needs.memory(step)(None, 1)
        print(f"  {rule:20}{sum(seconds):7.1f} CPU s{max(peaks):6.0f} MB of {declared} declared")
    require(
        all(peak <= needs.memory(STEPS[rule])(None, 1) for rule in STEPS for _, peak in usage[rule]),
        "peaks are declared",
    )


def read_images(folder: Path) -> float:
    started = time.perf_counter()
    for path in pd.read_csv(folder / "samples.tsv", sep="\t", index_col=0).to_numpy().ravel():
        np.asanyarray(nibabel.load(path).dataobj)
    return time.perf_counter() - started


def main() -> None:
    folder, demo, times = OUTPUT / "study", OUTPUT / "demo", []
    for _ in range(3):  # the median, because the first run may have kernels to compile
        config = write_study(folder, 61)
        shutil.rmtree(demo, ignore_errors=True)
        times.append((read_images(folder), snakemake(folder, config), snakemake(demo, None)))
    require(len(pd.read_csv(folder / "results/inference/intervals.tsv", sep="\t")), "the study reaches a posterior")
    reading, study, demonstration = np.median(times, axis=0)
    print(f"61 subjects: {study:.1f} s; reading {reading:.1f} s; ratio {study / reading:.2f} (target 3, aim 1.5)")
    print(f"The demo: {demonstration:.1f} s")
    print_usage(folder, config)
