"""Selection and inference from data frames."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from radiosel.api.frames import align, as_matrix
from radiosel.arrays import Array
from radiosel.cohort_size import require_cohort
from radiosel.inference.model import Model
from radiosel.inference.posterior import InferenceSettings, Posterior, bounds, interval_table, sample
from radiosel.messages import InputError
from radiosel.selection.design import standardize, with_imaging_components
from radiosel.selection.review import review
from radiosel.selection.screening import monte_carlo_p_value, shuffled_counts
from radiosel.selection.stages import SelectionSettings, TwoStages, select
from radiosel.study.covariates import encode


@dataclass(frozen=True, repr=False, eq=False)
class Fit:
    """The result of ``fit``. Effects are in the outcome's units per standard deviation of the pathway score."""

    _stages: TwoStages
    _model: Model
    _posterior: Posterior
    _settings: InferenceSettings
    _phenotypes: Array | None
    _imaging_penalty: float

    def __repr__(self) -> str:
        return f"Fit(selected={self.selected}, sigma={self.sigma:.4g})"

    @property
    def selected(self) -> list[str]:
        """The model's pathways: those the lasso selected, then any others in ``always_include``. May be empty."""
        return list(self._model.names)

    @property
    def draws(self) -> Array:
        """Chains x draws x selected. There are more draws than asked for if the chains needed them to mix."""
        return self._posterior.draws

    @property
    def sigma(self) -> float:
        return self._stages.sigma

    def intervals(self, level: float = 0.95) -> pd.DataFrame:
        """Equal-tailed credible intervals, indexed by pathway, with the columns ``lower`` and ``upper``."""
        lower, upper = bounds(self.draws, level)
        return pd.DataFrame({"lower": lower, "upper": upper}, index=pd.Index(self.selected, name="pathway"))

    def summary(self, levels: Sequence[float] = (0.5, 0.8, 0.95)) -> pd.DataFrame:
        """The workflow's intervals table: also diagnostics, the selective MLE, naive and flat-prior intervals."""
        return interval_table(self._model, self._posterior, self._settings, self._stages.design.seed, levels)

    def candidates(self, draws: int = 500) -> pd.DataFrame:
        """Each candidate's multiplicity, and how often further random draws select it. Descriptive only."""
        problem, multiplicity = self._stages.selection.problem, self._stages.multiplicity
        columns = {"multiplicity": multiplicity[multiplicity > 0], "frequency": problem.frequencies(draws)}
        return pd.DataFrame(columns, index=pd.Index(problem.candidates.names, name="pathway"))

    def screening_p_value(self, permutations: int = 199) -> float:
        """The chance of at least this many candidates if imaging were unrelated to the pathways."""
        if self._phenotypes is None:
            raise InputError("This fit has no phenotypes, so there is no first stage to test.")
        null = shuffled_counts(self._stages.design, self._phenotypes, self._imaging_penalty, permutations)
        return monte_carlo_p_value(int(np.count_nonzero(self._stages.multiplicity)), null)


def fit(
    pathways: Any,
    outcome: Any,
    phenotypes: Any = None,
    *,
    seed: int,
    sigma: float | str = SelectionSettings.sigma,
    randomization: str = SelectionSettings.randomization,
    prior: str = InferenceSettings.prior,
    chains: int = InferenceSettings.chains,
    draws: int = InferenceSettings.draws,
    covariates: Any = None,
    always_include: Sequence[str] = (),
    imaging_penalty: float = SelectionSettings.imaging_penalty,
    outcome_penalty: float = SelectionSettings.outcome_penalty,
    randomization_scale: float = SelectionSettings.randomization_scale,
    imaging_components: int = 0,
    form: str = InferenceSettings.form,
) -> Fit:
    """Select the pathways tied to imaging and outcome, and sample a posterior that accounts for that selection.

    All inputs have subjects in rows. Frames and Series are matched by index; a bare array must be in the order of
    ``pathways``. The options are the config's keys of the same names.

    Choose ``seed`` before seeing results: trying several voids the intervals. With ``phenotypes``, the intervals
    assume that imaging and outcome are independent given the pathways; the direct model, without them, does not.
    """
    for name, number in (("seed", seed), ("imaging_components", imaging_components)):
        if not isinstance(number, int | np.integer) or number < 0:
            raise InputError(f"{name} is {number!r}. Give a whole number, zero or more.")
    named = [always_include] if isinstance(always_include, str) else [str(name) for name in always_include]
    selection = SelectionSettings(imaging_penalty, outcome_penalty, randomization, randomization_scale, sigma, named)
    settings = InferenceSettings(prior, form, chains, draws)
    frames = align({"pathways": pathways, "outcome": outcome, "phenotypes": phenotypes, "covariates": covariates})
    if frames["outcome"].shape[1] != 1:
        raise InputError(f"outcome: has {frames['outcome'].shape[1]} columns. Give one number a subject.")
    require_cohort(subjects := len(frames["outcome"]))
    scores = as_matrix(frames["pathways"], "pathways")
    imaging = as_matrix(frames["phenotypes"], "phenotypes") if "phenotypes" in frames else None
    images = None if imaging is None else np.ascontiguousarray(imaging.values)
    adjusted = {
        name: column.tolist() if column.dtype.kind in "biuf" else column.astype(str).tolist()
        for name, column in frames.get("covariates", pd.DataFrame()).infer_objects().items()
    }
    nuisance = with_imaging_components(encode(adjusted, subjects), images, imaging_components)
    design = standardize(scores.values, scores.columns, int(seed), nuisance)
    stages = select(design, as_matrix(frames["outcome"], "outcome").values[:, 0], images, selection)
    review(stages, images, imaging.columns if imaging else [])
    model = Model.after(stages)
    return Fit(stages, model, sample(model, settings, int(seed)), settings, images, imaging_penalty)
