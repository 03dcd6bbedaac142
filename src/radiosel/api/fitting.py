"""Selection and inference from data frames."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from radiosel.analysis import Prepared, Table, prepare
from radiosel.api.frames import align, as_matrix
from radiosel.api.outcomes import Reader, outcome_model
from radiosel.api.signature import Signature, as_frames
from radiosel.arrays import Array
from radiosel.inference.model import Model
from radiosel.inference.posterior import (
    InferenceSettings,
    Posterior,
    bounds,
    interval_columns,
    sample,
    sample_contrasts,
)
from radiosel.messages import InputError, counted, examples, require_choice, warn
from radiosel.reasons import Cause, Reason
from radiosel.selection.randomized import Selection
from radiosel.selection.screening import monte_carlo_p_value, shuffled_counts
from radiosel.selection.settings import SelectionSettings
from radiosel.signature.study import Patients, fit_signature
from radiosel.study.cohort import COHORTS, Availability, Covariates, Roster, settle
from radiosel.study.data import data_of
from radiosel.study.duplicates import Outcome, warn_of_twins
from radiosel.verdict.associations import Associations, associations
from radiosel.verdict.consensus import COLUMNS, LEVEL, consensus
from radiosel.verdict.evidence import evidence
from radiosel.verdict.review import review


@dataclass(frozen=True, repr=False, eq=False)
class Fit:
    """The result of ``fit``.

    Effects are per standard deviation of the pathway score. For the Cox and logistic models they are log hazard
    ratios and log odds ratios.

    Attributes
    ----------
    selected : list of str
        The pathways in the model of the primary randomization, which is the one that ``seed`` fixes.
    draws : array of shape (chains, draws, selected)
        Draws from the posterior of their effects, which accounts for the selection.
    sigma : float
        The standard deviation of the noise that was used. It is 1 for the Cox and logistic models.

    References
    ----------
    .. [1] Panigrahi S, Mohammed S, Rao A, Baladandayuthapani V (2023). Integrative Bayesian models using
       post-selective inference: a case study in radiogenomics. Biometrics 79(3), 1801-1813. doi:10.1111/biom.13740
    .. [2] Schultheiss C, Renaux C, Buehlmann P (2021). Multicarving for high-dimensional post-selection inference.
       Electronic Journal of Statistics 15(1), 1695-1742.
    """

    _prepared: Prepared
    _model: Model
    _posterior: Posterior
    _settings: InferenceSettings
    _patients: Patients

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
        """Equal-tailed credible intervals for the selected pathways, which account for their selection.

        Parameters
        ----------
        level : float, default 0.95
            The posterior probability of each interval.

        Returns
        -------
        DataFrame
            Indexed by pathway, with the columns ``lower`` and ``upper``.
        """
        _require_numbers(level=level)
        lower, upper = bounds(self.draws, level)
        return pd.DataFrame({"lower": lower, "upper": upper}, index=pd.Index(self.selected, name="pathway"))

    def summary(self, levels: Sequence[float] = (0.5, 0.8, 0.95)) -> pd.DataFrame:
        """The posterior of the primary randomization's model, as in the workflow's ``intervals.tsv``.

        Parameters
        ----------
        levels : sequence of float, default (0.5, 0.8, 0.95)
            The levels of the credible intervals.

        Returns
        -------
        DataFrame
            Indexed by pathway: the estimate, the intervals, the sampler's diagnostics, the selective maximum-likelihood
            estimate, and for comparison the intervals under a flat prior and those that ignore selection.
        """
        levels = list(levels) if isinstance(levels, Iterable) else [levels]
        for level in levels:
            _require_numbers(level=level)
        contrasts = sample_contrasts(self._model, self._posterior, self._settings, self._prepared.data.design.seed)
        columns = interval_columns(self._model, self._posterior, contrasts, levels)
        return pd.DataFrame(columns, pd.Index(self._model.names, name="pathway", dtype=object))

    def _further(self, draws: int) -> list[Selection]:
        _require_whole("draws", draws, 1)
        return self._prepared.problem.further(draws)

    def candidates(self, draws: int = 500) -> pd.DataFrame:
        """The pathways that passed stage one, and how often stage two selects them. This is descriptive, not a test.

        Parameters
        ----------
        draws : int, default 500
            The number of further randomizations.

        Returns
        -------
        DataFrame
            Indexed by pathway, with ``multiplicity`` (the number of phenotypes that chose it) and ``frequency`` (the
            share of the randomizations that select it).
        """
        problem, multiplicity = self._prepared.problem, self._prepared.first.multiplicity
        columns = {
            "multiplicity": multiplicity[multiplicity > 0],
            "frequency": problem.frequencies(self._further(draws)),
        }
        return pd.DataFrame(columns, index=pd.Index(problem.candidates.names, name="pathway"))

    def consensus(self, level: float = LEVEL, draws: int = 500) -> pd.DataFrame:
        """Test for independent effects by the consensus over randomizations (multicarving).

        An effect is adjusted for the other selected pathways. The result hardly depends on ``seed``.

        Parameters
        ----------
        level : float, default 0.95
            The probability with which all the intervals cover together.
        draws : int, default 500
            The number of further randomizations.

        Returns
        -------
        DataFrame
            A row for each pathway that more than half of the randomizations select: ``frequency``, ``estimate``, the
            simultaneous interval ``lower`` and ``upper``, the family-wise ``p_value``, and in ``stand_ins`` the
            pathways that are most correlated with it.
        """
        _require_numbers(level=level)
        rows = consensus(self._prepared, self._further(draws), level).rows
        index = pd.Index([row.pathway for row in rows], name="pathway", dtype=object)
        return pd.DataFrame([row.cells() for row in rows], index, COLUMNS).astype(dict.fromkeys(COLUMNS[:-1], float))

    @cached_property
    def _alone(self) -> Associations:
        return associations(self._prepared.data.design, self._prepared.working)

    def signature(self, families: Mapping[str, str] | None = None) -> Signature:
        """Fit the signature, cross-validate it, and test its association with imaging.

        The signature is a ridge regression on all pathways, averaged over its penalty by the marginal likelihood. Up
        to ten pathways with an effect beyond that fit get a further coefficient, as in [1]_. It does not use the
        selection, and does not depend on ``seed``.

        Parameters
        ----------
        families : mapping of str to str, optional
            The family of each phenotype, such as the table that it came from. Each family is tested by itself, with
            Bonferroni's correction. By default the families are ``volumes``, and ``densities`` or ``features``.

        Returns
        -------
        Signature
            With ``weights``, out-of-fold ``scores``, the ``p_value`` of all pathways together [2]_, the tables
            ``summary`` and ``imaging``, and ``predict`` for another cohort.

        References
        ----------
        .. [1] Segura V et al. (2012). An efficient multi-locus mixed-model approach for genome-wide association
           studies in structured populations. Nature Genetics 44, 825-830.
        .. [2] Goeman JJ, van de Geer SA, de Kort F, van Houwelingen HC (2004). A global test for groups of genes:
           testing association with a clinical outcome. Bioinformatics 20(1), 93-99.
        """
        data, p_value = self._prepared.data, self._alone.global_p
        known = data.imaging.phenotypes.names if data.imaging else []
        if families is not None and (not isinstance(families, Mapping | pd.Series) or set(dict(families)) - set(known)):
            raise InputError(f"families does not map this fit's phenotypes to names. Use these: {examples(known)}.")
        named = None if families is None else {name: str(family) for name, family in families.items()}
        fitted = fit_signature(data, self._patients, p_value, named)
        return as_frames(fitted, data.design.names, self._patients.followed, p_value)

    def evidence(self) -> pd.DataFrame:
        """Test each pathway by itself for an association with the outcome and with imaging, given the covariates.

        Returns
        -------
        DataFrame
            A row for each distinct pathway, with ``outcome_p``, its Benjamini-Hochberg ``outcome_q``, the ``estimate``,
            the simultaneous 95% interval ``lower`` and ``upper``, ``outcome_familywise_p``, and for a significant
            pathway the ``lead`` of its cluster. With phenotypes it also has the permutation test's ``imaging_p``,
            ``imaging_q`` and ``imaging_familywise_p``, the ``strongest_phenotype``, and ``both_q`` for an association
            with both.
        """
        data = self._prepared.data
        return pd.DataFrame(evidence(data, self._alone), pd.Index(data.design.names, name="pathway"), copy=True)

    def screening_p_value(self, permutations: int = 199) -> float:
        """Test whether stage one finds more candidates than it would if imaging were unrelated to the pathways.

        Parameters
        ----------
        permutations : int, default 199
            How often the subjects' phenotypes are shuffled.

        Returns
        -------
        float
            The permutation p-value of the number of candidates.
        """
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
    """Select pathways associated with imaging and an outcome, with post-selection inference for their effects.

    Stage one keeps the pathways that a lasso relates to some imaging phenotype. Stage two selects among them for the
    outcome with a randomized lasso. The posterior of the selected pathways' effects accounts for that selection.

    All inputs have subjects in rows. Data frames and Series are matched by their index, and a bare array must be in
    the order of ``pathways``. Subjects who cannot be used are named in a ``RadioselWarning``.

    Parameters
    ----------
    pathways : DataFrame or array of shape (subjects, pathways)
        Pathway scores, such as those of ``gsva``.
    outcome : Series, DataFrame or array
        One number a subject for ``model="gaussian"``, 0 or 1 for ``"logistic"``, and a data frame with the columns
        ``time`` and ``event`` (1 for an event, 0 for a censored time) for ``"cox"``.
    phenotypes : DataFrame or array of shape (subjects, phenotypes), optional
        Imaging phenotypes. Without them, every pathway is a candidate in stage two (the direct model).
    seed : int
        Fixes the randomization and the sampler. Choose it before you see any result: trying several seeds and keeping
        one invalidates the intervals.
    sigma : float or {"scaled_lasso", "refitted_lasso", "residual", "sd"}, default "scaled_lasso"
        The standard deviation of a Gaussian outcome's noise, or how to estimate it.
    randomization : {"carving", "isotropic"}, default "carving"
        Whether the noise of stage two is added to the outcome, or to each pathway's score statistic as in [1]_. The
        Cox and logistic models always use carving.
    prior : {"laplace", "gaussian", "flat"}, default "laplace"
        The prior of each effect per standard deviation. Its scale is ``sigma``, or 1 for a log ratio.
    chains : int, default 4
        The number of Markov chains.
    draws : int, default 2000
        Posterior draws in each chain. More are taken if the chains need them to mix.
    covariates : DataFrame or array of shape (subjects, covariates), optional
        Clinical variables that every stage adjusts for, without a penalty. A column of text is categorical.
    always_include : sequence of str, default ()
        Pathways named in advance, which are in the model whether or not they are selected.
    imaging_penalty : float, default 0.75
        The lasso penalty of stage one, as a multiple of the penalty that pure noise just reaches. A lower value keeps
        more candidates.
    outcome_penalty : float, default 1.0
        The lasso penalty of stage two, on the same scale. A lower value selects more pathways.
    randomization_scale : float, default 1.0
        The standard deviation of the randomization, as a multiple of ``sigma``. A larger value leaves less information
        for selection and more for inference.
    imaging_components : int, default 0
        How many leading principal components of the phenotypes to adjust for. It needs ``cohort="complete"``.
    form : {"direct", "reparameterized"}, default "direct"
        How the posterior is computed. Both give the same posterior; the second is that of [1]_, and is slower.
    model : {"gaussian", "cox", "logistic"}, default "gaussian"
        The outcome model. For restricted mean survival, give the result of ``restricted_mean`` to ``"gaussian"``.
    cohort : {"complete", "all", "separate"}, default "complete"
        With ``"complete"``, only subjects who have every input are used. With ``"all"``, stage one uses everyone with
        imaging and stage two everyone with an outcome, so ``phenotypes`` and ``outcome`` may lack subjects and hold
        NaN. ``"separate"`` is like ``"all"``, but leaves the imaged subjects out of stage two.
    multiplicity : {"count", "effective"}, default "count"
        A pathway's penalty in stage two is divided by the number of phenotypes that chose it. ``"effective"`` counts
        highly correlated phenotypes once, which suits tables of radiomic features.
    penalty_seed : int, optional
        Fixes the simulated noise behind both penalties, and so the candidates, whatever ``seed`` is.

    Returns
    -------
    Fit
        The selected pathways with their posterior, and methods that compute the other results.

    Raises
    ------
    InputError
        If the data or the options cannot be analysed. Its ``problems`` lists each cause.

    Notes
    -----
    With ``phenotypes``, the intervals assume that imaging and outcome are independent given the pathways. The direct
    model and ``cohort="separate"`` do not need this assumption. For the Cox and logistic models, the correction for
    selection is a large-sample approximation.

    References
    ----------
    .. [1] Panigrahi S, Mohammed S, Rao A, Baladandayuthapani V (2023). Integrative Bayesian models using
       post-selective inference: a case study in radiogenomics. Biometrics 79(3), 1801-1813. doi:10.1111/biom.13740
    .. [2] Schultheiss C, Renaux C, Buehlmann P (2021). Multicarving for high-dimensional post-selection inference.
       Electronic Journal of Statistics 15(1), 1695-1742.

    Examples
    --------
    >>> result = radiosel.fit(scores, clinical[["time", "event"]], seed=1, model="cox", covariates=clinical[["age"]])
    >>> result.consensus()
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
        raise InputError(
            "pathways, outcome and always_include cannot be None. Give the first two, and a list of names for the last."
        )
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
    table = Table(scores.columns, scores.values)
    data = data_of(members, table, images, int(seed), imaging_components, penalty_seed)
    prepared = prepare(data, chosen.response(members.recorded()), selection)
    review(prepared, selected := prepared.select())
    patients = Patients(
        members.subjects, table, members.followed.subjects, members.imaged.subjects, chosen, members.recorded()
    )
    return Fit(prepared, selected.model, sample(selected.model, settings, int(seed)), settings, patients)
