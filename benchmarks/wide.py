"""Ten times the pathways, the phenotypes, and the patients without imaging. All inputs are synthetic."""

import os
import shutil

import numpy as np
import pandas as pd

from benchmarks.common import OUTPUT, gene_sets, require, snakemake, synthetic_expression
from benchmarks.study import usage

# Subjects, those of them with imaging, pathways, phenotypes.
CASES = {
    "usual": (61, 61, 1283, 143),
    "pathways": (61, 61, 12_830, 143),
    "msigdb": (61, 61, 33_000, 143),
    "phenotypes": (61, 61, 1283, 1430),
    "patients": (610, 61, 1283, 143),
    "both": (610, 610, 12_830, 143),
}


def write_study(
    name: str, subjects: int, imaged: int, pathways: int, phenotypes: int, genes: int = 20_086
) -> dict[str, object]:
    """Random gene sets with the sizes of the real ones."""
    shutil.rmtree(folder := OUTPUT / name, ignore_errors=True)
    folder.mkdir(parents=True)
    expression, generator = synthetic_expression(subjects, genes), np.random.default_rng(1)
    expression.to_csv(folder / "expression.tsv", sep="\t")
    sizes, names = np.resize([len(members) for members in gene_sets().values()], pathways), expression.index.to_numpy()
    with (folder / "sets.gmt").open("w") as file:
        for number, size in enumerate(sizes):
            print(
                f"SYNTHETIC_{number}",
                "",
                *generator.choice(names, min(size, genes // 4), replace=False),
                sep="\t",
                file=file,
            )
    tables = {
        "phenotypes": pd.DataFrame(
            generator.standard_normal((imaged, phenotypes)), expression.columns[:imaged]
        ).add_prefix("shape"),
        "clinical": pd.DataFrame(
            {"days": generator.integers(30, 3000, subjects), "died": generator.integers(0, 2, subjects)},
            expression.columns,
        ),
    }
    for title, table in tables.items():
        table.to_csv(folder / f"{title}.tsv", sep="\t", index_label="subject")
    return {
        "cohort": "all",
        "imaging": {"phenotypes": str(folder / "phenotypes.tsv")},
        "genomics": {"expression": str(folder / "expression.tsv"), "gene_sets": [str(folder / "sets.gmt")]},
        "clinical": {"table": str(folder / "clinical.tsv")},
        "outcome": {"model": "restricted_mean", "time": "days", "event": "died"},
    }


def main() -> None:
    """RADIOSEL_CELLS names some of the cases. The first is what the others are compared with."""
    measured = []
    for case in os.environ.get("RADIOSEL_CELLS", " ".join(CASES)).split():
        if not measured:
            snakemake(OUTPUT / "wide", write_study("wide", 20, 20, 3000, 5, 500), "intervals")  # compiles the kernels
        seconds = snakemake(OUTPUT / "wide", write_study("wide", *CASES[case]))
        rules = usage(OUTPUT / "wide")
        require(rules.peak.max() < 2000, "no job takes over 2 GB")
        measured.append((seconds, job := rules.seconds.select_pathways))
        report = (OUTPUT / "wide/results/report.html").stat().st_size / 1e6
        print(f"{case} {CASES[case]}: the study {seconds:.1f} s, {seconds / measured[0][0]:.1f} times the first;")
        print(
            f"  the selection job {job:.1f} CPU s, {job / measured[0][1]:.1f} times; report {report:.1f} MB", flush=True
        )
