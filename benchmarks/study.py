"""A whole study from raw files to report on two cores, beside the first release."""

import re
import shutil
import time
from pathlib import Path

import nibabel
import numpy as np
import pandas as pd

from benchmarks.common import DATA, OUTPUT, released, require, snakemake, synthetic_expression, table
from radiosel.pipeline.planning.needs import Needs
from radiosel.pipeline.planning.plan import Plan

STEPS = {
    "check_inputs": "check",
    "subjects": "subject",
    "compute_phenotypes": "phenotypes",
    "score_pathways": "pathway_scores",
    "select_pathways": "selection",
    "sample_posterior": "inference",
    "describe_findings": "description",
    "validation": "validation",
    "draw_imaging": "figures",
    "draw_findings": "figures",
    "draw_intervals": "figures",
    "draw_validation": "figures",
    "write_report": "report",
}  # the rest are "small"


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


def usage(folder: Path, config: dict[str, object]) -> pd.DataFrame:
    """Each rule's CPU seconds and megabytes, from its jobs' logs. Fails if one took more memory than it declares."""
    rows, needs = [], Needs(Plan(config))
    for log in folder.glob("logs/**/*.log"):
        found = re.search(r"([\d.]+) CPU s, with a peak of (\d+)", log.read_text())
        rule = log.relative_to(folder / "logs").parts[0].removesuffix(".log")
        rows.append((rule, *map(float, found.groups()), needs.memory(STEPS.get(rule, "small"))(None, 1)))
    rules = (
        pd.DataFrame(rows, columns=["rule", "seconds", "peak", "declared"])
        .groupby("rule")
        .agg({"seconds": "sum", "peak": "max", "declared": "max"})
    )
    print(rules.round(1).to_string(), flush=True)
    require((rules.peak <= rules.declared).all(), "peaks are declared")
    return rules


def read_images(folder: Path) -> float:
    started = time.perf_counter()
    for path in pd.read_csv(folder / "samples.tsv", sep="\t", index_col=0).to_numpy().ravel():
        np.asanyarray(nibabel.load(path).dataobj)
    return time.perf_counter() - started


def main() -> None:
    """The two versions take turns, so that both meet the same machine. The first round compiles their kernels."""
    folder, times = OUTPUT / "study", []
    for _ in range(3):
        earlier = snakemake(folder, write_study(folder, 61), checkout=released())
        times.append((earlier, snakemake(folder, config := write_study(folder, 61)), snakemake(folder, config)))
    require(len(pd.read_csv(folder / "results/inference/intervals.tsv", sep="\t")), "the study reaches a posterior")
    earlier, study, idle = np.median(times, axis=0)
    print(
        f"61 subjects (seven real cases repeated), on two cores: {study:.1f} s; release 0.1 {earlier:.1f} s; ratio "
        f"{study / earlier:.2f}"
    )
    print(
        f"A rerun with nothing to do: {idle:.1f} s. nibabel reading the images, on one core: {read_images(folder):.1f} "
        "s"
    )
    usage(folder, config)
