"""What the models share whose outcome is one number a subject, with Gaussian noise."""

from dataclasses import dataclass

import numpy as np

from radiosel.arrays import Array
from radiosel.inference.likelihood import Refit, least_squares
from radiosel.messages import InputError
from radiosel.selection.design import Design, unit_columns


@dataclass(frozen=True)
class Linear:
    design: Design
    outcome: Array

    @property
    def residuals(self) -> Array:
        return self.outcome

    def p_values(self) -> Array:
        """Student's t test."""
        from scipy.special import betainc

        squared = (self.outcome @ self.design.columns) ** 2 / (self.outcome @ self.outcome)
        return betainc((self.design.degrees_of_freedom - 1) / 2, 0.5, np.clip(1 - squared, 0, 1))

    def refit(self, model: Array, sigma: float) -> Refit:
        return least_squares(self.design.columns[:, model], self.outcome, sigma)


@dataclass(frozen=True)
class Gaussian:
    values: Array

    def on(self, design: Design) -> Linear:
        if not unit_columns(design.adjustment, self.values[:, None])[1][0]:
            raise InputError(
                "The outcome is the same for every subject, once adjusted. Check its column and covariates."
            )
        return Linear(design, design.residualize(self.values))


def effect_label(name: str, unit: str = "") -> str:
    return f"Change in {name} per SD of pathway score" + (f" ({unit})" if unit else "")
