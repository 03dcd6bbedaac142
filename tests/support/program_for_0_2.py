"""A user's program, written against release 0.2: all that it added. Never adapt it to a later one."""

import json
import sys

import numpy as np
import pandas as pd

import radiosel

generator, answers = np.random.default_rng(0), {}
subjects = [f"s{k:02d}" for k in range(90)]
scores = pd.DataFrame(generator.standard_normal((90, 8)), subjects).add_prefix("set")
phenotypes = pd.DataFrame(np.tile(scores[["set3", "set5"]], 3) + generator.normal(0, 0.5, (90, 6)), subjects)[:40]
age = pd.Series(generator.uniform(30, 70, 90), subjects, name="age")
time = generator.exponential(size=90) / np.exp(scores.set3)
survival = pd.DataFrame({"time": time, "event": (generator.random(90) < 0.8).astype(int)})
shared = {"covariates": age, "draws": 400, "chains": 2}
fits = [
    radiosel.fit(scores, survival, phenotypes, seed=1, model="cox", cohort="all", multiplicity="effective", **shared),
    radiosel.fit(scores, time < 0.7, phenotypes, seed=2, model="logistic", cohort="separate", **shared),
    radiosel.fit(scores, np.log(time), seed=3, model="gaussian", cohort="complete", penalty_seed=5, **shared),
]
EVIDENCE = ["imaging_p", "imaging_q", "imaging_familywise_p", "strongest_phenotype", "outcome_p", "outcome_q", "both_q"]
for number, fit in enumerate(fits):
    for name, table in {
        "summary": fit.summary(),
        "consensus": fit.consensus(),
        "consensus at a level": fit.consensus(level=0.9, draws=60),
        "evidence": fit.evidence()[EVIDENCE if number < 2 else ["outcome_p", "outcome_q"]],
    }.items():
        answers[f"fit {number} {name}"] = table.to_csv()
json.dump({"answers": answers, "names": radiosel.__all__, "file": radiosel.__file__}, sys.stdout)
