"""Tests the study's model in a cohort that had no part in choosing it, where ordinary intervals are valid."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from radiosel.arrays import Array
from radiosel.messages import InputError, collect, warn
from radiosel.outcomes.accuracy import Accuracy
from radiosel.outcomes.protocol import OutcomeModel, Recorded, Response
from radiosel.verdict.associations import half_width, tail


@dataclass(frozen=True)
class Patients:
    model: OutcomeModel
    outcome: Recorded
    scores: Array  # of the pathways under test, standardized within this cohort
    covariates: Array  # those that both cohorts have, in the study's coding


class Effects(NamedTuple):
    estimate: Array
    lower: Array
    upper: Array
    p_value: Array


def ordinary_effects(response: Response, columns: Array, covariates: Array) -> Effects:
    """With 95% intervals. They are NaN if the cohort is too small."""
    try:
        fit = response.regress(columns, covariates)
    except InputError as error:
        warn(f"An effect could not be estimated: {error}")
        return Effects(*np.full((4, columns.shape[1]), np.nan))
    reach = half_width(fit, 0.025)
    return Effects(fit.estimate, fit.estimate - reach, fit.estimate + reach, 2 * tail(fit))


def refit(cohort: Patients, covariates: Array) -> Effects:
    """All of the cohort's pathways in one model, beside its own ``covariates``."""
    return ordinary_effects(cohort.model.response(cohort.outcome), cohort.scores, covariates)


def frozen_predictors(study: Patients, other: Patients, estimates: Array) -> tuple[Array, Array, Array]:
    """Of the covariates, the pathways and both. For the last, the study fits the covariates around the pathways."""
    none, kept = study.covariates[:, :0], list[int]()
    centred = study.covariates - study.covariates.mean(axis=0)
    for column in range(centred.shape[1]):
        if np.linalg.matrix_rank(centred[:, [*kept, column]]) > len(kept):
            kept.append(column)
    with collect():  # the study has had its own warnings
        response = study.model.response(study.outcome)
        alone, beside = (
            response.regress(centred[:, kept], none, offset).estimate for offset in (0.0, study.scores @ estimates)
        )
    risk, covariates = other.scores @ estimates, other.covariates[:, kept]
    return covariates @ alone, risk, risk + covariates @ beside


def accuracies(study: Patients, other: Patients, estimates: Array) -> dict[str, Accuracy]:
    predictors = zip(("covariates", "pathways", "both"), frozen_predictors(study, other, estimates), strict=True)
    return {name: other.model.accuracy(other.outcome, predictor) for name, predictor in predictors}


def thirds(study: Patients, other: Patients, estimates: Array) -> tuple[Array, Array, Array]:
    """The score's cut-points in the study, and each subject's group there and in the other cohort."""
    cuts = np.quantile(own := study.scores @ estimates, [1 / 3, 2 / 3])
    return cuts, np.searchsorted(cuts, own), np.searchsorted(cuts, other.scores @ estimates)
