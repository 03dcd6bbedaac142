"""The demo, and a whole study from scans to report, on two cores and beside the last release."""

import compileall
import re
import shutil
import time
from collections.abc import Callable
from pathlib import Path

import nibabel
import numpy as np
import pandas as pd

from benchmarks.common import DATA, OUTPUT, ROOT, released, require, snakemake, synthetic_expression, table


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


def usage(folder: Path) -> pd.DataFrame:
    """Each rule's CPU seconds and megabytes, from its jobs' logs. Fails if one took more memory than it declares."""
    rows = []
    for log in folder.glob("logs/**/*.log"):
        found = re.search(r"([\d.]+) CPU s, with a peak of (\d+) MB \((\d+)", log.read_text())
        rows.append((log.relative_to(folder / "logs").parts[0].removesuffix(".log"), *map(float, found.groups())))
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


def _beside_the_release(name: str, folder: Path, write: Callable[[], dict[str, object] | None]) -> None:
    """The two versions take turns, so that both meet the same machine. The median leaves out compiling the kernels."""
    times = []
    for _ in range(5):
        earlier = snakemake(folder, write(), checkout=released("0.2"))
        times.append((earlier, snakemake(folder, config := write()), snakemake(folder, config)))
    require(len(pd.read_csv(folder / "results/inference/intervals.tsv", sep="\t")), "the study reaches a posterior")
    earlier, study, idle = np.median(times, axis=0)
    ratios = [now / then for then, now, _ in times]  # within a turn, because the machine's speed can change
    print(f"{name}, on two cores: {study:.1f} s; release 0.2 {earlier:.1f} s")
    print(f"Ratio {np.median(ratios):.2f}, the median of {np.round(ratios, 2)}")
    print(f"A rerun with nothing to do: {idle:.1f} s")
    usage(folder)


def main() -> None:
    compileall.compile_dir(ROOT / "src", quiet=1)  # as an install does
    folder = OUTPUT / "study"
    _beside_the_release("The demo", folder, lambda: shutil.rmtree(folder, ignore_errors=True))
    _beside_the_release("61 subjects (seven real cases repeated)", folder, lambda: write_study(folder, 61))
    print(f"nibabel reading the images, on one core: {read_images(folder):.1f} s")
