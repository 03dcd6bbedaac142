"""Selection and inference from data frames."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from radiosel.analysis import Data, Prepared, Table, prepare
from radiosel.api.frames import align, as_matrix
from radiosel.arrays import Array
from radiosel.cohort_size import require_cohort
from radiosel.inference.model import Model
from radiosel.inference.posterior import InferenceSettings, Posterior, bounds, interval_table, sample, sample_contrasts
from radiosel.messages import InputError
from radiosel.outcomes.gaussian import Gaussian
from radiosel.review import review
from radiosel.selection.screening import monte_carlo_p_value, shuffled_counts
from radiosel.selection.settings import SelectionSettings
from radiosel.study.covariates import encode


@dataclass(frozen=True, repr=False, eq=False)
class Fit:
    """The result of ``fit``. Effects are in the outcome's units per standard deviation of the pathway score."""

    _prepared: Prepared
    _model: Model
    _posterior: Posterior
    _settings: InferenceSettings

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
        return self._prepared.problem.sigma

    def intervals(self, level: float = 0.95) -> pd.DataFrame:
        """Equal-tailed credible intervals, indexed by pathway, with the columns ``lower`` and ``upper``."""
        lower, upper = bounds(self.draws, level)
        return pd.DataFrame({"lower": lower, "upper": upper}, index=pd.Index(self.selected, name="pathway"))

    def summary(self, levels: Sequence[float] = (0.5, 0.8, 0.95)) -> pd.DataFrame:
        """The workflow's intervals table: also diagnostics, the selective MLE, naive and flat-prior intervals."""
        contrasts = sample_contrasts(self._model, self._posterior, self._settings, self._prepared.data.design.seed)
        return interval_table(self._model, self._posterior, contrasts, levels)

    def candidates(self, draws: int = 500) -> pd.DataFrame:
        """Each candidate's multiplicity, and how often further random draws select it. Descriptive only."""
        problem, multiplicity = self._prepared.problem, self._prepared.first.multiplicity
        columns = {"multiplicity": multiplicity[multiplicity > 0], "frequency": problem.frequencies(draws)}
        return pd.DataFrame(columns, index=pd.Index(problem.candidates.names, name="pathway"))

    def screening_p_value(self, permutations: int = 199) -> float:
        """The chance of at least this many candidates if imaging were unrelated to the pathways."""
        data, penalty = self._prepared.data, self._prepared.settings.imaging_penalty
        if not data.phenotypes:
            raise InputError("This fit has no phenotypes, so there is no first stage to test.")
        null = shuffled_counts(data.design, data.phenotypes.values, penalty, permutations)
        return monte_carlo_p_value(len(self._prepared.first.candidates), null)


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
    adjusted = {
        name: column.tolist() if column.dtype.kind in "biuf" else column.astype(str).tolist()
        for name, column in frames.get("covariates", pd.DataFrame()).infer_objects().items()
    }
    images = Table(imaging.columns, imaging.values) if imaging else None
    data = Data.of(
        Table(scores.columns, scores.values), encode(adjusted, subjects), images, int(seed), imaging_components
    )
    prepared = prepare(data, Gaussian(as_matrix(frames["outcome"], "outcome").values[:, 0]), selection)
    review(prepared, selected := prepared.select())
    return Fit(prepared, selected.model, sample(selected.model, settings, int(seed)), settings)
