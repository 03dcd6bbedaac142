"""Runs replicates of the coverage study and summarizes them."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from radiosel.arrays import Array
from radiosel.messages import collect
from radiosel.selection.design import standardize
from radiosel.simulation import ratios, scenarios, two_cohorts, verdicts
from radiosel.simulation.designs import resized
from radiosel.simulation.replicate import Experiment, Replicate, Row

CELL = ["scenario", "variant", "n", "signal", "method", "sigma", "prior"]
MEASURES = ["coverage", "length", "true_signals", "selected", "warned"]
VERDICT_MEASURES = ["false_finding", "false_share", "true_findings", "joint_coverage", "overlap"]
BY_SIGNAL = {
    "paper": scenarios.paper,
    "censored": scenarios.censored,
    "confounded": scenarios.confounded,
    "imaging": scenarios.imaging,
}
# The others set their own effects.
SCENARIOS = BY_SIGNAL | {
    "cohorts": two_cohorts.cohorts,
    "redundant": two_cohorts.redundant,
    "consensus": verdicts.consensus,
    "evidence": verdicts.evidence,
    "cox": ratios.cox,
    "logistic": ratios.logistic,
}


def run_replicates(experiment: Experiment, scores: Array, numbers: Iterable[int]) -> pd.DataFrame:
    """Each replicate has its own random streams, so its rows do not depend on which others run with it."""
    names = [str(j) for j in range(scores.shape[1])]
    numbers, rows = list(numbers), list[Row]()
    with collect():  # warnings about a simulated cohort mean nothing to the user
        for scenario in experiment.scenarios:
            for subjects in (experiment.sample_sizes if scenario == "paper" else ()) or [len(scores)]:
                design = standardize(resized(scores, subjects, experiment.seed), names, experiment.seed)
                for signal in experiment.signals if scenario in BY_SIGNAL else [0.0]:
                    for number in numbers:
                        rows += SCENARIOS[scenario](Replicate(experiment, design, scenario, signal, number))
    further = VERDICT_MEASURES if set(experiment.scenarios) - BY_SIGNAL.keys() else []
    return pd.DataFrame(rows, columns=[*CELL, "replicate", *MEASURES, "failed", *further]).astype({"signal": float})


def summarize(replicates: pd.DataFrame) -> pd.DataFrame:
    """Means over replicates with their standard errors. Coverage and length are over those that gave intervals."""
    cells = replicates.sort_values([*CELL, "replicate"]).groupby(CELL)
    summary = pd.DataFrame({"replicates": cells.size()})
    for measure in (name for name in (*MEASURES, *VERDICT_MEASURES) if name in replicates):
        summary[measure] = cells[measure].mean()
        summary[f"{measure}_se"] = cells[measure].std() / np.sqrt(cells[measure].count())
    summary["empty"] = cells["selected"].agg(lambda selected: int((selected == 0).sum()))
    summary["failed"] = cells["failed"].sum().astype(int)
    return summary.reset_index()
