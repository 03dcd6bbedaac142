"""Error rates of the tests of pathways alone and together, and of the signature. Behind docs/validity.md.

A cell is an outcome model, a number of TCGA-LGG's subjects with their real pathway scores and censoring, and whether a
covariate confounds. RADIOSEL_CELLS names some, as in cox_61_confounded, and RADIOSEL_REPLICATES sets their number.
"""

import os
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from benchmarks.common import OUTPUT
from benchmarks.validity import lgg
from radiosel.analysis import Table
from radiosel.arrays import Array, stream
from radiosel.messages import collect
from radiosel.outcomes import model_of
from radiosel.outcomes.protocol import Recorded
from radiosel.selection.design import Design, standardize, standardized
from radiosel.signature.folds import cross_validate, scores_in_order
from radiosel.signature.imaging import imaging_links
from radiosel.signature.ridge import Predictors, train
from radiosel.signature.summary import accuracy_rows
from radiosel.signature.validation import each_alone, validate
from radiosel.simulation.designs import Censoring
from radiosel.simulation.ratios import WORLDS, World
from radiosel.verdict.associations import associations
from radiosel.verdict.replication import Patients

_CONFOUNDER_EFFECT, _PATHWAY_EFFECT, _IMAGING_EFFECT = np.log(2), np.log(1.5), 1.5
_TRUTHS, _PHENOTYPES, _VALIDATIONS = 5, 12, 2000


@dataclass
class Cell:
    model: str
    scores: Array  # standardized
    censoring: Censoring
    confounded: bool
    null_draws: int = 3999

    def __post_init__(self) -> None:
        """The confounder correlates 0.7 with the pathways' first principal component."""
        first = standardized(np.linalg.svd(self.scores, full_matrices=False)[0][:, :1])
        covariate = 0.7 * first + np.sqrt(1 - 0.7**2) * stream(1, "confounder").standard_normal(first.shape)
        self.covariates, self.targets = covariate[:, : int(self.confounded)], dict[int, Array]()
        self.outcome_model = model_of({"model": self.model, "column": "y"})

    @cached_property
    def design(self) -> Design:
        return standardize(self.scores, [f"{j:05d}" for j in range(self.scores.shape[1])], 1, self.covariates)

    @cached_property
    def distinct(self) -> Array:
        return self.scores[:, list(map(int, self.design.names))]

    @cached_property
    def predictors(self) -> Predictors:
        return Predictors.of(self.distinct, self.design.adjustment)

    def world(self, effects: Array | float, generator: np.random.Generator) -> World:
        """Outcomes with fewer than five events are drawn again, as a study refuses them."""
        mean = effects + _CONFOUNDER_EFFECT * self.covariates.sum(axis=1)
        if self.model not in WORLDS:
            outcome = Recorded(mean + generator.standard_normal(len(mean)))
            return World(outcome, lambda columns: np.linalg.lstsq(columns - columns.mean(axis=0), mean)[0])
        while True:
            world = WORLDS[self.model](mean, self.censoring, generator, False)
            if (world.outcome.values if world.outcome.event is None else world.outcome.event).sum() >= 5:
                return world

    def under_the_null(self, number: int) -> dict[str, float]:
        """Pathways have no effect."""
        outcome = self.world(0.0, stream(number, "null")).outcome
        found = associations(self.design, self.outcome_model.response(outcome).on(self.design), self.null_draws)
        return {"together": found.global_p < 0.05, "familywise": found.familywise_p.min() < 0.05}

    def validated(self, number: int) -> dict[str, float]:
        """Pathways have no effect in a validation cohort, which tests frozen random weights and one lead."""
        outcome = self.world(0.0, generator := stream(number, "null")).outcome
        cohort = Patients(self.outcome_model, outcome, self.distinct, self.covariates)
        rows = validate(cohort, cohort, generator.normal(0, 0.01, len(self.design.names)), self.covariates)
        lead = self.distinct[:, [number % len(self.design.names)]]
        alone = each_alone(Patients(self.outcome_model, outcome, lead, lead), self.covariates)
        return {"validated_signature": rows[4].p_value < 0.05, "validated_lead": alone.p_value[0] < 0.05}

    def with_effects(self, number: int) -> dict[str, float]:
        """Three pathways have an effect. Each pathway's target is what its own fit tends to on copies of the design."""
        truth = stream(number % _TRUTHS, "truth")
        effects = truth.permutation(self.distinct.T)[:3].T @ truth.choice((-1, 1), 3) * _PATHWAY_EFFECT
        world = self.world(effects, stream(number, "effects"))
        if number % _TRUTHS not in self.targets:
            each = [world.target(np.column_stack([self.covariates, column]))[-1] for column in self.distinct.T]
            self.targets[number % _TRUTHS] = np.array(each)
        response, target = self.outcome_model.response(world.outcome), self.targets[number % _TRUTHS]
        found = associations(self.design, response.on(self.design), self.null_draws)
        return {"coverage": np.all((found.lower <= target) & (target <= found.upper)), "power": found.global_p < 0.05}

    def with_prognostic_imaging(self, number: int) -> dict[str, float]:
        """Everyone is imaged. Imaging is strongly prognostic and, given the confounder, unrelated to the pathways."""
        generator, everyone = stream(number, "imaging"), np.arange(len(self.scores))
        hidden = generator.standard_normal((len(everyone), 1))
        values = hidden + self.covariates.sum(axis=1, keepdims=True)
        values = values + 0.5 * generator.standard_normal((len(everyone), _PHENOTYPES))
        response = self.outcome_model.response(self.world(_IMAGING_EFFECT * hidden[:, 0], generator).outcome)
        weights, adjusted = train(self.predictors, response, everyone).weights, self.design.residualize(self.distinct)
        scores = {
            "imaging": scores_in_order(self.predictors, response, adjusted, everyone, weights),
            "imaging_in_sample": adjusted @ weights,
        }
        phenotypes = Table([f"feature{k}" for k in range(_PHENOTYPES)], values)
        p_values = {
            name: imaging_links(own, self.design.adjustment, phenotypes, ["features"] * _PHENOTYPES, 999)[0].p_value
            for name, own in scores.items()
        }
        return {name: np.nan if np.isnan(p_value) else p_value < 0.05 for name, p_value in p_values.items()}

    def shuffled(self, number: int) -> dict[str, float]:
        """The outcomes go to the wrong subjects, so that the covariate has no effect either."""
        outcome = self.world(0.0, generator := stream(number, "shuffled")).outcome
        order = generator.permutation(len(self.scores))
        outcome = Recorded(outcome.values[order], None if outcome.event is None else outcome.event[order])
        predicted = cross_validate(self.predictors, self.outcome_model.response(outcome))
        gain = accuracy_rows(self.outcome_model, outcome, predicted, np.nan)[-1]
        return {"gain": gain.value, "gain_interval_above_zero": gain.lower_95 > 0}

    def replicates(self, count: int, validations: int = 0) -> pd.DataFrame:
        """The validation's tests are quick, so they can have more replicates than the others."""
        parts = (self.under_the_null, self.with_effects, self.with_prognostic_imaging, self.shuffled)
        with collect():
            rows = [{name: value for part in parts for name, value in part(k).items()} for k in range(count)]
            validated = list(map(self.validated, range(max(count, validations))))
        return pd.concat([pd.DataFrame(rows, dtype=float), pd.DataFrame(validated, dtype=float)], axis=1)


def real_cell(name: str) -> Cell:
    model, size, kind = name.split("_")
    subjects = lgg().phenotypes.index if size == "61" else lgg().clinical.index
    time, event = lgg().clinical.loc[subjects, ["time", "event"]].to_numpy().T
    scores = standardized(lgg().scores.loc[subjects].to_numpy())
    return Cell(model, scores, Censoring.of(time, event, 1300), kind == "confounded")


CELLS = [
    f"{model}_{size}_{kind}"
    for size in (507, 61)
    for model in ("cox", "logistic", "continuous")
    for kind in ("plain", "confounded")
]


def main() -> None:
    (folder := OUTPUT / "signature_levels").mkdir(parents=True, exist_ok=True)
    for name in os.environ.get("RADIOSEL_CELLS", " ".join(CELLS)).split():
        count = int(os.environ.get("RADIOSEL_REPLICATES", 400 if "_61_" in name else 300))
        rows = real_cell(name).replicates(count, _VALIDATIONS)
        rows.to_csv(folder / f"{name}.tsv", sep="\t", index=False)
        shown = rows.mean().round(3).to_dict() | {"gain_error": round(rows.gain.sem(), 4)}
        print(
            name,
            *(f"{key} {value}" for key, value in shown.items()),
            f"imaging_tests {rows.imaging.count()}",
            sep=", ",
            flush=True,
        )
