"""TCGA-LGG through the workflow with ten seeds, and the far tail of one pathway's test among its 61 imaged patients."""

from collections import Counter
from itertools import combinations

import numpy as np
import pandas as pd

import radiosel
from benchmarks.common import OUTPUT, snakemake
from benchmarks.cox import LGG
from benchmarks.validity import lgg
from radiosel.messages import collect
from radiosel.outcomes.cox import Hazards
from radiosel.outcomes.gaussian import Gaussian
from radiosel.outcomes.logistic import Binary
from radiosel.selection.design import standardize

OUTCOME = {"model": "restricted_mean", "time": "OS.time", "event": "OS", "horizon": 1300}


def ten_seeds(cohort: str, **selection: object) -> None:
    folder, findings, lengths = OUTPUT / "seeds", [], []
    config = LGG | {"cohort": cohort, "outcome": OUTCOME, "selection": selection}
    config["clinical"] = LGG["clinical"] | {"covariates": []}
    for seed in range(1, 11):
        snakemake(folder, config | {"seed": seed}, "intervals")
        consensus, intervals = (
            pd.read_csv(folder / f"results/inference/{name}.tsv", sep="\t") for name in ("consensus", "intervals")
        )
        findings.append(set(consensus.pathway[consensus.p_value < 0.05]))
        lengths += (intervals.upper_95 - intervals.lower_95).tolist()
    overlaps = [
        len(first & second) / len(first | second) for first, second in combinations(findings, 2) if first | second
    ]
    print(
        f"{cohort}, {selection}: 95% intervals are {np.mean(lengths):.0f} days long; overlap "
        f"{np.mean(overlaps or np.nan):.2f};"
    )
    print(f"  seeds with each finding: {dict(Counter(name for found in findings for name in found))}", flush=True)


def far_tail() -> None:
    study, generator = lgg(), np.random.default_rng(0)
    time, event = study.clinical.loc[study.phenotypes.index, ["time", "event"]].to_numpy().T
    design = standardize(study.scores.loc[study.phenotypes.index].to_numpy(), list(study.scores), 1)
    with collect():
        pseudo = radiosel.restricted_mean(time, event, 1300)
    for name, response in {
        "restricted_mean": lambda order: Gaussian(pseudo[order]),
        "cox": lambda order: Hazards(time[order], event[order]),
        "logistic": lambda order: Binary(event[order]),
    }.items():
        p_values = np.concatenate([response(generator.permutation(61)).on(design).each_alone()[1] for _ in range(300)])
        print(
            name,
            "shuffled outcomes, share under p over p:",
            {p: round(float(np.mean(p_values < p) / p), 2) for p in (0.05, 0.001, 0.0001)},
        )


def main() -> None:
    ten_seeds("complete")
    ten_seeds("all")
    ten_seeds("all", multiplicity="effective")
    ten_seeds("all", multiplicity="effective", penalty_seed=1)
    far_tail()
