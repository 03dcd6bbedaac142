"""The posterior of a selected model, on the scale that users read: the effect per standard deviation of a score."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from radiosel.arrays import Array, stream
from radiosel.inference.diagnostics import Diagnostics, diagnose
from radiosel.inference.model import Model
from radiosel.inference.sampling import Chains
from radiosel.inference.target import DEGENERATE, FORMS, PRIORS, Prior, maximum_likelihood
from radiosel.messages import InputError, examples, note, require_choice, warn

_DOUBLINGS = 4


@dataclass(frozen=True)
class InferenceSettings:
    prior: str = "laplace"
    form: str = "direct"
    chains: int = 4
    draws: int = 2000

    def __post_init__(self) -> None:
        require_choice("prior", self.prior, PRIORS)
        require_choice("form", self.form, FORMS)
        for name, least in (("chains", 2), ("draws", 10)):
            if not isinstance(value := getattr(self, name), int | np.integer) or value < least:
                raise InputError(f"{name} is {value!r}. Give a whole number of at least {least}.")


@dataclass(frozen=True)
class Posterior:
    draws: Array  # chains x draws x pathways
    diverged: Array
    diagnostics: Diagnostics


def sample(model: Model, settings: InferenceSettings, seed: int, label: str = "post-selection") -> Posterior:
    """Draws until the chains have mixed, doubling their length up to four times, and warns if they still have not."""
    if not model.names:
        shape, none = (settings.chains, settings.draws), np.empty(0)
        return Posterior(np.empty((*shape, 0)), np.zeros(shape, dtype=bool), Diagnostics(none, none, none, 0.0))
    prior = Prior(settings.prior, model.likelihood.sigma / model.per_sd)
    try:
        chains = Chains(model.likelihood, prior, settings.form, settings.chains, stream(seed, "sampler"))
    except np.linalg.LinAlgError:
        raise InputError(DEGENERATE) from None
    draws, diverged = chains.draw(settings.draws)
    diagnostics = diagnose(draws, diverged)
    while not diagnostics.mixed.all() and draws.shape[1] < settings.draws * 2**_DOUBLINGS:
        more, more_diverged = chains.draw(draws.shape[1])
        draws, diverged = np.hstack([draws, more]), np.hstack([diverged, more_diverged])
        diagnostics = diagnose(draws, diverged)
    if not diagnostics.mixed.all():
        warn(
            f"The chains of the {label} posterior have not converged after {draws.shape[1]:,} draws each, for "
            f"{examples(np.array(model.names)[~diagnostics.mixed])}. Do not use these intervals. Raise "
            "inference.draws, or select fewer pathways with a higher selection.outcome_penalty."
        )
    elif draws.shape[1] > settings.draws:
        note(f"The chains of the {label} posterior needed {draws.shape[1]:,} draws each to converge.")
    return Posterior(draws * model.per_sd, diverged, diagnostics)


def bounds(draws: Array, level: float) -> tuple[Array, Array]:
    """The equal-tailed interval of each pathway."""
    if not 0 < level < 1:
        raise InputError(f"The level is {level!r}. Give a share between 0 and 1, such as 0.95.")
    lower, upper = np.quantile(np.concatenate(list(draws)), [(1 - level) / 2, (1 + level) / 2], axis=0)
    return lower, upper


@dataclass(frozen=True)
class Contrasts:
    """The posteriors that are shown beside the post-selection one."""

    naive: Posterior
    flat: Posterior


def sample_contrasts(model: Model, posterior: Posterior, settings: InferenceSettings, seed: int) -> Contrasts:
    naive = sample(replace(model, likelihood=model.naive), settings, seed, "naive")
    flat = posterior if settings.prior == "flat" else sample(model, replace(settings, prior="flat"), seed, "flat-prior")
    return Contrasts(naive, flat)


def interval_columns(
    model: Model, posterior: Posterior, contrasts: Contrasts, levels: Sequence[float]
) -> dict[str, Array]:
    """The intervals, beside those that ignore selection and those under the flat prior, and the selective MLE."""
    naive, flat = contrasts.naive, contrasts.flat

    def summary(prefix: str, draws: Array) -> dict[str, Array]:
        columns = {f"{prefix}estimate": np.median(np.concatenate(list(draws)), axis=0)}
        for level in sorted(levels):
            lower, upper = bounds(draws, level)
            columns |= {f"{prefix}lower_{100 * level:g}": lower, f"{prefix}upper_{100 * level:g}": upper}
        return columns

    mle = maximum_likelihood(model.likelihood)
    standard_error = mle.standard_error
    return {
        **summary("", posterior.draws),
        "prob_positive": (posterior.draws > 0).mean(axis=(0, 1)),
        "rhat": posterior.diagnostics.rhat,
        "ess_bulk": posterior.diagnostics.ess_bulk,
        "ess_tail": posterior.diagnostics.ess_tail,
        "converged": posterior.diagnostics.mixed & naive.diagnostics.mixed & flat.diagnostics.mixed,
        "mle": mle.estimate * model.per_sd,
        "mle_se": standard_error * model.per_sd,
        "p_value": np.array([math.erfc(abs(z) / math.sqrt(2)) for z in mle.estimate / standard_error]),
        "selected_by_lasso": np.arange(len(model.names)) < len(model.likelihood.lasso),
        **summary("naive_", naive.draws),
        **summary("flat_", flat.draws),
    }
