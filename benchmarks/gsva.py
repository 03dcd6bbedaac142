"""GSVA at the paper's size and at TCGA-LGG's, beside gseapy and, where it is installed, R."""

import io
import shutil
import subprocess
import tempfile
import tracemalloc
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


def by_r(expression: pd.DataFrame) -> tuple[float, pd.DataFrame]:
    with tempfile.TemporaryDirectory() as folder:
        expression.to_csv(f"{folder}/expression.tsv", sep="\t")
        with open(f"{folder}/sets.tsv", "w") as file:
            file.writelines("\t".join([name, *genes]) + "\n" for name, genes in gene_sets().items())
        output = subprocess.run(["Rscript", "-"], input=R_PROGRAM, cwd=folder, capture_output=True, text=True).stdout
    require(output, "R has the package GSVA")
    seconds, _, scores = output.partition("\n")
    return float(seconds), pd.read_csv(io.StringIO(scores), index_col=0)


def by_gseapy(expression: pd.DataFrame) -> tuple[float, pd.DataFrame]:
    sets = {name: list(genes) for name, genes in gene_sets().items()}
    seconds, result = cpu_seconds(partial(gseapy.gsva, expression, sets, min_size=1, max_size=10**5, threads=1), 1)
    return seconds, result.res2d.pivot(index="Name", columns="Term", values="ES").astype(float)


def main() -> None:
    for subjects in (61, 516):
        expression = synthetic_expression(subjects)
        seconds, ours = cpu_seconds(score := partial(radiosel.gsva, expression, gene_sets(), 1))
        tracemalloc.start()
        score()
        peak = tracemalloc.get_traced_memory()[1] >> 20
        print(f"{subjects} subjects: {seconds:.2f} CPU s, allocating at most {peak} MB")
        tracemalloc.stop()
        for name, peer in {
            "gseapy": by_gseapy,
            **({"R": by_r} if subjects == 61 and shutil.which("Rscript") else {}),
        }.items():
            theirs, scores = peer(expression)
            gap = (ours - scores).abs().to_numpy().max()
            require(gap < (1e-7 if name == "R" else 0.01), f"the scores agree with {name}'s (largest gap {gap:.1e})")
            print(f"  {name}: {theirs:.1f} s, {theirs / seconds:.0f} times as long; scores differ by at most {gap:.0e}")
