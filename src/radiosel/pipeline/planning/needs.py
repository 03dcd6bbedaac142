"""Each rule's memory and time, from the sizes of its inputs. benchmarks/study.py measures the peaks behind them."""

import os
from collections.abc import Callable
from math import ceil

from radiosel.pipeline.planning.plan import Plan

Resource = Callable[[object, int], int]
_HEADROOM = 1.5
_LEAST_MINUTES = 10  # compiling the kernels, or a slow shared disk, outweighs the work of a small job
_SAMPLED_IMAGES = 25


def _megabytes(path: str) -> float:
    """About how large a file, or a folder of slices, is once inflated."""
    if os.path.isdir(path):
        return sum(entry.stat().st_size for entry in os.scandir(path)) / 1e6
    return os.path.getsize(path) * (8 if path.endswith((".gz", ".xlsx")) else 1) / 1e6 if os.path.exists(path) else 0


def _growing(amount: float) -> Resource:
    def on_attempt(wildcards: object, attempt: int) -> int:
        return ceil(amount * 2 ** (attempt - 1))

    return on_attempt


class Needs:
    def __init__(self, plan: Plan) -> None:
        tables = sum(map(_megabytes, plan.tables))
        stride = max(len(plan.images) // _SAMPLED_IMAGES, 1) | 1
        image = max(map(_megabytes, plan.images[::stride]), default=0)
        # SimpleITK is large, holds a subject's volumes all at once, and hides how far their files are compressed.
        other_formats = 400 * any(not path.lower().endswith((".nii", ".nii.gz")) for path in plan.images)
        subjects = len(plan.scans) or 60 + 5 * tables
        simulation = plan.config["simulation"]
        options = ("scenarios", "sample_sizes", "signals", "sigmas", "priors")
        analyses = simulation["chunk_size"] * (len(simulation["splits"]) + 3)
        for option in options:
            analyses *= len(simulation[option])
        self.scoring_threads = 1 if subjects < 200 else 4
        # Step -> megabytes and seconds.
        self._peaks = {
            "small": (100 + 0.1 * subjects + tables, 5),
            "check": (150 + 3.5 * tables + 4 * image + other_formats, 0.3 * tables + 0.05 * len(plan.images)),
            "subject": (100 + 6 * image + other_formats, 0.2 * image),
            "phenotypes": (120 + 0.5 * subjects, 0.05 * subjects),
            "pathway_scores": (250 + 4 * tables, 2e-3 * tables * subjects),
            "validation": (450 + 4 * tables, 2e-3 * tables * subjects),
            "description": (200 + 4 * tables, 30),
            "selection": (300 + 0.3 * subjects, 0.2 * subjects),
            "inference": (450, 60),
            "figures": (200 + 0.3 * subjects, 10 + 0.05 * subjects),
            "report": (150 + 0.3 * subjects, 0.05 * subjects),
            "simulation": (450 + 0.3 * subjects, 0.02 * analyses),
        }

    def memory(self, step: str) -> Resource:
        """In megabytes, doubling with each retry."""
        return _growing(_HEADROOM * self._peaks[step][0])

    def minutes(self, step: str) -> Resource:
        return _growing(_LEAST_MINUTES + 3 * self._peaks[step][1] / 60)
