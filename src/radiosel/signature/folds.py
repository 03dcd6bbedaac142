"""Scores subjects by signatures that have not seen their outcomes. The folds follow the names' order, not the seed."""

from dataclasses import dataclass

import numpy as np

from radiosel.arrays import Array, stream
from radiosel.outcomes.protocol import Response
from radiosel.signature.records import FEWEST_EVENTS, FOLDS, IMAGING_FOLDS
from radiosel.signature.ridge import Predictors, train


@dataclass(frozen=True)
class OutOfFold:
    covariates: Array
    signature: Array
    both: Array


def folds(strata: Array, count: int) -> Array:
    """Deals the subjects of each stratum out in turn, in a fixed random order."""
    mixed = stream(0, "folds").permutation(len(strata))
    return np.argsort(mixed[np.argsort(strata[mixed], kind="stable")]) % count


def cross_validate(predictors: Predictors, response: Response) -> OutOfFold:
    """Without an intercept, which would rank a fold's subjects against their own outcomes."""
    fold_of = folds(response.strata, FOLDS)
    alone, signature, beside = np.zeros((3, len(fold_of)))
    for fold in np.unique(fold_of):
        trained, held_out = train(predictors, response, np.flatnonzero(fold_of != fold)), fold_of == fold
        signature[held_out] = (trained.weights @ predictors.pathways)[held_out]
        alone[held_out] = trained.covariates_alone @ predictors.covariates[:, held_out]
        beside[held_out] = trained.covariates @ predictors.covariates[:, held_out]
    return OutOfFold(alone, signature, signature + beside)


def scores_in_order(predictors: Predictors, response: Response, imaged: Array, rows: Array, weights: Array) -> Array:
    """Scores each fold of the imaged subjects by a signature fitted to those without imaging and the folds before it.

    Imaging may predict the outcome by itself. Out-of-fold scores would then be associated with it, since any two folds
    learn from each other's outcomes. Subjects whose fold has too few events to learn from get NaN.

    ``imaged`` holds their pathway scores, adjusted for the covariates and on the scale of ``predictors``. ``rows`` has
    their places there, or -1 without an outcome. ``weights`` are those fitted to all outcomes.
    """
    fold_of, scores = folds(np.zeros(len(rows)), IMAGING_FOLDS), np.full(len(rows), np.nan)
    everyone = np.arange(predictors.pathways.shape[1])
    for fold in np.unique(fold_of):
        seen = np.setdiff1d(everyone, rows[fold_of >= fold])
        if len(seen) and response.among(seen).events >= FEWEST_EVENTS:
            own = imaged @ (weights if len(seen) == len(everyone) else train(predictors, response, seen).weights)
            if spread := own.std():  # a signature fitted to fewer subjects is shrunk more
                scores[fold_of == fold] = own[fold_of == fold] / spread
    return scores
