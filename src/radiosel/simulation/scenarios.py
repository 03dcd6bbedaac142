"""One replicate of each scenario. The noise has unit variance throughout."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from radiosel.analysis import Data, Table, prepare
from radiosel.arrays import Array, stream
from radiosel.messages import InputError
from radiosel.outcomes.gaussian import Gaussian
from radiosel.outcomes.restricted_mean import restricted_mean
from radiosel.selection.design import Design, standardize, with_imaging_components
from radiosel.selection.independence import ALARM_LEVEL, residual_association
from radiosel.selection.noise import noise_sd
from radiosel.selection.screening import screen
from radiosel.selection.settings import SelectionSettings
from radiosel.simulation import methods
from radiosel.simulation.designs import Censoring, draw_effects

Row = dict[str, Any]
_PHENOTYPES, _LINKED = 143, 12
_CONFOUNDING = 1.5


@dataclass(frozen=True)
class Experiment:
    seed: int
    selection: SelectionSettings
    censoring: Censoring
    scenarios: Sequence[str] = ("paper",)
    sample_sizes: Sequence[int] = ()  # of the paper's scenario; the others use the design as it is
    signals: Sequence[float] = (0.2, 1.0, 2.0, 4.0)
    randomizations: Sequence[str] = ("carving",)
    sigmas: Sequence[str] = ("known", "scaled_lasso")
    priors: Sequence[str] = ("laplace",)
    splits: Sequence[float] = (0.5, 0.6, 0.7, 0.8, 0.9)
    level: float = 0.9
    imaging_components: int = 3  # of the imaging scenario's adjusted variants


class Replicate:
    """One draw of effects and noise. Every method and setting meets the same one, so that comparisons are paired."""

    def __init__(self, experiment: Experiment, design: Design, scenario: str, signal: float, number: int) -> None:
        self.experiment, self.design = experiment, design
        subjects = len(design.columns)
        self.stream = partial(stream, experiment.seed, scenario, subjects, float(signal), number)
        self.labels = {"scenario": scenario, "n": subjects, "signal": signal, "replicate": number}
        self.effects, self.is_signal = draw_effects(len(design.names), signal, self.stream("effects"))
        self.mean = design.columns @ self.effects
        self.noise = self.stream("noise").standard_normal(subjects)

    def rows(self, choose: Callable[[], methods.Chosen], mean: Array, **labels: Any) -> Iterator[Row]:
        try:
            chosen = choose()
        except InputError:  # the workflow would stop on this sample
            chosen = None
        for prior in self.experiment.priors:
            verdict = {"failed": 1.0}
            if chosen:
                verdict = methods.judge(
                    chosen, mean, self.is_signal, prior, self.experiment.level, self.stream("sampler")
                )
            yield {"variant": "", **self.labels, **labels, "prior": prior, **verdict}

    def aware(
        self,
        outcome: Callable[[], Array],
        mean: Array,
        *,
        design: Design | None = None,
        phenotypes: Array | None = None,
        sigma_known: bool = True,
        **labels: Any,
    ) -> Iterator[Row]:
        """The selection-aware method, through the same code as a study, under each randomization and sigma."""

        def choose(randomization: str, sigma: str) -> methods.Chosen:
            settings = replace(self.experiment.selection, randomization=randomization, sigma=_sigma(sigma))
            images = None if phenotypes is None else Table(list(map(str, range(phenotypes.shape[1]))), phenotypes)
            prepared = prepare(Data(design or self.design, images), Gaussian(outcome()), settings)
            return methods.selection_aware(prepared, self.stream("randomization"))

        for randomization in self.experiment.randomizations:
            for sigma in self.experiment.sigmas:
                if sigma_known or sigma != "known":
                    chooser = partial(choose, randomization, sigma)
                    yield from self.rows(chooser, mean, method=randomization, sigma=sigma, **labels)


def _sigma(name: str) -> float | str:
    return 1.0 if name == "known" else name


def paper(replicate: Replicate) -> Iterator[Row]:
    experiment, design, mean = replicate.experiment, replicate.design, replicate.mean
    outcome = design.residualize(mean + replicate.noise)
    order = replicate.stream("split").permutation(len(outcome))
    yield from replicate.aware(outcome.copy, mean)

    def choose(sigma: str, share: float | None) -> methods.Chosen:
        common = design, outcome, noise_sd(design, outcome, _sigma(sigma)), experiment.selection.outcome_penalty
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
    yield from replicate.aware(outcome.copy, replicate.mean, design=adjusted, variant="adjusted")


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
        chosen = screen(design, phenotypes, replicate.experiment.selection.imaging_penalty)
        warned = float(residual_association(design, outcome, phenotypes, chosen).p_value <= ALARM_LEVEL)
        yield from replicate.aware(outcome.copy, replicate.mean, phenotypes=phenotypes, variant=variant, warned=warned)
        count = replicate.experiment.imaging_components
        components = with_imaging_components(np.empty((len(outcome), 0)), phenotypes, count)
        adjusted = standardize(design.columns, design.names, design.seed, components)
        label = f"{variant}_adjusted"
        yield from replicate.aware(outcome.copy, replicate.mean, design=adjusted, phenotypes=phenotypes, variant=label)


SCENARIOS = {"paper": paper, "censored": censored, "confounded": confounded, "imaging": imaging}
