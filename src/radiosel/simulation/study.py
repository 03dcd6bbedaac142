"""Runs replicates of the coverage study and summarizes them."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from radiosel.arrays import Array
from radiosel.messages import collect
from radiosel.selection.design import standardize
from radiosel.simulation.designs import resized
from radiosel.simulation.scenarios import SCENARIOS, Experiment, Replicate, Row

CELL = ["scenario", "variant", "n", "signal", "method", "sigma", "prior"]
MEASURES = ["coverage", "length", "true_signals", "selected", "warned"]


def run_replicates(experiment: Experiment, scores: Array, numbers: Iterable[int]) -> pd.DataFrame:
    """Each replicate has its own random streams, so its rows do not depend on which others run with it."""
    names = [str(j) for j in range(scores.shape[1])]
    numbers, rows = list(numbers), list[Row]()
    with collect():  # warnings about a simulated cohort mean nothing to the user
        for scenario in experiment.scenarios:
            for subjects in (experiment.sample_sizes if scenario == "paper" else ()) or [len(scores)]:
                design = standardize(resized(scores, subjects, experiment.seed), names, experiment.seed)
                for signal in experiment.signals:
                    for number in numbers:
                        rows += SCENARIOS[scenario](Replicate(experiment, design, scenario, signal, number))
    return pd.DataFrame(rows, columns=[*CELL, "replicate", *MEASURES, "failed"])


def summarize(replicates: pd.DataFrame) -> pd.DataFrame:
    """Means over replicates with their standard errors. Coverage and length are over those that gave intervals."""
    cells = replicates.sort_values([*CELL, "replicate"]).groupby(CELL)
    summary = pd.DataFrame({"replicates": cells.size()})
    for measure in MEASURES:
        summary[measure] = cells[measure].mean()
        summary[f"{measure}_se"] = cells[measure].std() / np.sqrt(cells[measure].count())
    summary["empty"] = cells["selected"].agg(lambda selected: int((selected == 0).sum()))
    summary["failed"] = cells["failed"].sum().astype(int)
    return summary.reset_index()
