"""Error rates of the consensus, the evidence, the cohorts and the ratios, on the real design. Behind docs/validity.md.

python -m benchmarks validity runs all; RADIOSEL_CELLS names some, and RADIOSEL_REPLICATES sets their number.
"""

import os
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import cache, partial

import numpy as np
import pandas as pd

import radiosel
from benchmarks.common import OUTPUT, gene_sets, table
from radiosel.analysis import Table
from radiosel.arrays import Array
from radiosel.messages import collect
from radiosel.selection.design import standardize
from radiosel.selection.screening import screen
from radiosel.selection.settings import SelectionSettings
from radiosel.simulation.designs import Censoring
from radiosel.simulation.replicate import Experiment
from radiosel.simulation.study import run_replicates, summarize


@dataclass(frozen=True)
class Lgg:
    """All of TCGA-LGG that has an age and a survival time."""

    scores: pd.DataFrame  # of the distinct pathways
    candidates: pd.DataFrame
    clinical: pd.DataFrame
    phenotypes: pd.DataFrame


@cache
def lgg() -> Lgg:
    columns = {"OS.time": "time", "OS": "event", "age_at_initial_pathologic_diagnosis": "age"}
    clinical = (
        table("clinical/tcga_cdr_2018_LGG.tsv")[list(columns)]
        .rename(columns=columns)
        .apply(pd.to_numeric, errors="coerce")
    )
    expression, phenotypes = (
        table("lgg61/expression_2127_genes_511_subjects.tsv.gz"),
        table("lgg61/published_phenotypes.tsv").sort_index(),
    )
    clinical = clinical[clinical.index.isin(expression.columns) & (clinical.time > 0)].dropna().sort_index()
    with collect():
        scores = radiosel.gsva(expression[clinical.index], gene_sets())
    design = standardize(scores.loc[phenotypes.index].to_numpy(), list(scores), 1)
    scores = scores[list(design.names)]
    return Lgg(scores, scores.loc[:, screen(design, phenotypes.to_numpy(), 0.75).any(axis=0)], clinical, phenotypes)


def cell(name: str) -> tuple[Experiment, Array]:
    """A name is a scenario and a number of subjects: the imaged ones, and as many others as it takes."""
    scenario, size = name.split("_")
    study = lgg()
    others = study.clinical.index.difference(study.phenotypes.index)
    subjects = study.phenotypes.index.union(np.random.default_rng(1).permutation(others)[: max(int(size) - 61, 0)])
    subjects = subjects[np.sort(np.random.default_rng(1).permutation(len(subjects))[: int(size)])]
    clinical = study.clinical.loc[subjects]
    with collect():
        outcome = radiosel.restricted_mean(clinical.time, clinical.event, 1300).to_numpy()
    print(f"{name}: {clinical.event.sum():.0f} events")
    experiment = Experiment(
        seed=1,
        selection=SelectionSettings(),
        censoring=Censoring.of(clinical.time.to_numpy(), clinical.event.to_numpy(), 1300),
        scenarios=[scenario],
        sigmas=["scaled_lasso"],
        draws=50 if scenario in ("cox", "logistic") else Experiment.draws,
        outcome=outcome,
        screened=standardize(study.scores.loc[study.phenotypes.index].to_numpy(), list(study.scores), 1).columns,
        phenotypes=Table(list(study.phenotypes), study.phenotypes.to_numpy()),
    )
    return experiment, (study.scores if scenario == "cohorts" else study.candidates).loc[subjects].to_numpy()


CELLS = ["consensus_61", "consensus_507", "evidence_61", "cohorts_507", "redundant_61"]
CELLS += [f"{model}_{size}" for model in ("cox", "logistic") for size in (40, 61, 200, 507)]


def main() -> None:
    replicates = int(os.environ.get("RADIOSEL_REPLICATES", 300))
    (folder := OUTPUT / "validity").mkdir(parents=True, exist_ok=True)
    for name in os.environ.get("RADIOSEL_CELLS", " ".join(CELLS)).split():
        with ProcessPoolExecutor(int(os.environ.get("RADIOSEL_CORES", 2))) as pool:
            chunks = pool.map(partial(run_replicates, *cell(name)), np.array_split(np.arange(1, replicates + 1), 4))
            summary = summarize(pd.concat(chunks)).dropna(axis=1, how="all")
        summary.to_csv(folder / f"{name}.tsv", sep="\t", index=False)
        shown = [
            column for column in summary if not column.endswith("_se") and column not in ("scenario", "sigma", "prior")
        ]
        print(name, summary[shown].round(3).to_string(index=False), sep="\n", flush=True)
