"""The scenarios of the Cox and logistic models: three pathways with one ratio, at the cohort's share of events.

The target is what the selected model's fit tends to on many copies of the design. It is found from the expected
likelihood, with none of the models' own code.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy.optimize import brentq
from scipy.special import expit, ndtri

from radiosel.analysis import Data, prepare
from radiosel.arrays import Array
from radiosel.messages import InputError
from radiosel.outcomes import model_of
from radiosel.outcomes.protocol import Recorded
from radiosel.selection.design import standardize
from radiosel.selection.settings import SelectionSettings
from radiosel.simulation import methods
from radiosel.simulation.designs import Censoring
from radiosel.simulation.replicate import Replicate, Row
from radiosel.simulation.verdicts import judge_consensus

_RATIOS, _CONFOUNDER_RATIO = (1.0, 1.5, 2.5), 2.0
_INTERVALS = 80  # of time, for the expected partial likelihood
_PERIODS = 42  # tied times are rounded up to this part of the horizon: to months, if that is three and a half years


@dataclass(frozen=True)
class World:
    outcome: Recorded
    target: Callable[[Array], Array]  # the limit of the fit on these columns


def _root(derivatives: Callable[[Array], tuple[Array, Array]], size: int) -> Array:
    coefficients = np.zeros(size)
    for _ in range(200):
        score, information = derivatives(coefficients)
        step = np.linalg.solve(information, score)
        coefficients = coefficients + step / max(1.0, abs(step).max(initial=0.0))
        if abs(step).max(initial=0.0) < 1e-7:
            break
    return coefficients


def _binary(predictor: Array, censoring: Censoring, generator: np.random.Generator, tied: bool) -> World:
    share = min(censoring.event_share, 0.5)
    chances = expit(predictor + brentq(lambda level: expit(predictor + level).mean() - share, -40, 40))

    def target(columns: Array) -> Array:
        columns = np.column_stack([np.ones(len(columns)), columns])

        def derivatives(coefficients: Array) -> tuple[Array, Array]:
            fitted = expit(columns @ coefficients)
            return (chances - fitted) @ columns, (columns.T * fitted * (1 - fitted)) @ columns

        return _root(derivatives, columns.shape[1])[1:]

    return World(Recorded((generator.random(len(chances)) < chances).astype(float)), target)


def _survival(predictor: Array, censoring: Censoring, generator: np.random.Generator, tied: bool) -> World:
    """Exponential times under the cohort's censoring."""
    edges = np.append(0, np.geomspace(1e-3, 1, _INTERVALS)) * censoring.times.max()
    # The mean chance of still being followed within each interval.
    followed = np.diff(np.minimum(edges[:, None], censoring.times) @ censoring.chances) / np.diff(edges)

    def deaths(level: float) -> Array:
        return -np.diff(np.exp(-np.outer(edges, np.exp(predictor + level))), axis=0) * followed[:, None]

    share = min(censoring.event_share, 0.95)
    level = brentq(lambda level: deaths(level).sum() / len(predictor) - share, -60, 20, xtol=1e-2)
    dying, rates = deaths(level), np.exp(predictor + level)
    survival, limit = (
        generator.exponential(1 / rates),
        generator.choice(censoring.times, len(rates), p=censoring.chances),
    )
    time = np.minimum(survival, limit)
    if tied:
        time = np.ceil(time / censoring.horizon * _PERIODS)

    def target(columns: Array) -> Array:
        totals, exposure = dying.sum(axis=1), dying / rates + 1e-300

        def derivatives(coefficients: Array) -> tuple[Array, Array]:
            shares = exposure * np.exp(columns @ coefficients)
            shares /= shares.sum(axis=1, keepdims=True)
            means, expected = shares @ columns, totals @ shares
            return (dying.sum(axis=0) - expected) @ columns, (columns.T * expected) @ columns - (
                means.T * totals
            ) @ means

        return _root(derivatives, columns.shape[1])

    return World(Recorded(time, (survival <= limit).astype(float)), target)


def _cell(replicate: Replicate, model: str, variant: str, ratio: float) -> Iterator[Row]:
    experiment, design, generator = replicate.experiment, replicate.design, replicate.stream(variant, ratio)
    scores = design.columns * np.sqrt(len(design.columns) - 1)
    true = generator.choice(scores.shape[1], min(4, scores.shape[1]), replace=False)
    effects, covariates = np.zeros(scores.shape[1]), scores[:, :0]
    effects[true[:3]] = np.log(ratio) * generator.choice((-1, 1), len(true[:3]))
    if variant == "confounder":
        covariates = 0.7 * scores[:, true[-1:]] + np.sqrt(1 - 0.7**2) * generator.standard_normal((len(scores), 1))
        design = standardize(scores, design.names, design.seed, covariates)
    predictor = scores @ effects + np.log(_CONFOUNDER_RATIO) * covariates.sum(axis=1)
    world = WORLDS[model](predictor, experiment.censoring, generator, variant == "tied_times")
    named = [design.names[true[-1]]] if variant == "named_in_advance" else []
    settings = replace(
        experiment.selection, randomization="carving", sigma=SelectionSettings.sigma, always_include=named
    )
    row = replicate.labels | {"variant": variant, "signal": ratio, "sigma": "none"}
    try:
        prepared = prepare(Data(design), model_of({"model": model}).response(world.outcome), settings)
        selected = prepared.select(generator)
    except InputError:  # the workflow would stop on this sample
        yield row | {"method": "carving", "prior": experiment.priors[0], "failed": 1.0}
        return
    per_sd, naive = selected.model.per_sd, selected.model.naive
    target = world.target(np.hstack([covariates, scores[:, selected.positions]]))[covariates.shape[1] :] / per_sd
    for prior in experiment.priors:
        chosen = methods.Chosen(prepared.working.design, selected.positions, selected.model.likelihood)
        verdict = methods.judge(chosen, target, effects != 0, prior, experiment.level, generator)
        yield row | {"method": "carving", "prior": prior, "warned": float(not selected.has_maximum)} | verdict
    if len(target):
        reach = ndtri((1 + experiment.level) / 2) * np.sqrt(np.diag(np.linalg.inv(naive.information)))
        yield row | {
            "method": "naive",
            "prior": "none",
            "coverage": np.mean(abs(naive.least_squares - target) <= reach),
            "failed": 0.0,
        }
    yield (
        row
        | {"method": "consensus", "prior": "none", "failed": 0.0}
        | judge_consensus(prepared, effects, effects != 0, experiment.draws)[0]
    )


WORLDS = {"cox": _survival, "logistic": _binary}


def _scenario(model: str, further: tuple[str, ...], replicate: Replicate) -> Iterator[Row]:
    cells = [(variant, ratio) for variant in ("no_confounder", "confounder") for ratio in _RATIOS]
    for variant, ratio in (*cells, *((variant, _RATIOS[1]) for variant in further)):
        yield from _cell(replicate, model, variant, ratio)


cox = partial(_scenario, "cox", ("named_in_advance", "tied_times"))
logistic = partial(_scenario, "logistic", ("named_in_advance",))
