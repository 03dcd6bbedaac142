"""An experiment's settings, and one replicate of it. The noise has unit variance throughout."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from radiosel.analysis import Data, Table, prepare
from radiosel.arrays import Array, stream
from radiosel.messages import InputError
from radiosel.outcomes.gaussian import Gaussian
from radiosel.selection.design import Design
from radiosel.selection.settings import SelectionSettings
from radiosel.simulation import methods
from radiosel.simulation.designs import Censoring, draw_effects

Row = dict[str, Any]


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
    draws: int = 500  # of the consensus
    outcome: Array | None = None  # the study's own, to shuffle
    screened: Array | None = None  # the study's pathways among its imaged subjects
    phenotypes: Table | None = None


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

    @cached_property
    def two_seeds(self) -> tuple[Design, Design]:
        """The design as two studies would have it, each with its own penalty and draws."""
        first, second = self.stream("seeds").integers(2**31, size=2).tolist()
        return replace(self.design, seed=first), replace(self.design, seed=second)

    def rows(self, choose: Callable[[], methods.Chosen], mean: Array, **labels: Any) -> Iterator[Row]:
        try:
            chosen = choose()
        except InputError:  # the workflow would stop on this sample
            chosen = None
        for prior in self.experiment.priors:
            verdict = {"failed": 1.0}
            if chosen:
                target = np.linalg.lstsq(chosen.design.columns[:, chosen.model], mean)[0]
                verdict = methods.judge(
                    chosen, target, self.is_signal, prior, self.experiment.level, self.stream("sampler")
                )
            yield {"variant": "", **self.labels, **labels, "prior": prior, **verdict}

    def aware(
        self,
        outcome: Callable[[], Array],
        mean: Array,
        *,
        data: Data | None = None,
        multiplicity: str = "",
        sigma_known: bool = True,
        **labels: Any,
    ) -> Iterator[Row]:
        """Post-selection inference, through the same code as a study, under each randomization and sigma."""

        def choose(randomization: str, sigma: str) -> methods.Chosen:
            settings = replace(self.experiment.selection, randomization=randomization, sigma=sigma_of(sigma))
            settings = replace(settings, multiplicity=multiplicity or settings.multiplicity)
            prepared = prepare(data or Data(self.design), Gaussian(outcome()), settings)
            return methods.selection_aware(prepared, self.stream("randomization"))

        for randomization in self.experiment.randomizations:
            for sigma in self.experiment.sigmas:
                if sigma_known or sigma != "known":
                    chooser = partial(choose, randomization, sigma)
                    yield from self.rows(chooser, mean, method=randomization, sigma=sigma, **labels)


def numbered(phenotypes: Array) -> Table:
    return Table([f"{column:06d}" for column in range(phenotypes.shape[1])], phenotypes)


def sigma_of(name: str) -> float | str:
    return 1.0 if name == "known" else name
