"""Selection and inference from data frames."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from radiosel.analysis import Prepared, Table, prepare
from radiosel.api.frames import align, as_matrix
from radiosel.api.outcomes import Reader, outcome_model
from radiosel.arrays import Array
from radiosel.inference.model import Model
from radiosel.inference.posterior import InferenceSettings, Posterior, bounds, interval_table, sample, sample_contrasts
from radiosel.messages import InputError, counted, examples, require_choice, warn
from radiosel.reasons import Cause, Reason
from radiosel.selection.randomized import Selection
from radiosel.selection.screening import monte_carlo_p_value, shuffled_counts
from radiosel.selection.settings import SelectionSettings
from radiosel.study.cohort import COHORTS, Availability, Covariates, Roster, settle
from radiosel.study.data import data_of
from radiosel.study.duplicates import Outcome, warn_of_twins
from radiosel.verdict.consensus import COLUMNS, LEVEL, consensus
from radiosel.verdict.evidence import evidence
from radiosel.verdict.review import review


@dataclass(frozen=True, repr=False, eq=False)
class Fit:
    """The result of ``fit``. Effects are per standard deviation of the pathway score; for ratios, their log."""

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
        _require_numbers(level=level)
        lower, upper = bounds(self.draws, level)
        return pd.DataFrame({"lower": lower, "upper": upper}, index=pd.Index(self.selected, name="pathway"))

    def summary(self, levels: Sequence[float] = (0.5, 0.8, 0.95)) -> pd.DataFrame:
        """The workflow's intervals table: also diagnostics, the selective MLE, naive and flat-prior intervals."""
        levels = list(levels) if isinstance(levels, Iterable) else [levels]
        for level in levels:
            _require_numbers(level=level)
        contrasts = sample_contrasts(self._model, self._posterior, self._settings, self._prepared.data.design.seed)
        return interval_table(self._model, self._posterior, contrasts, levels)

    def _further(self, draws: int) -> list[Selection]:
        _require_whole("draws", draws, 1)
        return self._prepared.problem.further(draws)

    def candidates(self, draws: int = 500) -> pd.DataFrame:
        """Each candidate's multiplicity, and how often further random draws select it. Descriptive only."""
        problem, multiplicity = self._prepared.problem, self._prepared.first.multiplicity
        columns = {
            "multiplicity": multiplicity[multiplicity > 0],
            "frequency": problem.frequencies(self._further(draws)),
        }
        return pd.DataFrame(columns, index=pd.Index(problem.candidates.names, name="pathway"))

    def consensus(self, level: float = LEVEL, draws: int = 500) -> pd.DataFrame:
        """Family-wise p-values and joint intervals, for the pathways that over half of the draws select."""
        _require_numbers(level=level)
        rows = consensus(self._prepared, self._further(draws), level).rows
        index = pd.Index([row.pathway for row in rows], name="pathway", dtype=object)
        return pd.DataFrame([row.cells() for row in rows], index, COLUMNS).astype(dict.fromkeys(COLUMNS[:-1], float))

    def evidence(self) -> pd.DataFrame:
        """Each pathway's own tie to imaging and to the outcome, with Benjamini-Hochberg q-values."""
        return pd.DataFrame(evidence(self._prepared), pd.Index(self._prepared.data.design.names, name="pathway"))

    def screening_p_value(self, permutations: int = 199) -> float:
        """The chance of at least this many candidates if imaging were unrelated to the pathways."""
        _require_whole("permutations", permutations, 1)
        if not (imaging := self._prepared.data.imaging) or not (links := self._prepared.first.links):
            raise InputError("This fit has no phenotypes, so there is no first stage to test.")
        null = shuffled_counts(imaging.design, imaging.filled, self._prepared.settings.imaging_penalty, permutations)
        return monte_carlo_p_value(len(np.unique(links.pathways)), null)


def _require_whole(name: str, number: object, least: int) -> None:
    if not isinstance(number, int | np.integer) or number < least:
        raise InputError(f"{name} is {number!r}. Give a whole number, {least or 'zero'} or more.")


def _require_numbers(**options: object) -> None:
    for name, number in options.items():
        if not isinstance(number, Real):
            raise InputError(f"{name} is {number!r}. Give a number.")


def _covariates(frames: dict[str, pd.DataFrame]) -> Covariates:
    return {
        name: (column if column.dtype.kind in "biuf" else column.astype(str)).to_dict()
        for name, column in frames.get("covariates", pd.DataFrame()).infer_objects().items()
    }


def _without_outcome(frames: dict[str, pd.DataFrame], read: Reader) -> None:
    outcome = Outcome([], read(frames["outcome"]))
    for name in ("pathways", "phenotypes"):
        if name in frames:
            matrix, copies = outcome.removed_from(as_matrix(frames[name], name), name)
            frames[name] = frames[name].drop(columns=copies)
            warn_of_twins(matrix, name)
    if "covariates" in frames:  # refuses infinite values
        as_matrix(frames["covariates"].infer_objects().select_dtypes(["number", "bool"]), "covariates")
    outcome.require_apart(_covariates(frames), "covariates")


def _roster(frames: dict[str, pd.DataFrame], cohort: str, read: Reader) -> Roster:
    subjects = frames["pathways"].index.tolist()
    outcome, event = read(frames["outcome"])
    reasons = {
        subject: [] if subject in outcome else [Reason(Cause.NO_VALUE, ("the outcome",))] for subject in subjects
    }
    imaging = None
    if "phenotypes" in frames:
        matrix = as_matrix(frames["phenotypes"], "phenotypes")
        imaging = Availability(subjects, matrix.columns, ~np.isnan(matrix.values))
        for row in np.flatnonzero(~imaging.present.any(axis=1)):
            reasons[subjects[row]].append(Reason(Cause.ABSENT, ("imaging",)))
    return Roster(cohort, reasons, subjects, imaging, outcome, event, _covariates(frames))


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
    model: str = "gaussian",
    cohort: str = "complete",
    multiplicity: str = SelectionSettings.multiplicity,
    penalty_seed: int | None = None,
) -> Fit:
    """Select the pathways tied to imaging and outcome, and sample a posterior that accounts for that selection.

    All inputs have subjects in rows. Frames and Series are matched by index; a bare array must be in the order of
    ``pathways``. ``model`` is "gaussian", "logistic" (an outcome of 0 and 1) or "cox" (a frame with the columns time
    and event). With a ``cohort`` other than "complete", phenotypes and outcome may cover only some subjects and hold
    NaN. The other options are the config's keys of the same names; the manual's page on Python lists them.

    Choose ``seed`` before seeing results: trying several voids the intervals. With ``phenotypes``, the intervals
    assume that imaging and outcome are independent given the pathways; the direct model, without them, does not.
    """
    _require_whole("seed", seed, 0)
    _require_whole("imaging_components", imaging_components, 0)
    if penalty_seed is not None:
        _require_whole("penalty_seed", penalty_seed, 0)
    _require_numbers(
        imaging_penalty=imaging_penalty, outcome_penalty=outcome_penalty, randomization_scale=randomization_scale
    )
    if not isinstance(sigma, str):
        _require_numbers(sigma=sigma)
    if pathways is None or outcome is None or not isinstance(always_include, Iterable):
        raise InputError("pathways and outcome are needed, and always_include is a list of names. None is neither.")
    require_choice("cohort", cohort, COHORTS)
    cohort = "complete" if phenotypes is None else cohort
    if imaging_components and cohort != "complete":
        raise InputError("imaging_components needs everyone's imaging. Set it to 0, or use cohort='complete'.")
    named = [always_include] if isinstance(always_include, str) else [str(name) for name in always_include]
    selection = SelectionSettings(
        imaging_penalty, outcome_penalty, randomization, randomization_scale, sigma, named, multiplicity
    )
    settings = InferenceSettings(prior, form, chains, draws)
    chosen, read = outcome_model(model)
    if refusals := chosen.refusals(vars(selection)):
        raise InputError(*refusals)
    inputs = {"pathways": pathways, "outcome": outcome, "phenotypes": phenotypes, "covariates": covariates}
    frames = align(inputs, () if cohort == "complete" else ("outcome", "phenotypes"))
    _without_outcome(frames, read)
    members = settle(_roster(frames, cohort, read))
    if members.left_out:
        warn(
            f"Left out {counted(len(members.left_out), 'subject')} with neither imaging nor an outcome: "
            f"{examples(members.left_out, 20)}."
        )
    scores, images = as_matrix(frames["pathways"].loc[members.subjects], "pathways"), None
    if "phenotypes" in frames:
        images = Table(
            members.parts,
            as_matrix(frames["phenotypes"].loc[members.imaged.subjects, members.parts], "phenotypes").values,
        )
    data = data_of(members, Table(scores.columns, scores.values), images, int(seed), imaging_components, penalty_seed)
    prepared = prepare(data, chosen.response(members.recorded()), selection)
    review(prepared, selected := prepared.select())
    return Fit(prepared, selected.model, sample(selected.model, settings, int(seed)), settings)
