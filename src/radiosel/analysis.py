"""The one path from data to a model: prepare once, then select for any draw. API, jobs and simulation all take it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from radiosel.arrays import Array, stream
from radiosel.inference.likelihood import ordinary_likelihood, selective_likelihood
from radiosel.inference.model import Model
from radiosel.messages import located
from radiosel.outcomes.protocol import Response, Working
from radiosel.selection.design import Design, standardize, with_imaging_components
from radiosel.selection.models import named_in_advance, require_estimable
from radiosel.selection.randomized import RandomizedLasso, Selection, weighted_penalties
from radiosel.selection.screening import Links, effective_counts, link, mean_filled
from radiosel.selection.settings import SelectionSettings


@dataclass(frozen=True)
class Table:
    """Subjects in rows."""

    names: Sequence[str]
    values: Array


@dataclass(frozen=True)
class Subjects:
    """One stage's."""

    rows: Array  # in the table of scores, increasing
    covariates: Array


@dataclass(frozen=True)
class Imaging:
    """Stage one's data, adjusted and scaled on its own subjects."""

    design: Design
    phenotypes: Table  # NaN where missing
    shared: Array  # stage one's rows of the subjects who are in both stages
    shared_in_second: Array  # and stage two's

    @cached_property
    def filled(self) -> Array:
        return mean_filled(self.phenotypes.values)


@dataclass(frozen=True)
class Data:
    """All but the outcome. ``design`` is stage two's, and settles which pathways are distinct."""

    design: Design
    imaging: Imaging | None = None

    @classmethod
    def complete(cls, design: Design, phenotypes: Table) -> "Data":
        everyone = np.arange(len(design.columns))
        return cls(design, Imaging(design, phenotypes, everyone, everyone))

    @classmethod
    def of(
        cls,
        scores: Table,
        second: Subjects,
        first: Subjects,
        phenotypes: Table | None,
        seed: int,
        imaging_components: int = 0,
        penalty_seed: int | None = None,
    ) -> "Data":
        if phenotypes:
            order = np.argsort(phenotypes.names)
            phenotypes = Table(sorted(phenotypes.names), np.ascontiguousarray(phenotypes.values[:, order]))
        covariates = with_imaging_components(
            second.covariates, phenotypes.values if phenotypes else None, imaging_components
        )
        design = standardize(scores.values[second.rows], scores.names, seed, covariates, penalty_seed)
        if not phenotypes:
            return cls(design)
        if np.array_equal(first.rows, second.rows):
            return cls.complete(design, phenotypes)
        place = {name: column for column, name in enumerate(scores.names)}
        distinct = scores.values[np.ix_(first.rows, np.array([place[name] for name in design.names]))]
        with located("Stage one"):
            screened = standardize(distinct, design.names, seed, first.covariates, penalty_seed)
        return cls(
            design, Imaging(screened, phenotypes, *np.intersect1d(first.rows, second.rows, return_indices=True)[1:])
        )

    def from_first(self, values: Array, absent: float) -> Array:
        """Takes one value for each of stage one's pathways to those of stage two."""
        positions = self.imaging.design.positions_of(self.design.names) if self.imaging else np.arange(len(values))
        return np.where(positions < 0, absent, values[positions])


@dataclass(frozen=True)
class FirstStage:
    links: Links | None  # in stage one's design; None in the direct model
    multiplicity: Array  # of every pathway; zero for those that are no candidates
    weights: Array  # what the penalty is divided by

    @cached_property
    def candidates(self) -> Array:
        return np.flatnonzero(self.multiplicity)


def first_stage(data: Data, penalty: float, multiplicity: str = "count") -> FirstStage:
    if not (imaging := data.imaging):
        return FirstStage(None, ones := np.ones(len(data.design.names), dtype=int), ones)
    links = link(imaging.design, imaging.filled, penalty)
    weights = counts = data.from_first(np.bincount(links.pathways, minlength=len(imaging.design.names)), 0)
    if multiplicity == "effective":
        weights = data.from_first(effective_counts(imaging.design, imaging.filled, links), 0)
    return FirstStage(links, counts, weights)


@dataclass(frozen=True)
class Selected:
    selection: Selection
    positions: Array  # of the model's pathways in the design: the selected, then those named in advance
    model: Model
    has_maximum: bool  # else the refit was penalized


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

    def positions(self, selection: Selection) -> Array:
        selected = self.first.candidates[selection.active].tolist()
        return np.array(selected + [j for j in self.named if j not in selected], dtype=int)

    def after(self, selection: Selection) -> Selected:
        design, positions = self.working.design, self.positions(selection)
        require_estimable(design, positions)
        refit = self.working.refit(positions, self.problem.sigma)
        names = [design.names[j] for j in positions]
        model = Model(
            names, design.per_sd[positions], selective_likelihood(selection, refit), ordinary_likelihood(refit)
        )
        return Selected(selection, positions, model, refit.has_maximum)


def prepare(data: Data, response: Response, settings: SelectionSettings) -> Prepared:
    """Screen by imaging, and set stage two's noise and penalties."""
    working, first = response.on(data.design), first_stage(data, settings.imaging_penalty, settings.multiplicity)
    candidates = working.design if first.links is None else working.design.subset(first.candidates)
    sigma = working.sigma(candidates, settings.sigma)
    penalties = weighted_penalties(candidates, first.weights[first.candidates], settings.outcome_penalty * sigma)
    problem = RandomizedLasso(
        candidates, working.outcome, penalties, sigma, settings.randomization_scale * sigma, settings.randomization
    )
    return Prepared(data, settings, first, working, problem, named_in_advance(data.design, settings.always_include))
