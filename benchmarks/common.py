"""What the benchmarks share: the real data, and a clock."""

import os
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import pandas as pd

ROOT = Path(__file__).resolve().parents[1]
DATA = Path(os.environ.get("RADIOSEL_TEST_DATA", ROOT.parent / "shared" / "data")).resolve()
OUTPUT = ROOT / "benchmarks" / "output"
Result = TypeVar("Result")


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
