"""What the benchmarks share: the real data, and a clock."""

import compileall
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import TypeVar

import numpy as np
import pandas as pd

from radiosel.io.gene_sets import read_gene_sets

ROOT = Path(__file__).resolve().parents[1]
DATA = Path(os.environ.get("RADIOSEL_TEST_DATA", ROOT.parent / "shared" / "data")).resolve()
OUTPUT = ROOT / "benchmarks" / "output"
RELEASES = {"0.1": "0c7aa78", "0.2": "6a2ba23"}
Result = TypeVar("Result")


@cache
def released(version: str) -> Path:
    """A checkout of a release, from the history. It is kept, and with it its compiled kernels."""
    folder = OUTPUT / f"release-{version}"
    if not folder.exists():
        OUTPUT.mkdir(exist_ok=True)
        archive = subprocess.check_output(["git", "-C", str(ROOT), "archive", RELEASES[version]])
        with tempfile.TemporaryDirectory(dir=OUTPUT) as scratch, suppress(OSError):  # another process may be first
            (tree := Path(scratch, "tree")).mkdir()
            subprocess.run(["tar", "-x", "-C", str(tree)], input=archive, check=True)
            tree.rename(folder)
            compileall.compile_dir(folder / "src", quiet=1)
    return folder


def table(name: str) -> pd.DataFrame:
    return pd.read_csv(DATA / name, sep="\t", index_col=0)


def cpu_seconds(work: Callable[[], Result], repeats: int = 3) -> tuple[float, Result]:
    """The least CPU time of several calls, so that none is charged for imports or compiling."""
    times = []
    for _ in range(repeats):
        started = time.process_time()
        result = work()
        times.append(time.process_time() - started)
    return min(times), result


def require(holds: object, claim: str) -> None:
    if not holds:
        raise SystemExit(f"Failed: {claim}.")


def snakemake(folder: Path, config: dict[str, object] | None, *options: str, checkout: Path = ROOT) -> float:
    """Runs the workflow on two cores, the demo if there is no config, and returns its wall seconds."""
    folder.mkdir(parents=True, exist_ok=True)
    command = [sys.executable, "-m", "snakemake", "--cores", "2", "--directory", str(folder), *options]
    if config:
        (folder / "config.json").write_text(json.dumps(config))
        command += ["--configfile", str(folder / "config.json")]
    started = time.perf_counter()
    finished = subprocess.run(command, cwd=checkout, capture_output=True, text=True)
    require(finished.returncode == 0, f"the workflow runs\n{finished.stderr[-3000:]}")
    return time.perf_counter() - started


@cache
def gene_sets() -> dict[str, frozenset[str]]:
    return read_gene_sets(sorted(DATA.glob("gene_sets/*.gmt")))


def synthetic_expression(subjects: int, genes: int = 20_086) -> pd.DataFrame:
    """Log-scale noise at the paper's size, on the genes of its 1,283 sets."""
    names = sorted(set().union(*gene_sets().values()))[:genes]
    names += [f"SYNGENE{number}" for number in range(genes - len(names))]
    generator = np.random.default_rng(1)
    values = generator.uniform(4, 12, (genes, 1)) + generator.standard_normal((genes, subjects))
    return pd.DataFrame(values.round(4), sorted(names), [f"synthetic-{number:04d}" for number in range(subjects)])
