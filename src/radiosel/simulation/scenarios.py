"""The scenarios that judge one draw's intervals, over the paper's mixture of effects."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from radiosel.analysis import Data
from radiosel.arrays import Array
from radiosel.outcomes.restricted_mean import restricted_mean
from radiosel.selection.design import standardize, with_imaging_components
from radiosel.selection.independence import ALARM_LEVEL, residual_association
from radiosel.selection.noise import noise_sd
from radiosel.selection.screening import link
from radiosel.simulation import methods
from radiosel.simulation.replicate import Replicate, Row, numbered, sigma_of

_PHENOTYPES, _LINKED = 143, 12
_CONFOUNDING = 1.5


def paper(replicate: Replicate) -> Iterator[Row]:
    experiment, design, mean = replicate.experiment, replicate.design, replicate.mean
    outcome = design.residualize(mean + replicate.noise)
    order = replicate.stream("split").permutation(len(outcome))
    yield from replicate.aware(outcome.copy, mean)

    def choose(sigma: str, share: float | None) -> methods.Chosen:
        common = design, outcome, noise_sd(design, outcome, sigma_of(sigma)), experiment.selection.outcome_penalty
        return methods.naive(*common) if share is None else methods.split(*common, share, order)

    for sigma in experiment.sigmas:
        for share in (None, *experiment.splits):
            method = "naive" if share is None else f"split_{100 * share:g}"
            yield from replicate.rows(partial(choose, sigma, share), mean, method=method, sigma=sigma)


def censored(replicate: Replicate) -> Iterator[Row]:
    """Log-normal survival under the cohort's censoring. Each outcome model is judged against its own target."""
    censoring = replicate.experiment.censoring
    log_mean = censoring.log_median + replicate.mean
    survival = np.exp(log_mean + replicate.noise)
    limit = replicate.stream("censoring").choice(censoring.times, len(survival), p=censoring.chances)
    time, event = np.minimum(survival, limit), survival <= limit
    pseudo = partial(restricted_mean, time, event, censoring.horizon)
    yield from replicate.aware(
        pseudo, censoring.restricted_mean(log_mean), sigma_known=False, variant="restricted_mean"
    )
    yield from replicate.aware(partial(np.log, time), log_mean, sigma_known=False, variant="log_time")


def confounded(replicate: Replicate) -> Iterator[Row]:
    """A covariate correlated 0.7 with one pathway moves the outcome. The target holds the pathways' effects alone."""
    design, generator = replicate.design, replicate.stream("confounder")
    subjects = len(design.columns)
    pathway = design.columns[:, generator.integers(len(design.names))] * np.sqrt(subjects - 1)
    confounder = 0.7 * pathway + np.sqrt(1 - 0.7**2) * generator.standard_normal(subjects)
    outcome = replicate.mean + _CONFOUNDING * confounder + replicate.noise
    adjusted = standardize(design.columns, design.names, design.seed, confounder[:, None])
    yield from replicate.aware(outcome.copy, replicate.mean, variant="unadjusted")
    yield from replicate.aware(outcome.copy, replicate.mean, data=Data(adjusted), variant="adjusted")


def imaging_variants(replicate: Replicate) -> dict[str, Array]:
    """Phenotypes that keep the two-stage model's assumption (the first two) and that break it."""
    independent = replicate.stream("phenotypes").standard_normal((len(replicate.noise), _PHENOTYPES))
    shared, prognostic = independent.copy(), independent.copy()
    strongest = np.resize(np.argsort(-abs(replicate.effects))[:3], _LINKED)
    shared[:, :_LINKED] += replicate.design.columns[:, strongest] * np.sqrt(len(independent) - 1)
    prognostic[:, :_LINKED] = 0.5 * replicate.noise[:, None] + np.sqrt(0.75) * independent[:, :_LINKED]
    return {
        "independent": independent,
        "shared_pathways": shared,
        "prognostic_12_of_143": prognostic,
        "prognostic_12_of_12": prognostic[:, :_LINKED],
    }


def imaging(replicate: Replicate) -> Iterator[Row]:
    """Stage one inside the loop, with and without adjusting for imaging, and whether the warning fires."""
    design = replicate.design
    outcome = design.residualize(replicate.mean + replicate.noise)
    yield from replicate.aware(outcome.copy, replicate.mean, variant="direct")
    for variant, phenotypes in imaging_variants(replicate).items():
        chosen = link(design, phenotypes, replicate.experiment.selection.imaging_penalty)
        warned = float(residual_association(design, outcome, phenotypes, chosen).p_value <= ALARM_LEVEL)
        yield from replicate.aware(
            outcome.copy,
            replicate.mean,
            data=Data.complete(design, numbered(phenotypes)),
            variant=variant,
            warned=warned,
        )
        count = replicate.experiment.imaging_components
        components = with_imaging_components(np.empty((len(outcome), 0)), phenotypes, count)
        adjusted = standardize(design.columns, design.names, design.seed, components)
        label = f"{variant}_adjusted"
        yield from replicate.aware(
            outcome.copy, replicate.mean, data=Data.complete(adjusted, numbered(phenotypes)), variant=label
        )
