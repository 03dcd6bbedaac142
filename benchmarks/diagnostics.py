"""The posterior's diagnostics in a new process, as a job computes them, beside ArviZ's."""

import subprocess
import sys

import numpy as np

from benchmarks.common import require

_PROGRAM = """
import time
import numpy as np, scipy.linalg, scipy.special  # the sampler's job has loaded these already
draws, started = np.random.default_rng(1).standard_normal((4, 2000, 15)), time.process_time()
{}
print(time.process_time() - started, *np.ravel(found))
"""
_OURS = """
from radiosel.inference.diagnostics import diagnose
own = diagnose(draws, np.zeros(1))
found = own.rhat, own.ess_bulk, own.ess_tail
"""
_ARVIZ = """
from arviz_stats.base import array_stats as peer
each = np.moveaxis(draws, 2, 0)
found = peer.rhat(each), peer.ess(each, method="bulk"), peer.ess(each, method="tail", prob=0.05)
"""


def _run(code: str) -> np.ndarray:
    runs = (subprocess.check_output([sys.executable, "-c", _PROGRAM.format(code)]).split() for _ in range(3))
    return np.array(list(runs), dtype=float).min(axis=0)


def main() -> None:
    ours, theirs = _run(_OURS), _run(_ARVIZ)
    require(np.allclose(ours[1:], theirs[1:], rtol=1e-12), "the diagnostics are ArviZ's")
    print(f"Diagnostics of 15 pathways: {ours[0]:.2f} CPU s; arviz-stats takes {theirs[0] / ours[0]:.0f} times as long")
