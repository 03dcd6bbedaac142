"""Maximum likelihood by Newton's method, for any likelihood of a linear predictor."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from radiosel.arrays import Array

_MOST_STEPS, _MOST_HALVINGS = 50, 30
_SETTLED = 1e-7  # of a step, for columns of unit variance
_ENDLESS = 30.0  # a log ratio per standard deviation that no maximum has


class Family(Protocol):
    def derivatives(self, columns: Array, predictor: Array) -> tuple[float, Array, Array]:
        """The log likelihood, and its score and information for the coefficients of ``columns``."""


@dataclass(frozen=True)
class Maximum:
    coefficients: Array
    log_likelihood: float
    information: Array
    reached: bool  # else the likelihood only rises, and this is as far as the search went

    def information_of_last(self, count: int) -> Array:
        """Of the last coefficients, once the others are allowed for."""
        rest = len(self.information) - count
        coupling = self.information[:rest, rest:]
        profile = self.information[rest:, rest:] - coupling.T @ np.linalg.solve(
            self.information[:rest, :rest], coupling
        )
        return (profile + profile.T) / 2


def maximize(family: Family, columns: Array, start: Array, ridge: Array, offset: Array | float = 0.0) -> Maximum:
    """Of the log likelihood less sum(ridge * coefficients^2) / 2. The columns should have about unit variance."""
    penalty = np.diag(ridge)

    def at(coefficients: Array) -> tuple[float, Array, Array]:
        value, score, information = family.derivatives(columns, columns @ coefficients + offset)
        pull = ridge * coefficients
        return value - float(pull @ coefficients) / 2, score - pull, information + penalty

    coefficients, (value, score, information) = start, at(start)
    for _ in range(_MOST_STEPS):
        try:
            step = np.linalg.solve(information, score)
        except np.linalg.LinAlgError:
            break
        if abs(step).max(initial=0.0) < _SETTLED:
            return Maximum(coefficients + step, value, information, True)
        for _ in range(_MOST_HALVINGS):
            if (trial := at(coefficients + step))[0] >= value - 1e-10 * (1 + abs(value)):
                break
            step = step / 2
        else:
            break
        coefficients, (value, score, information) = coefficients + step, trial
        if abs(coefficients[ridge == 0]).max(initial=0.0) > _ENDLESS:
            break
    return Maximum(coefficients, value, information, False)
