"""How far the barrier approximation is from the exact orthant probability, for one and two selected pathways.

Both posteriors come from quadrature, with none of the sampler's code, so the tests use them as a reference too.
"""

import numpy as np
from scipy.special import log_ndtr, logsumexp

from benchmarks.common import table
from radiosel.analysis import Data, prepare
from radiosel.arrays import Array
from radiosel.inference.likelihood import Likelihood
from radiosel.outcomes.gaussian import Gaussian
from radiosel.selection.design import standardize
from radiosel.selection.randomized import RANDOMIZATIONS
from radiosel.selection.settings import SelectionSettings
from radiosel.simulation.designs import draw_effects


def barrier_log_chance(means: Array, covariance: Array, delta: float) -> Array:
    """Minus the minimum over w > 0 of (w - m)' C^-1 (w - m) / 2 + sum log(1 + delta / w), for each row m."""
    precision, w = np.linalg.inv(covariance), np.maximum(means, 0) + delta
    for _ in range(80):
        slope = (w - means) @ precision - delta / (w * (w + delta))
        curvature = precision + (1 / w**2 - 1 / (w + delta) ** 2)[:, :, None] * np.eye(len(precision))
        step = np.linalg.solve(curvature, slope[:, :, None])[:, :, 0]
        w -= step / np.maximum(2 * (step / w).max(axis=1, keepdims=True), 1)
    return -((w - means) @ precision * (w - means)).sum(axis=1) / 2 - np.log1p(delta / w).sum(axis=1)


def exact_log_chance(means: Array, covariance: Array) -> Array:
    """log P(w > 0) for w ~ N(m, C), in one dimension or, by integrating over the first, in two."""
    sds = np.sqrt(np.diag(covariance))
    first = means[:, :1] / sds[0]
    if len(sds) == 1:
        return log_ndtr(first[:, 0])
    second, rho = means[:, 1:] / sds[1], covariance[0, 1] / sds.prod()
    nodes, weights = np.polynomial.legendre.leggauss(200)
    half = (np.maximum(first, 0) + abs(second) + 9) / 2
    z = half * (nodes + 1) - first
    terms = -(z**2) / 2 - np.log(2 * np.pi) / 2 + log_ndtr((second + rho * z) / np.sqrt(1 - rho**2))
    return logsumexp(terms, b=half * weights, axis=1)


def quantiles(likelihood: Likelihood, laplace_scale: float, exact: bool = False, points: int = 241) -> Array:
    """The 5, 50 and 95 % quantiles of each effect. An infinite scale is the flat prior."""
    signs, theta = np.sign(likelihood.lasso), np.linalg.inv(likelihood.estimate_precision)
    sds = np.sqrt(np.diag(np.linalg.inv(likelihood.information)))
    axes = [
        centre + sd * np.linspace(-10, 10, points) for centre, sd in zip(likelihood.least_squares, sds, strict=True)
    ]
    effects = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1).reshape(-1, len(axes))
    expected = (effects @ likelihood.information + likelihood.estimate_shift) @ theta
    means = (expected @ likelihood.lasso_slope.T + likelihood.lasso_offset) * signs
    spread = np.linalg.inv(likelihood.lasso_precision) + likelihood.lasso_slope @ theta @ likelihood.lasso_slope.T
    covariance = spread * np.outer(signs, signs)
    chance = exact_log_chance(means, covariance) if exact else barrier_log_chance(means, covariance, likelihood.sigma)
    error = likelihood.least_squares - expected
    logs = -(error @ likelihood.estimate_precision * error).sum(1) / 2 - chance - abs(effects).sum(1) / laplace_scale
    mass = np.exp(logs - logs.max()).reshape([points] * len(axes))
    margins = [mass] if len(axes) == 1 else [mass.sum(axis=1), mass.sum(axis=0)]
    shares = [(np.cumsum(margin) - margin / 2) / margin.sum() for margin in margins]
    return np.array([np.interp([0.05, 0.5, 0.95], share, axis) for share, axis in zip(shares, axes, strict=True)]).T


def main() -> None:
    scores = table("lgg61/candidate_design.tsv")
    design = standardize(scores.to_numpy(), list(scores), 1)
    for randomization in RANDOMIZATIONS:
        generator, found = np.random.default_rng(1), {1: [], 2: []}
        while min(map(len, found.values())) < 40:
            outcome = design.columns @ draw_effects(len(design.names), 1, generator)[0]
            settings = SelectionSettings(outcome_penalty=1.3, randomization=randomization, sigma=1.0)
            model = (
                prepare(Data(design), Gaussian(outcome + generator.standard_normal(61)), settings)
                .select(generator)
                .model
            )
            if len(model.names) in found and len(found[len(model.names)]) < 40:
                found[len(model.names)].append([quantiles(model.likelihood, np.inf, exact, 121) for exact in (0, 1)])
        for size, pairs in found.items():
            barrier, exact = np.moveaxis(pairs, 1, 0)
            lengths = exact[:, 2] - exact[:, 0]
            shifts = abs(barrier - exact)[:, [0, 2]].max(axis=1) / lengths
            ratios = (barrier[:, 2] - barrier[:, 0]) / lengths
            print(
                f"{randomization}, {size} selected: 90% intervals' ends move {np.median(shifts):.1%} of their length "
                f"(at most {shifts.max():.1%}); lengths are {ratios.min():.3f} to {ratios.max():.3f} of the exact one"
            )
