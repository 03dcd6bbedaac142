"""What the Cox and logistic models share: select on the covariates-only model's score, infer from the real likelihood.

With W = R'R that model's information for the linear predictor and r its residuals, the working design is R G and the
working outcome z solves R'z = r. Its noise has unit variance. This is a large-sample approximation.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar

import numpy as np

from radiosel.arrays import Array
from radiosel.inference.likelihood import Refit
from radiosel.messages import InputError, counted, examples, warn
from radiosel.outcomes.expansion import Expansion
from radiosel.outcomes.newton import Maximum, maximize
from radiosel.outcomes.protocol import Recorded, Regression
from radiosel.selection.design import Design, adjustment_for, orthonormal_basis, project_out, unit_columns

FIXED_OPTIONS = {"sigma": "its likelihood has no noise SD to estimate", "randomization": "it always uses carving"}
FEWEST_EVENTS, TRUSTED_EVENTS = 5, 15
_EVENTS_A_PARAMETER = 3
_COVARIATE_RIDGE = 1e-6  # stops a covariate whose coefficient is infinite, at no cost to the pathways'
_FALLBACK_SD = 2.5  # of the normal penalty on a log ratio per standard deviation, where there is no maximum


@dataclass(frozen=True)
class Linearization:
    root: Callable[[Array], Array]  # multiplies columns by R
    outcome: Array
    residuals: Array


class LikelihoodResponse(ABC):
    has_intercept: ClassVar[bool]

    @property
    @abstractmethod
    def events(self) -> int:
        """What limits the model's size."""

    @abstractmethod
    def derivatives(self, columns: Array, predictor: Array) -> tuple[float, Array, Array]: ...

    @abstractmethod
    def expand(self, predictor: Array) -> Expansion: ...

    def profile(self, value: float, freedom: int) -> tuple[float, float]:
        return value, 1.0

    @abstractmethod
    def linearize(self, predictor: Array) -> Linearization: ...

    @abstractmethod
    def review(self, columns: Array, coefficients: Array, names: list[str]) -> None:
        """Tests the model's own assumptions. The last columns are the pathways of these names."""

    def _nuisance(self, adjustment: Array) -> Array:
        scaled = orthonormal_basis(np.hstack([np.ones((len(adjustment), 1)), adjustment]))
        centred = scaled - scaled.mean(axis=0)
        vectors = np.linalg.svd(centred, full_matrices=False)[0][:, : scaled.shape[1] - 1] * np.sqrt(len(adjustment))
        return np.hstack([np.ones((len(adjustment), int(self.has_intercept))), vectors])

    def fit(
        self,
        nuisance: Array,
        columns: Array,
        start: Array | None = None,
        ridge: float = 0.0,
        offset: Array | float = 0.0,
    ) -> Maximum:
        """``start`` is for the nuisance coefficients, which come first."""
        sizes = nuisance.shape[1], columns.shape[1]
        first = np.concatenate([np.zeros(sizes[0]) if start is None else start, np.zeros(sizes[1])])
        return maximize(
            self, np.hstack([nuisance, columns]), first, np.repeat([_COVARIATE_RIDGE, ridge], sizes), offset
        )

    def on(self, design: Design) -> "Refitted":
        nuisance = self._nuisance(design.adjustment)
        null = self.fit(nuisance, design.columns[:, :0])
        linear = self.linearize(nuisance @ null.coefficients)
        weighted = linear.root(nuisance)
        basis = orthonormal_basis(weighted) if nuisance.size else weighted
        columns, norms = unit_columns(basis, linear.root(design.columns))
        if not null.reached or norms.max() < 1e-2:
            raise InputError(
                "The covariates alone predict the outcome perfectly, which leaves the pathways nothing to explain. "
                "Remove the covariate that is the outcome in another form."
            )
        scales = 1 / np.where(norms > 0, norms, np.inf)
        working = replace(design, columns=columns, per_sd=design.per_sd * scales, adjustment=basis)
        return Refitted(
            working, project_out(basis, linear.outcome), linear.residuals, self, design, scales, nuisance, null
        )

    def regress(self, columns: Array, covariates: Array, offset: Array | float = 0.0) -> Regression:
        basis, count = adjustment_for(len(columns), covariates), columns.shape[1]
        units, norms = unit_columns(basis, columns)
        if np.linalg.matrix_rank(units, tol=1e-6) < count or self.events <= count:
            raise InputError(
                f"With {counted(self.events, 'event')}, {count} effects cannot be separated from each other and from "
                "the covariates."
            )
        scale = np.sqrt(len(columns))
        found = self.fit(self._nuisance(basis), units * scale, offset=offset)
        if not found.reached:
            warn(
                f"The likelihood has no maximum, so the log ratios were given a normal penalty with SD {_FALLBACK_SD}."
            )
            found = self.fit(self._nuisance(basis), units * scale, ridge=_FALLBACK_SD**-2, offset=offset)
        error = np.sqrt(np.diag(np.linalg.inv(found.information_of_last(count))))
        return Regression(
            found.coefficients[len(found.coefficients) - count :] * scale / norms, error * scale / norms, np.inf
        )


@dataclass(frozen=True)
class Refitted:
    design: Design
    outcome: Array
    residuals: Array
    response: LikelihoodResponse
    plain: Design  # the scores before weighting
    scales: Array  # turn a coefficient of the working design into one of the plain design
    nuisance: Array
    null: Maximum

    @cached_property
    def _spread(self) -> float:
        return float(np.sqrt(len(self.residuals)))

    def _fit(self, model: Array, ridge: float = 0.0) -> Maximum:
        return self.response.fit(
            self.nuisance, self.plain.columns[:, model] * self._spread, self.null.coefficients, ridge
        )

    def _parameters(self, model: Array) -> int:
        return len(model) + self.plain.adjustment.shape[1] - 1

    def _maximum(self, model: Array) -> Maximum | None:
        found = self._fit(model) if self._parameters(model) < self.response.events or not len(model) else None
        return found if found and found.reached else None

    def sigma(self, candidates: Design, setting: float | str) -> float:
        return 1.0

    def each_alone(self) -> tuple[Regression, Array]:
        """With the likelihood-ratio test. Where there is no maximum, the estimate is penalized."""
        from scipy.special import chdtrc

        (estimate, error, value), unbounded = np.empty((3, len(self.scales))), []
        for j in range(len(self.scales)):
            value[j] = (found := self._fit(np.array([j]))).log_likelihood
            if not found.reached:
                unbounded.append(self.plain.names[j])
                found = self._fit(np.array([j]), _FALLBACK_SD**-2)
            estimate[j], error[j] = found.coefficients[-1], np.sqrt(np.linalg.inv(found.information)[-1, -1])
        if unbounded:
            warn(
                f"The likelihood of {examples(unbounded)} has no maximum: each of them separates the outcomes "
                f"perfectly. A normal penalty with SD {_FALLBACK_SD} on the log ratio was added, so those intervals "
                "are only approximate."
            )
        per_sd = self.plain.per_sd * self._spread
        p_values = chdtrc(1, 2 * np.maximum(value - self.null.log_likelihood, 0))
        return Regression(estimate * per_sd, error * per_sd, np.inf), p_values

    def refit(self, model: Array, sigma: float) -> Refit:
        found = self._maximum(model)
        fit, columns = found or self._fit(model, _FALLBACK_SD**-2), self.design.columns[:, model]
        units = self.scales[model] / self._spread  # the fit's coefficient for a working coefficient of one
        information = fit.information_of_last(len(model)) * np.outer(units, units)
        slope = columns @ np.linalg.solve(columns.T @ columns, information)
        return Refit(1.0, fit.coefficients[self.nuisance.shape[1] :] / units, information, slope, found is not None)

    def review(self, model: Array) -> None:
        names, events, size = [self.design.names[j] for j in model], self.response.events, self._parameters(model)
        if not len(model):
            return
        if not (found := self._maximum(model)):
            warn(
                f"With {counted(events, 'event')}, the likelihood of {examples(names)} has no maximum: together they "
                f"separate the outcomes. A normal penalty with SD {_FALLBACK_SD} on each log ratio was added, so these "
                "intervals are unreliable; do not publish them. Raise selection.outcome_penalty, or shorten "
                "selection.always_include."
            )
            return
        if events < _EVENTS_A_PARAMETER * size:
            warn(
                f"The selected model has {size} pathways and covariate terms for {counted(events, 'event')}, so its "
                "ratios are probably exaggerated and its intervals are unreliable. Raise selection.outcome_penalty, or "
                "drop covariates."
            )
        columns = np.hstack([self.nuisance, self.plain.columns[:, model] * self._spread])
        self.response.review(columns, found.coefficients, names)


def selecting_by(likelihood: str) -> str:
    return (
        f"The lasso was applied to a quadratic approximation of the log {likelihood} at the model without pathways, "
        f"and any selected pathways were refitted by maximum {likelihood}. The correction for selection is a "
        "large-sample approximation."
    )


def review_events(recorded: Recorded, happened: Array, noun: str) -> None:
    """``happened`` marks the subjects with the outcome that ``noun`` names."""
    count = int(happened.sum())
    if count < FEWEST_EVENTS:
        raise InputError(
            f"outcome: has only {counted(count, noun)}, and at least {FEWEST_EVENTS} are needed. Check its coding, or "
            "add patients."
        )
    if count < TRUSTED_EVENTS:
        warn(
            f"There are only {counted(count, noun)}. With fewer than {TRUSTED_EVENTS}, the intervals are only "
            "approximate."
        )
    if empty := [level for level, rows in recorded.levels.items() if not happened[rows].any()]:
        warn(
            f"There is no {noun} among the patients with {examples(empty)}. These patients therefore add no "
            "information on the pathways, whose effects remain valid. To use them, merge that category with another."
        )
