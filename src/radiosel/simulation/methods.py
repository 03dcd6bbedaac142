"""The methods that the study compares, each judged on one simulated outcome."""

from dataclasses import dataclass

import numpy as np

from radiosel.analysis import Prepared
from radiosel.arrays import Array
from radiosel.inference.likelihood import Likelihood, least_squares, ordinary_likelihood
from radiosel.inference.posterior import bounds
from radiosel.inference.sampling import Chains
from radiosel.inference.target import Prior
from radiosel.selection.design import Design
from radiosel.selection.lasso import Lasso

_CHAINS, _DRAWS = 2, 500
_SPLIT_RHAT_LIMIT = 1.05


@dataclass(frozen=True)
class Chosen:
    """A method's pathways and the likelihood that it would use for them."""

    design: Design
    model: Array
    likelihood: Likelihood
    identified: bool = True


def selection_aware(prepared: Prepared, generator: np.random.Generator) -> Chosen:
    selected = prepared.select(generator)
    return Chosen(prepared.working.design, selected.positions, selected.model.likelihood)


def _ordinary(design: Design, outcome: Array, sigma: float, coefficients: Array, rows: Array) -> Chosen:
    model = np.flatnonzero(coefficients)
    columns = design.columns[np.ix_(rows, model)]
    identified = len(model) == 0 or np.linalg.matrix_rank(columns, tol=1e-6) == len(model)
    return Chosen(design, model, ordinary_likelihood(least_squares(columns, outcome[rows], sigma)), bool(identified))


def naive(design: Design, outcome: Array, sigma: float, penalty: float) -> Chosen:
    """A plain lasso, then inference as if its choice had been made in advance."""
    penalties = np.array(penalty * sigma * design.noise_level)
    coefficients = design.lasso.solve_many((outcome @ design.columns)[None], penalties)[0]
    return _ordinary(design, outcome, sigma, coefficients, np.arange(len(outcome)))


def split(design: Design, outcome: Array, sigma: float, penalty: float, share: float, order: Array) -> Chosen:
    """A lasso on the first ``share`` of the rows in ``order``; inference from the rest."""
    selecting, inferring = np.split(order, [round(share * len(order))])
    columns = design.columns[selecting]
    penalties = np.array(penalty * sigma * design.noise_level * np.sqrt(len(selecting) / len(order)))
    coefficients = Lasso(columns).solve_many((outcome[selecting] @ columns)[None], penalties)[0]
    return _ordinary(design, outcome, sigma, coefficients, inferring)


def _split_rhat(draws: Array) -> float:
    """The classic statistic: the rank-normalized one would cost more than the sampling."""
    halves = draws.reshape(2 * len(draws), -1, draws.shape[2])
    return float(np.sqrt(1 + halves.mean(axis=1).var(axis=0, ddof=1) / halves.var(axis=1).mean(axis=0)).max())


def judge(
    chosen: Chosen, target: Array, signal: Array, prior: str, level: float, generator: np.random.Generator
) -> dict[str, float]:
    """Coverage of ``target``, and length, both in unit-norm units."""
    verdict = {"selected": len(chosen.model), "true_signals": int(signal[chosen.model].sum()), "failed": 0.0}
    if not len(chosen.model):
        return verdict
    if prior == "flat" and not chosen.identified:
        return verdict | {"failed": 1.0}
    scale = chosen.likelihood.sigma / chosen.design.per_sd[chosen.model]
    chains = Chains(chosen.likelihood, Prior(prior, scale), "direct", _CHAINS, generator)
    draws = chains.draw(_DRAWS)[0]
    if not _split_rhat(draws) < _SPLIT_RHAT_LIMIT:
        draws = chains.draw(10 * _DRAWS)[0]
    if not _split_rhat(draws) < _SPLIT_RHAT_LIMIT:
        return verdict | {"failed": 1.0}
    lower, upper = bounds(draws, level)
    return verdict | {"coverage": np.mean((lower <= target) & (target <= upper)), "length": np.mean(upper - lower)}
