"""The signature's concordance and CPU time beside scikit-survival's tuned Coxnet and one randomization's risk score.

It needs the extra `peers`. Every method gets the same training subjects, and has age unpenalized where there is one.
"""

import os
import time
import warnings
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import pandas as pd
from sksurv.linear_model import CoxnetSurvivalAnalysis
from sksurv.util import Surv

from benchmarks.cohorts import NAMES, cohort
from benchmarks.common import require
from radiosel.analysis import Data, prepare
from radiosel.arrays import Array, stream
from radiosel.inference.posterior import InferenceSettings, sample
from radiosel.messages import collect
from radiosel.outcomes.accuracy import concordance
from radiosel.outcomes.cox import Hazards
from radiosel.selection.design import adjustment_for, standardize, standardized
from radiosel.selection.settings import SelectionSettings
from radiosel.signature.folds import folds
from radiosel.signature.ridge import Predictors, train

_FOLDS, _ALPHAS = 5, 30
_SPARSE_RATIO, _SPARSE_SUBJECTS = 1.65, 250


def _around(risk: Array, scores: Array, covariates: Array, outcome: Hazards) -> Array:
    """The coefficients of the covariates, fitted around the pathways', and then those."""
    return np.append(outcome.regress(covariates, covariates[:, :0], scores @ risk).estimate, risk)


def covariates_alone(scores: Array, covariates: Array, outcome: Hazards) -> Array:
    return _around(np.zeros(scores.shape[1]), scores, covariates, outcome)


def one_randomization(scores: Array, covariates: Array, outcome: Hazards) -> Array:
    design = standardize(scores, [f"{j:05d}" for j in range(scores.shape[1])], 1, covariates)
    model, risk = prepare(Data(design), outcome, SelectionSettings()).select().model, np.zeros(scores.shape[1])
    draws = sample(model, InferenceSettings(chains=2, draws=500), 1).draws
    risk[list(map(int, model.names))] = np.median(draws, axis=(0, 1))
    return _around(risk / scores.std(axis=0, ddof=1), scores, covariates, outcome)


def signature(scores: Array, covariates: Array, outcome: Hazards) -> Array:
    """With its principal components, which here are of the training subjects alone."""
    trained = train(Predictors.of(scores, adjustment_for(len(scores), covariates)), outcome, np.arange(len(scores)))
    return _around(trained.weights / scores.std(axis=0, ddof=1), scores, covariates, outcome)


def coxnet(l1_ratio: float, scores: Array, covariates: Array, outcome: Hazards) -> Array:
    """The penalty with the best concordance over five inner folds. Each fold fits one path, which is the quick way."""
    columns, survival = np.hstack([covariates, scores]), Surv.from_arrays(outcome.event > 0, outcome.time)
    factors = np.repeat([0.0, 1.0], [covariates.shape[1], scores.shape[1]])
    model = partial(CoxnetSurvivalAnalysis, l1_ratio=l1_ratio, penalty_factor=factors)
    for least in (0.05, 0.1, 0.3):  # a path fails where small penalties make the fit diverge
        try:
            path = model(n_alphas=_ALPHAS, alpha_min_ratio=least).fit(columns, survival)
            fold_of, total = folds(outcome.event, _FOLDS), np.zeros(len(path.alphas_))
            for held in (fold_of == fold for fold in range(_FOLDS)):
                risks = columns[held] @ model(alphas=path.alphas_).fit(columns[~held], survival[~held]).coef_
                own = [concordance(outcome.time[held], outcome.event[held], risk).value for risk in risks.T]
                total += np.pad(own, (0, len(total) - len(own)), mode="edge")
        except ArithmeticError:
            continue
        return path.coef_[:, total.argmax()]
    raise SystemExit("Coxnet could not be fitted.")


METHODS: dict[str, Callable[[Array, Array, Hazards], Array]] = {
    "covariates": covariates_alone,
    "one_randomization": one_randomization,
    "coxnet_lasso": partial(coxnet, 1.0),
    "coxnet_0.05": partial(coxnet, 0.05),
    "signature": signature,
}


def _compare(scores: Array, covariates: Array, outcome: Hazards, new: Array, later: Hazards) -> Iterator[dict]:
    for method, fit in METHODS.items():
        started = time.process_time()
        coefficients = fit(scores, covariates, outcome)
        seconds = time.process_time() - started
        value = concordance(later.time, later.event, new @ coefficients).value
        yield {"method": method, "concordance": value, "seconds": seconds}


def real(name: str, repeat: int) -> Iterator[dict]:
    scores, clinical = cohort(name)
    outcome = Hazards(clinical.time.to_numpy(float), clinical.event.to_numpy(float))
    scores, covariates = standardized(scores.to_numpy()), standardized(clinical.filter(["age"]).to_numpy(float))
    mixed = stream(repeat, "outer folds").permutation(len(scores))
    fold_of = folds(outcome.event[mixed], _FOLDS)
    for seen, held in ((mixed[fold_of != fold], mixed[fold_of == fold]) for fold in range(_FOLDS)):
        new = np.hstack([covariates, scores])[held]
        yield from _compare(scores[seen], covariates[seen], outcome.among(seen), new, outcome.among(held))


def sparse(name: str, repeat: int) -> Iterator[dict]:
    """Three pathways have an effect. Half of TCGA-LGG's rows train, and the rest test, with four outcomes each."""
    generator, scores = stream(repeat, name), standardized(cohort("LGG")[0].to_numpy())
    scores = generator.permutation(scores) if name == "real scores" else generator.standard_normal(scores.shape)
    scores = np.vstack([scores, *[scores[_SPARSE_SUBJECTS:]] * 3])
    risk = scores[:, generator.choice(scores.shape[1], 3, replace=False)] @ generator.choice((-1, 1), 3)
    death, end = generator.exponential(_SPARSE_RATIO**-risk), generator.exponential(1.0, len(risk))
    outcome = Hazards(np.minimum(death, end), (death <= end).astype(float))
    seen, held = np.split(np.arange(len(risk)), [_SPARSE_SUBJECTS])
    yield from _compare(scores[seen], scores[seen, :0], outcome.among(seen), scores[held], outcome.among(held))


def main() -> None:
    warnings.simplefilter("ignore")
    repeats, behind = int(os.environ.get("RADIOSEL_REPLICATES", 2)), []
    with collect():
        list(sparse("real scores", 0))  # compiles the kernels
        for cases, names, count in ((real, NAMES, repeats), (sparse, ("real scores", "independent"), 10 * repeats)):
            rows = pd.DataFrame(row | {"case": name} for name in names for k in range(count) for row in cases(name, k))
            for column in ("seconds", "concordance"):
                means = rows.pivot_table(column, "case", "method", sort=False)
                means.loc["mean"] = means.mean()
                print(column, means.round(3).to_string(), sep="\n", flush=True)
                peers = means.filter(like="coxnet")
                if column == "seconds":
                    share = (means.signature / peers.min(axis=1)).max()
                    print(f"The signature takes at most {share:.2f} of the quicker Coxnet's CPU time.")
                    require(share <= 0.5, "the signature takes at most half of the time")
            behind.append(peers.loc["mean"].max() - means.signature["mean"])
            each = (peers.max(axis=1) - means.signature).drop("mean").mean()
            print(f"It is {behind[-1]:.4f} behind the better Coxnet, and {each:.4f} behind each case's better one.")
    require(behind[0] <= 0.01 and behind[1] <= 0.015, "the signature predicts about as well as Coxnet")
