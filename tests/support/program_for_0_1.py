"""A user's program, written against release 0.1: every public name and argument. Never adapt it to a later one."""

import json
import logging
import os
import sys
import warnings

import nibabel
import numpy as np
import pandas as pd

import radiosel

generator, answers = np.random.default_rng(0), {}


def keep(name, value):
    if isinstance(value, pd.Series):
        value = value.to_frame("values")
    if isinstance(value, pd.DataFrame):
        answers[f"{name} labels"] = [value.index.name, *map(str, value.index), *map(str, value.columns)]
        value = value.to_numpy(dtype=float)
    answers[name] = np.asarray(value).tolist()


radius = np.linalg.norm(np.indices((30, 30, 30)) - 15, axis=0)
volume = (np.where(radius < 10, 600, 400) + 25 * generator.standard_normal(radius.shape)).astype(np.int16) * (
    radius < 14
)
nibabel.save(image := nibabel.Nifti1Image(volume, np.eye(4)), "t1.nii.gz")
for number, stripe in enumerate(
    [
        radiosel.white_stripe("t1.nii.gz"),
        radiosel.white_stripe(volume=image, peak="largest"),
        radiosel.white_stripe(volume + 5, "last", brain_mask=radius < 13),
    ]
):
    keep(f"stripe {number}", [stripe.mode, stripe.mu, stripe.sigma])

samples = [generator.normal(k / 9, 1 + k / 50, 300) for k in range(40)]
for number, pca in enumerate(
    [radiosel.density_pca(samples), radiosel.density_pca(samples=samples, grid_size=64, variance=0.9)]
):
    for part in ("scores", "explained", "grid", "densities", "mean", "directions"):
        keep(f"pca {number} {part}", getattr(pca, part))

subjects, genes = [f"s{k:02d}" for k in range(40)], [f"g{k}" for k in range(120)]
expression = pd.DataFrame(generator.normal(6, 1, (120, 40)), genes, subjects)
sets = {f"set{k}": genes[8 * k : 8 * k + 4 + k] for k in range(12)}
keep("gsva", scores := radiosel.gsva(expression, sets))
keep("gsva counts", radiosel.gsva(expression=(2**expression).round(), gene_sets=sets, min_size=1, scale="counts"))
keep("gsva linear", radiosel.gsva(2**expression.T, sets, 7, scale="linear"))

time = np.exp(6 + 3 * scores.set3 + 0.3 * generator.standard_normal(40))
event = pd.Series(generator.random(40) < 0.8, subjects).astype(int)
keep("restricted mean", outcome := radiosel.restricted_mean(time, event))
keep("restricted mean of arrays", radiosel.restricted_mean(time=time.to_numpy(), event=list(event), horizon=400))

phenotypes = pd.DataFrame(np.tile(scores[["set3", "set5"]], 3) + generator.normal(0, 0.2, (40, 6)), subjects)
covariates = pd.DataFrame({"age": generator.uniform(30, 70, 40), "site": list("ab") * 20}, subjects)
fits = [
    radiosel.fit(scores, outcome, phenotypes, seed=1),
    radiosel.fit(scores.to_numpy(), outcome.to_numpy(), seed=2, sigma=90.0, prior="flat", draws=400),
    radiosel.fit(
        scores, outcome[3:], phenotypes.to_numpy(), seed=3, sigma="residual", always_include="set9", draws=400
    ),
    radiosel.fit(
        pathways=scores,
        outcome=outcome,
        phenotypes=phenotypes,
        seed=4,
        sigma="refitted_lasso",
        randomization="isotropic",
        prior="gaussian",
        chains=3,
        draws=500,
        covariates=covariates,
        always_include=["set8"],
        imaging_penalty=0.5,
        outcome_penalty=0.8,
        randomization_scale=0.7,
        imaging_components=1,
        form="reparameterized",
    ),
]
for number, fit in enumerate(fits):
    keep(f"fit {number}", [isinstance(fit, radiosel.Fit), fit.sigma, *fit.draws.shape, fit.draws.sum()])
    keep(f"fit {number} selected", fit.selected)
    for name, table in {
        "intervals": fit.intervals(),
        "intervals at a level": fit.intervals(level=0.8),
        "summary": fit.summary(),
        "summary at levels": fit.summary(levels=[0.9]),
        "candidates": fit.candidates(),
        "candidates over draws": fit.candidates(draws=50),
    }.items():
        keep(f"fit {number} {name}", table)
keep("screening", [fits[0].screening_p_value(), fits[3].screening_p_value(permutations=19)])

logging.getLogger("radiosel").setLevel(logging.INFO)
logging.getLogger("radiosel").addHandler(handler := logging.Handler())
handler.emit = lambda record: keep("a repair is logged", True)
with warnings.catch_warnings(record=True, action="always") as caught:
    radiosel.gsva(expression.iloc[:, :9], sets)
keep(
    "warning", [each.category is radiosel.RadioselWarning and issubclass(each.category, UserWarning) for each in caught]
)
try:
    radiosel.fit(scores, outcome, seed=-1)
except radiosel.InputError as error:
    keep("error", [isinstance(error, ValueError), len(error.problems)])
keep("workflow", [os.path.isfile(radiosel.WORKFLOW), isinstance(radiosel.__version__, str)])
json.dump({"answers": answers, "names": radiosel.__all__, "file": radiosel.__file__}, sys.stdout)
