"""Estimates of the outcome's noise standard deviation (the paper's sigma)."""

import numpy as np

from radiosel.arrays import Array
from radiosel.messages import InputError, require_choice
from radiosel.selection.design import Design, orthonormal_basis, project_out

ESTIMATES = ("scaled_lasso", "refitted_lasso", "sd", "residual")
_PENALTY = 0.75
_REFIT_PENALTY = 1.25  # least squares also fits the noise that a lasso selects, so fewer may enter
_FEWEST_DEGREES = 5


def _standard_deviation(residuals: Array, degrees_of_freedom: int) -> float:
    return float(np.sqrt(residuals @ residuals / degrees_of_freedom))


def scaled_lasso(design: Design, outcome: Array) -> tuple[float, Array]:
    """Iterate a lasso at 0.75 sigma E[max |G'xi|] and sigma^2 = RSS / (freedom - size). Also returns its support."""
    score = (outcome @ design.columns)[None]
    sigma = start = _standard_deviation(outcome, design.degrees_of_freedom)
    support = np.empty(0, dtype=int)
    # Starting from sd(y) the iteration falls; where the model size makes it jump back up, it has arrived.
    while sigma > 1e-6 * start:
        coefficients = design.lasso.solve_many(score, np.array(_PENALTY * sigma * design.noise_level))[0]
        freedom = design.degrees_of_freedom - np.count_nonzero(coefficients)
        if freedom < 1:
            return sigma, support
        support = np.flatnonzero(coefficients)
        updated = _standard_deviation(outcome - design.columns[:, support] @ coefficients[support], int(freedom))
        if updated > sigma * (1 - 1e-6):
            return updated, support
        sigma = updated
    return 0.0, support


def refitted_lasso(design: Design, outcome: Array) -> float:
    """As the scaled lasso, but from least squares on the support, so that shrinkage is not mistaken for noise."""
    score = (outcome @ design.columns)[None]
    sigma = start = _standard_deviation(outcome, design.degrees_of_freedom)
    while sigma > 1e-6 * start:
        support = np.flatnonzero(design.lasso.solve_many(score, np.array(_REFIT_PENALTY * sigma * design.noise_level)))
        if (freedom := design.degrees_of_freedom - len(support)) < _FEWEST_DEGREES:
            return sigma
        updated = _standard_deviation(project_out(orthonormal_basis(design.columns[:, support]), outcome), freedom)
        if updated > sigma * (1 - 1e-6):
            return sigma
        sigma = updated
    return 0.0


def noise_sd(candidates: Design, outcome: Array, sigma: float | str) -> float:
    """``sigma`` itself if it is a number, else the estimate that it names. ``outcome`` is already residualized."""
    if not isinstance(sigma, str):
        return float(sigma)
    require_choice("selection.sigma", sigma, ESTIMATES)
    total = estimate = _standard_deviation(outcome, candidates.degrees_of_freedom)
    if sigma == "scaled_lasso":
        estimate = scaled_lasso(candidates, outcome)[0]
    elif sigma == "refitted_lasso":
        estimate = refitted_lasso(candidates, outcome)
    elif sigma == "residual":
        basis = orthonormal_basis(candidates.columns)
        freedom = candidates.degrees_of_freedom - basis.shape[1]
        if freedom < 1:
            raise InputError(
                f"selection.sigma is 'residual', but {len(candidates.names)} candidates leave no degree of freedom "
                f"among {len(outcome)} patients. Use 'scaled_lasso'."
            )
        estimate = _standard_deviation(project_out(basis, outcome), freedom)
    if not estimate > 1e-6 * total:
        raise InputError(
            "The pathways fit the outcome exactly, so its noise cannot be estimated. Check that the outcome is not "
            "among the pathway scores, or give selection.sigma as a number."
        )
    return estimate
