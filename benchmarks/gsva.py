"""GSVA at the paper's size and at TCGA-LGG's, beside gseapy and, where it is installed, R."""

import io
import shutil
import subprocess
import tempfile
import tracemalloc
from collections.abc import Callable
from functools import partial

import gseapy
import pandas as pd

import radiosel
from benchmarks.common import cpu_seconds, gene_sets, require, synthetic_expression

R_PROGRAM = """
x <- as.matrix(read.delim("expression.tsv", row.names = 1, check.names = FALSE))
lines <- strsplit(readLines("sets.tsv"), "\\t")
sets <- setNames(lapply(lines, `[`, -1), sapply(lines, `[`, 1))
loadNamespace("GSVA") -> package
cat(sum(system.time(scores <- GSVA::gsva(x, sets, verbose = FALSE))[1:2]), "\\n")
write.csv(t(scores))
"""


def r_has_gsva() -> bool:
    probe = ["Rscript", "-e", 'loadNamespace("GSVA")']
    return bool(shutil.which("Rscript")) and subprocess.run(probe, capture_output=True).returncode == 0


def by_r(expression: pd.DataFrame) -> tuple[float, pd.DataFrame]:
    with tempfile.TemporaryDirectory() as folder:
        expression.to_csv(f"{folder}/expression.tsv", sep="\t")
        with open(f"{folder}/sets.tsv", "w") as file:
            file.writelines("\t".join([name, *genes]) + "\n" for name, genes in gene_sets().items())
        output = subprocess.run(["Rscript", "-"], input=R_PROGRAM, cwd=folder, capture_output=True, text=True).stdout
    require(output, "R gives scores")
    seconds, _, scores = output.partition("\n")
    return float(seconds), pd.read_csv(io.StringIO(scores), index_col=0)


def alternating(calls: list[Callable[[], object]], rounds: int) -> list[tuple[float, object]]:
    """Each call's least time, taking turns, so that all get as many runs, as warm a cache and as busy a machine."""
    runs = [[cpu_seconds(call, 1) for call in calls] for _ in range(rounds)]
    return [min(own, key=lambda run: run[0]) for own in zip(*runs, strict=True)]


def main(sizes: tuple[int, ...] = (61, 516), with_r: bool = True) -> None:
    sets = {name: sorted(genes) for name, genes in gene_sets().items()}  # plain lists, as users give them
    for subjects in sizes:
        expression = synthetic_expression(subjects)
        score = partial(radiosel.gsva, expression, sets, 1)
        peer = partial(gseapy.gsva, expression, sets, min_size=1, max_size=10**5, threads=1)
        (seconds, ours), (slower, result) = alternating([score, peer], 3 if subjects < 100 else 2)
        peers = {"gseapy": (slower, result.res2d.pivot(index="Name", columns="Term", values="ES").astype(float))}
        if with_r and subjects == 61 and r_has_gsva():
            peers["R, in one run"] = by_r(expression)
        tracemalloc.start()
        score()
        peak = tracemalloc.get_traced_memory()[1] >> 20
        print(f"{subjects} subjects: {seconds:.2f} CPU s, allocating at most {peak} MB")
        tracemalloc.stop()
        for name, (theirs, scores) in peers.items():
            gap = (ours - scores).abs().to_numpy().max()
            require(
                gap < (0.01 if name == "gseapy" else 1e-7), f"the scores agree with {name}'s (largest gap {gap:.1e})"
            )
            print(f"  {name}: {theirs:.1f} s, {theirs / seconds:.0f} times as long; scores differ by at most {gap:.0e}")
