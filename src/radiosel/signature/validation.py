"""Tests the frozen signature, and single pathways, in a cohort that had no part in choosing them."""

from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np

from radiosel.arrays import Array
from radiosel.messages import counted, examples, note, warn
from radiosel.signature.folds import OutOfFold
from radiosel.signature.records import Measured
from radiosel.signature.summary import accuracy_rows
from radiosel.verdict.replication import Effects, Patients, frozen_predictors, ordinary_effects, refit

_ENOUGH_WEIGHT = 0.8


def share_scored(weights: Mapping[str, float], scored: Collection[str]) -> float:
    """Of the signature's absolute weight. Says which pathways are missing."""
    lost = sorted((name for name in weights if name not in scored), key=lambda name: -abs(weights[name]))
    share = 1 - sum(abs(weights[name]) for name in lost) / (sum(map(abs, weights.values())) or 1)
    if lost:
        (warn if share < _ENOUGH_WEIGHT else note)(
            f"The signature lacks {counted(len(lost), 'pathway')} here, whose scores are missing or constant: "
            f"{examples(lost, 3)}. The other pathways carry {share:.0%} of its absolute weight."
        )
    return share


def each_alone(cohort: Patients, covariates: Array) -> Effects:
    """Each column of the scores by itself, beside the cohort's own ``covariates``."""
    response = cohort.model.response(cohort.outcome)
    fits = [ordinary_effects(response, column[:, None], covariates) for column in cohort.scores.T]
    return Effects(*np.reshape(fits, (len(fits), 4)).T)


def validate(study: Patients, other: Patients, weights: Array, covariates: Array, unit: float = 1.0) -> list[Measured]:
    """``covariates`` are all of the other cohort's. One of its outcome's units is ``unit`` of the study's."""
    alone, score, both = frozen_predictors(study, other, weights)
    rows = accuracy_rows(other.model, other.outcome, OutOfFold(alone, score, both), np.nan)
    effect, spread = np.full(4, np.nan), score.std(ddof=1)
    if spread > 0:
        effect = np.ravel(refit(replace(other, scores=score[:, None] / spread), covariates))
    measure = "log_ratio_per_sd" if other.model.describe(other.outcome).ratio else "change_per_sd"
    slope = effect[:3] * unit / (spread or np.nan)
    return [
        *rows,
        Measured("effect", measure, effect[0], effect[1], effect[2], effect[3], len(score)),
        Measured("calibration_slope", "slope", slope[0], slope[1], slope[2], np.nan, len(score)),
    ]
