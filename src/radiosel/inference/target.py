"""Turns a likelihood and a prior into the constants of a compiled density, and gives the selective MLE."""

from dataclasses import dataclass

import numpy as np

from radiosel.arrays import Array
from radiosel.inference import log_posterior
from radiosel.inference.likelihood import Likelihood
from radiosel.inference.log_posterior import Target, log_density
from radiosel.messages import InputError, require_choice

PRIORS = {"laplace": log_posterior.LAPLACE, "gaussian": log_posterior.GAUSSIAN, "flat": log_posterior.FLAT}
DEGENERATE = (
    "The posterior cannot be computed, because the selected pathways are nearly collinear or the randomization is too "
    "small. Raise selection.outcome_penalty, and selection.randomization_scale if it is far below 1."
)
FORMS = ("direct", "reparameterized")


@dataclass(frozen=True)
class Prior:
    family: str = "flat"
    scale: Array | float = 1.0  # per coefficient of a unit-norm column: the Laplace scale or the Gaussian sd

    def __post_init__(self) -> None:
        require_choice("inference.prior", self.family, PRIORS)

    def precision(self, size: int) -> Array:
        """Of the Gaussian with the same variance."""
        factor = {"flat": 0.0, "gaussian": 1.0, "laplace": 0.5}[self.family]
        return np.diag(factor / np.broadcast_to(self.scale, size) ** 2)


def build_target(likelihood: Likelihood, prior: Prior, form: str) -> Target:
    require_choice("inference.form", form, FORMS)
    sigma, signs = likelihood.sigma, np.sign(likelihood.lasso)
    size, constraints = len(likelihood.least_squares), len(signs)
    estimate = likelihood.least_squares / sigma
    information = likelihood.information * sigma**2
    precision = likelihood.estimate_precision * sigma**2
    shift = likelihood.estimate_shift * sigma
    slope = signs[:, None] * likelihood.lasso_slope
    offset = signs * likelihood.lasso_offset / sigma
    lasso_precision = np.outer(signs, signs) * likelihood.lasso_precision * sigma**2

    vectors = {log_posterior.ESTIMATE: estimate, log_posterior.W: abs(likelihood.lasso) / sigma + 0.1}
    if prior.family != "flat":
        vectors[log_posterior.PRIOR_RATE] = sigma / np.broadcast_to(prior.scale, size)
    if form == "reparameterized":
        covariance = np.linalg.inv(information)
        vectors[log_posterior.OFFSET] = slope @ estimate + offset
        vectors[log_posterior.EFFECT_OFFSET] = covariance @ (precision @ estimate - shift)
        matrices = {
            log_posterior.QUADRATIC: precision,
            log_posterior.SLOPE: slope,
            log_posterior.PRECISION: lasso_precision,
            log_posterior.COVARIANCE: covariance,
            log_posterior.COUPLING: slope.T @ lasso_precision,
        }
    elif not constraints and np.array_equal(precision, information):
        matrices = {log_posterior.QUADRATIC: information}  # no inverse, so a proper prior can carry a singular design
    else:
        gain = np.linalg.solve(precision, information)  # K
        centre = gain @ estimate + np.linalg.solve(precision, shift)
        marginal = np.linalg.inv(np.linalg.inv(lasso_precision) + slope @ np.linalg.solve(precision, slope.T))  # C^-1
        vectors[log_posterior.LINEAR] = information @ (estimate - centre)
        vectors[log_posterior.OFFSET] = slope @ centre + offset
        quadratic = information @ gain
        matrices = {
            log_posterior.QUADRATIC: (quadratic + quadratic.T) / 2,
            log_posterior.SLOPE: slope @ gain,
            log_posterior.PRECISION: (marginal + marginal.T) / 2,
        }
    packed_vectors, packed_matrices = (
        np.zeros((log_posterior.VECTORS, size)),
        np.zeros((log_posterior.MATRICES, size, size)),
    )
    for row, vector in vectors.items():
        packed_vectors[row, : len(vector)] = vector
    for layer, matrix in matrices.items():
        packed_matrices[layer, : matrix.shape[0], : matrix.shape[1]] = matrix
    return Target(form == "reparameterized", PRIORS[prior.family], size, constraints, packed_vectors, packed_matrices)


def evaluate(target: Target, position: Array) -> tuple[float, Array]:
    gradient = np.empty(target.size)
    return log_density(target, np.array(position, dtype=float), gradient), gradient


@dataclass(frozen=True)
class MaximumLikelihood:
    estimate: Array
    information: Array

    @property
    def standard_error(self) -> Array:
        return np.sqrt(np.diag(np.linalg.inv(self.information)))


def maximum_likelihood(likelihood: Likelihood) -> MaximumLikelihood:
    """Theorem 2's map at the least-squares estimate, with covariance J Theta K^-T = Sigma A Sigma."""
    if not len(likelihood.lasso) and np.array_equal(likelihood.estimate_precision, likelihood.information):
        return MaximumLikelihood(likelihood.least_squares, likelihood.information)
    target = build_target(likelihood, Prior(), "reparameterized")
    if not np.isfinite(evaluate(target, np.zeros(target.size))[0]):
        raise InputError(DEGENERATE)
    factor = np.tril(target.matrices[log_posterior.CURVATURE])  # of A, in units of sigma
    np.fill_diagonal(factor, 1 / np.diag(factor))
    root = np.linalg.solve(factor, likelihood.information * likelihood.sigma)
    return MaximumLikelihood(target.vectors[log_posterior.EFFECT] * likelihood.sigma, root.T @ root)
