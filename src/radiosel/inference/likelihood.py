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


def ordinary_likelihood(columns: Array, outcome: Array, sigma: float) -> Likelihood:
    """The likelihood that ignores selection."""
    size = columns.shape[1]
    information = columns.T @ columns / sigma**2
    least_squares = np.linalg.lstsq(columns, outcome)[0]
    none = np.empty(0)
    return Likelihood(
        sigma,
        least_squares,
        information,
        information,
        np.zeros(size),
        np.empty((0, size)),
        none,
        np.empty((0, 0)),
        none,
    )


def selective_likelihood(selection: Selection, columns: Array) -> Likelihood:
    """``columns`` are those of the model (Ebar).

    The optimality equations write the draw as S estimate + Q lasso + s, and s is conditioned on.
    """
    problem = selection.problem
    plain = ordinary_likelihood(columns, problem.outcome, problem.sigma)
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
