"""Ideas that were tried for shorter intervals and against prognostic imaging, measured as the study measures."""

import sys
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from benchmarks.common import table
from radiosel.arrays import Array
from radiosel.selection.design import Design, orthonormal_basis, project_out, standardize
from radiosel.selection.noise import scaled_lasso
from radiosel.selection.stages import SelectionSettings, select
from radiosel.simulation.designs import Censoring
from radiosel.simulation.methods import selection_aware
from radiosel.simulation.scenarios import Plan, Replicate, Row, imaging_variants
from radiosel.simulation.study import CELL, MEASURES, summarize

PLAN = Plan(1, SelectionSettings(), Censoring.synthetic(), sigmas=["scaled_lasso"])


def refitted(design: Design, outcome: Array, support: Array, cost: float) -> float:
    """Least squares on the support, charging ``cost`` degrees of freedom a pathway."""
    residuals = project_out(orthonormal_basis(design.columns[:, support]), outcome)
    return float(np.sqrt(residuals @ residuals / max(design.degrees_of_freedom - cost * len(support), 5)))


def iterated_refit(design: Design, outcome: Array, penalty: float, cost: float) -> float:
    sigma = float(outcome.std(ddof=1))
    while True:
        penalties = np.array(penalty * sigma * design.noise_level)
        support = np.flatnonzero(design.lasso.solve_many((outcome @ design.columns)[None], penalties))
        if (updated := refitted(design, outcome, support, cost)) >= sigma * (1 - 1e-6):
            return sigma
        sigma = updated


def noise_estimates(replicate: Replicate) -> Iterator[Row]:
    design = replicate.design
    outcome = design.residualize(replicate.mean + replicate.noise)
    sigma, support = scaled_lasso(design, outcome)
    estimates = {
        "known": 1.0,
        "scaled_lasso": sigma,
        "refit": refitted(design, outcome, support, 1),
        "refit_double_cost": refitted(design, outcome, support, 2),
        "iterated_refit_1.0": iterated_refit(design, outcome, 1.0, 1),
        "iterated_refit_1.25": iterated_refit(design, outcome, 1.25, 1),
    }
    for name, estimate in estimates.items():
        stages = select(design, outcome, None, replace(PLAN.selection, sigma=estimate), replicate.stream("draw"))
        yield from replicate.rows(lambda s=stages: selection_aware(s), replicate.mean, method="carving", sigma=name)


def imaging_components(replicate: Replicate) -> Iterator[Row]:
    design = replicate.design
    for variant, phenotypes in imaging_variants(replicate).items():
        components = np.linalg.svd((phenotypes - phenotypes.mean(0)) / phenotypes.std(0), full_matrices=False)[0]
        for count in (0, 3, 8):
            adjusted = standardize(design.columns, design.names, design.seed, components[:, :count])
            yield from replicate.aware(
                lambda: replicate.mean + replicate.noise,
                replicate.mean,
                design=adjusted,
                phenotypes=phenotypes,
                variant=f"{variant}, {count} components",
            )


def main() -> None:
    scores = table("lgg61/candidate_design.tsv")
    design = standardize(scores.to_numpy(), list(scores), 1)
    trial, signals = {"sigma": (noise_estimates, PLAN.signals), "imaging": (imaging_components, [0.2])}[sys.argv[1]]
    rows = [row for s in signals for k in range(300) for row in trial(Replicate(PLAN, design, "trial", s, k))]
    summary = summarize(pd.DataFrame(rows, columns=[*CELL, "replicate", *MEASURES, "failed"]))
    print(summary[["variant", "signal", "sigma", "coverage", "coverage_se", "length", "true_signals"]].round(3).to_string())


if __name__ == "__main__":
    main()
