"""What the models share whose outcome is one number a subject, with Gaussian noise."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from radiosel.arrays import Array
from radiosel.inference.likelihood import Refit, least_squares
from radiosel.messages import InputError
from radiosel.outcomes.expansion import Expansion
from radiosel.outcomes.protocol import Regression
from radiosel.selection.design import Design, adjustment_for, project_out, unit_columns
from radiosel.selection.noise import noise_sd


@dataclass(frozen=True)
class Linear:
    design: Design
    outcome: Array

    @property
    def residuals(self) -> Array:
        return self.outcome

    def sigma(self, candidates: Design, setting: float | str) -> float:
        return noise_sd(candidates, self.outcome, setting)

    def review(self, model: Array) -> None:
        """Least squares has a fit wherever the columns are not collinear."""

    def each_alone(self) -> tuple[Regression, Array]:
        """With Student's t test."""
        from scipy.special import betainc

        slopes, total = self.outcome @ self.design.columns, self.outcome @ self.outcome
        left, freedom = np.clip(1 - slopes**2 / total, 0, 1), self.design.degrees_of_freedom - 1
        fit = Regression(slopes * self.design.per_sd, np.sqrt(left * total / freedom) * self.design.per_sd, freedom)
        return fit, betainc(freedom / 2, 0.5, left)

    def refit(self, model: Array, sigma: float) -> Refit:
        return least_squares(self.design.columns[:, model], self.outcome, sigma)


@dataclass(frozen=True)
class Gaussian:
    values: Array
    has_intercept: ClassVar[bool] = True

    @property
    def events(self) -> int:
        return len(self.values)

    @property
    def strata(self) -> Array:
        return np.zeros(len(self.values))

    def among(self, subjects: Array) -> "Gaussian":
        return Gaussian(self.values[subjects])

    def expand(self, predictor: Array) -> Expansion:
        residuals = self.values - predictor
        return Expansion(-float(residuals @ residuals) / 2, residuals, np.ones(residuals.shape))

    def profile(self, value: float, freedom: int) -> tuple[float, float]:
        variance = max(-2 * value / freedom, 1e-300)
        return -freedom * np.log(variance) / 2, variance

    def on(self, design: Design) -> Linear:
        if not unit_columns(design.adjustment, self.values[:, None])[1][0]:
            raise InputError(
                "The outcome is the same for every patient, after adjustment for the covariates. Check the outcome's "
                "column and the covariates."
            )
        return Linear(design, design.residualize(self.values))

    def regress(self, columns: Array, covariates: Array, offset: Array | float = 0.0) -> Regression:
        basis = adjustment_for(len(columns), covariates)
        units, norms = unit_columns(basis, columns)
        freedom, outcome = len(columns) - basis.shape[1] - len(norms), project_out(basis, self.values - offset)
        if freedom < 1 or np.linalg.matrix_rank(units, tol=1e-6) < len(norms):
            raise InputError(
                f"With {len(columns)} patients, {len(norms)} effects cannot be separated from each other and from the "
                "covariates."
            )
        covariance = np.linalg.inv(units.T @ units)
        estimate = covariance @ (outcome @ units)
        variance = np.sum((outcome - units @ estimate) ** 2) / freedom
        return Regression(estimate / norms, np.sqrt(variance * np.diag(covariance)) / norms, freedom)


def change_in(name: str, unit: str = "") -> str:
    return f"change in {name}" + (f" ({unit})" if unit else "")


def effect_label(name: str, unit: str = "") -> str:
    return f"Change in {name} per SD of pathway score" + (f" ({unit})" if unit else "")
