"""The likelihood of the least-squares estimate given the selection (the paper's Theorem 1)."""

from dataclasses import dataclass

import numpy as np

from radiosel.arrays import Array
from radiosel.selection.randomized import Selection


@dataclass(frozen=True)
class Likelihood:
    """The estimate is N(K beta + l, Theta), and the lasso's coefficients given it are N(P estimate + o, H^-1),
    restricted to the observed signs. With no signs, it is the ordinary Gaussian likelihood.
    """

    sigma: float  # also the barrier's scale, delta
    least_squares: Array
    information: Array  # Sigma^-1, the precision of the estimate if nothing had been selected
    estimate_precision: Array  # Theta^-1
    estimate_shift: Array  # Theta^-1 l
    lasso_slope: Array  # P
    lasso_offset: Array  # o
    lasso_precision: Array  # H
    lasso: Array  # the observed coefficients


@dataclass(frozen=True)
class Refit:
    """The unpenalized fit of the model's pathways (Ebar), in the working design's unit-norm units."""

    sigma: float
    estimate: Array
    information: Array
    fitted_slope: Array  # how the working outcome moves with the estimate: for least squares, the columns themselves
    has_maximum: bool = True


def least_squares(columns: Array, outcome: Array, sigma: float) -> Refit:
    return Refit(sigma, np.linalg.lstsq(columns, outcome)[0], columns.T @ columns / sigma**2, columns)


def ordinary_likelihood(refit: Refit) -> Likelihood:
    """The likelihood that ignores selection."""
    size = len(refit.estimate)
    none = np.empty(0)
    return Likelihood(
        refit.sigma,
        refit.estimate,
        refit.information,
        refit.information,
        np.zeros(size),
        np.empty((0, size)),
        none,
        np.empty((0, 0)),
        none,
    )


def selective_likelihood(selection: Selection, refit: Refit) -> Likelihood:
    """The optimality equations write the draw as S estimate + Q lasso + s, and s is conditioned on."""
    problem = selection.problem
    plain, columns = ordinary_likelihood(refit), refit.fitted_slope
    candidates = problem.candidates.columns
    if not candidates.size:
        return plain
    if problem.randomization == "carving":
        by_lasso, by_estimate = candidates[:, selection.active], -columns
    else:
        by_lasso, by_estimate = candidates.T @ candidates[:, selection.active], -candidates.T @ columns
        by_lasso[selection.active, np.arange(len(selection.active))] += problem.ridge
    fixed = selection.draw - by_estimate @ plain.least_squares - by_lasso @ selection.coefficients
    solution = -np.linalg.lstsq(by_lasso, np.column_stack([by_estimate, fixed]))[0]
    slope, offset = solution[:, :-1], solution[:, -1]
    # The part of S outside the span of Q gives S'S - P'Q'QP without subtracting nearly equal matrices.
    outside = by_estimate + by_lasso @ slope
    variance = problem.noise_scale**2
    return Likelihood(
        sigma=problem.sigma,
        least_squares=plain.least_squares,
        information=plain.information,
        estimate_precision=plain.information + outside.T @ outside / variance,
        estimate_shift=-outside.T @ fixed / variance,
        lasso_slope=slope,
        lasso_offset=offset,
        lasso_precision=by_lasso.T @ by_lasso / variance,
        lasso=selection.coefficients,
    )
