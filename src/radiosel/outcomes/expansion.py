"""A log likelihood to second order in its linear predictor, for models of many columns. Here they are rows."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from radiosel.arrays import Array


def _no_means(rows: Array) -> Array:
    return rows[:, :0]


@dataclass(frozen=True)
class Expansion:
    """The information of rows u and v is sum(weights u v) - sum(means(u) means(v))."""

    value: float
    residuals: Array  # the derivative by each subject's predictor
    weights: Array
    means: Callable[[Array], Array] = _no_means  # in the Cox model, each row's mean over each death's risk set

    def score(self, rows: Array) -> Array:
        return rows @ self.residuals

    def information(self, rows: Array) -> Array:
        weighted, means = rows * np.sqrt(self.weights), self.means(rows)
        return weighted @ weighted.T - means @ means.T
