"""The one path from data to a model: prepare once, then select for any draw. API, jobs and simulation all take it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from radiosel.arrays import Array, stream
from radiosel.inference.likelihood import ordinary_likelihood, selective_likelihood
from radiosel.inference.model import Model
from radiosel.outcomes.protocol import Response, Working
from radiosel.selection.design import Design, standardize, with_imaging_components
from radiosel.selection.models import named_in_advance, require_estimable
from radiosel.selection.noise import noise_sd
from radiosel.selection.randomized import RandomizedLasso, Selection, weighted_penalties
from radiosel.selection.screening import screen
from radiosel.selection.settings import SelectionSettings


@dataclass(frozen=True)
class Table:
    """Subjects in rows."""

    names: Sequence[str]
    values: Array


@dataclass(frozen=True)
class Data:
    """All but the outcome."""

    design: Design
    phenotypes: Table | None = None

    @classmethod
    def of(
        cls, scores: Table, covariates: Array, phenotypes: Table | None, seed: int, imaging_components: int
    ) -> "Data":
        if phenotypes:
            order = np.argsort(phenotypes.names)
            phenotypes = Table(sorted(phenotypes.names), np.ascontiguousarray(phenotypes.values[:, order]))
        covariates = with_imaging_components(covariates, phenotypes.values if phenotypes else None, imaging_components)
        return cls(standardize(scores.values, scores.names, seed, covariates), phenotypes)


@dataclass(frozen=True)
class FirstStage:
    chosen: Array | None  # phenotypes x pathways, or None in the direct model
    multiplicity: Array  # of every pathway; zero for those that are no candidates

    @property
    def candidates(self) -> Array:
        return np.flatnonzero(self.multiplicity)


def first_stage(data: Data, penalty: float) -> FirstStage:
    if not data.phenotypes:
        return FirstStage(None, np.ones(len(data.design.names), dtype=int))
    chosen = screen(data.design, data.phenotypes.values, penalty)
    return FirstStage(chosen, chosen.sum(axis=0))


@dataclass(frozen=True)
class Selected:
    selection: Selection
    positions: Array  # of the model's pathways in the design: the selected, then those named in advance
    model: Model


@dataclass(frozen=True)
class Prepared:
    """All that does not depend on stage two's random draw."""

    data: Data
    settings: SelectionSettings
    first: FirstStage
    working: Working
    problem: RandomizedLasso
    named: list[int]

    def select(self, generator: "np.random.Generator | None" = None) -> Selected:
        """For one draw: by default, the one that the seed fixes."""
        draw = self.problem.draws(generator or stream(self.data.design.seed, "randomization"), 1)[0]
        return self.after(self.problem.solve(draw))

    def after(self, selection: Selection) -> Selected:
        design, selected = self.working.design, self.first.candidates[selection.active].tolist()
        positions = np.array(selected + [j for j in self.named if j not in selected], dtype=int)
        require_estimable(design, positions)
        refit = self.working.refit(positions, self.problem.sigma)
        names = [design.names[j] for j in positions]
        model = Model(
            names, design.per_sd[positions], selective_likelihood(selection, refit), ordinary_likelihood(refit)
        )
        return Selected(selection, positions, model)


def prepare(data: Data, response: Response, settings: SelectionSettings) -> Prepared:
    """Screen by imaging, and set stage two's noise and penalties."""
    working, first = response.on(data.design), first_stage(data, settings.imaging_penalty)
    candidates = working.design if first.chosen is None else working.design.subset(first.candidates)
    sigma = noise_sd(candidates, working.outcome, settings.sigma)
    penalties = weighted_penalties(candidates, first.multiplicity[first.candidates], settings.outcome_penalty * sigma)
    problem = RandomizedLasso(
        candidates, working.outcome, penalties, sigma, settings.randomization_scale * sigma, settings.randomization
    )
    return Prepared(data, settings, first, working, problem, named_in_advance(data.design, settings.always_include))
