"""Tests the study's model in a cohort that had no part in choosing it, where ordinary intervals are valid."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri, stdtr, stdtrit

from radiosel.arrays import Array
from radiosel.messages import InputError, collect, warn
from radiosel.outcomes.accuracy import Accuracy
from radiosel.outcomes.protocol import OutcomeModel, Recorded


@dataclass(frozen=True)
class Patients:
    model: OutcomeModel
    outcome: Recorded
    scores: Array  # of the pathways under test, standardized within this cohort
    covariates: Array  # those that both cohorts have, in the study's coding


@dataclass(frozen=True)
class Effects:
    estimate: Array
    lower: Array
    upper: Array
    p_value: Array


def standardized(scores: Array) -> Array:
    return (scores - scores.mean(axis=0)) / scores.std(axis=0, ddof=1)


def refit(cohort: Patients, covariates: Array) -> Effects:
    """With 95% intervals, beside the cohort's own ``covariates``. They are empty if the cohort is too small."""
    response = cohort.model.response(cohort.outcome)
    try:
        fit = response.regress(cohort.scores, covariates)
    except InputError as error:
        warn(f"The pathways' effects could not be refitted: {error} The frozen risk score needs no fit.")
        return Effects(*np.full((4, cohort.scores.shape[1]), np.nan))
    size = -abs(fit.estimate / fit.error)
    half_width, tail = (
        (ndtri(0.975), ndtr(size)) if np.isinf(fit.freedom) else (stdtrit(fit.freedom, 0.975), stdtr(fit.freedom, size))
    )
    return Effects(fit.estimate, fit.estimate - half_width * fit.error, fit.estimate + half_width * fit.error, 2 * tail)


def accuracies(study: Patients, other: Patients, estimates: Array) -> dict[str, Accuracy]:
    """Every coefficient is frozen in the study. For ``both``, the covariates' are fitted around the pathways'."""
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
    predictors = {"covariates": covariates @ alone, "pathways": risk, "both": risk + covariates @ beside}
    return {name: other.model.accuracy(other.outcome, predictor) for name, predictor in predictors.items()}


def thirds(study: Patients, other: Patients, estimates: Array) -> tuple[Array, Array, Array]:
    """The score's cut-points in the study, and each subject's group there and in the other cohort."""
    cuts = np.quantile(own := study.scores @ estimates, [1 / 3, 2 / 3])
    return cuts, np.searchsorted(cuts, own), np.searchsorted(cuts, other.scores @ estimates)
