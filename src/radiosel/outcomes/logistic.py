"""A yes-or-no outcome. Effects are log odds ratios."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from radiosel.arrays import Array
from radiosel.outcomes.accuracy import Accuracy, area_under_curve
from radiosel.outcomes.expansion import Expansion
from radiosel.outcomes.protocol import Description, OutcomeModel, Recorded
from radiosel.outcomes.refitted import FIXED_OPTIONS, LikelihoodResponse, Linearization, review_events, selecting_by

_MOST_LOG_ODDS = 300.0


def _chances(predictor: Array) -> tuple[Array, Array, Array]:
    """Of yes and of no, each exact however small, and the logarithm of no's."""
    log_no = -np.logaddexp(0, predictor)
    return np.exp(predictor + log_no), np.exp(log_no), log_no


@dataclass(frozen=True)
class Binary(LikelihoodResponse):
    positive: Array
    has_intercept = True

    @property
    def events(self) -> int:
        return int(min(self.positive.sum(), (1 - self.positive).sum()))

    @property
    def strata(self) -> Array:
        return self.positive

    def among(self, subjects: Array) -> "Binary":
        return Binary(self.positive[subjects])

    def expand(self, predictor: Array) -> Expansion:
        against = np.minimum((1 - 2 * self.positive) * predictor, _MOST_LOG_ODDS)  # of the outcome that was not seen
        seen = 1 / (1 + (odds := np.exp(against)))
        other = odds * seen
        return Expansion(float(np.log(seen).sum()), (2 * self.positive - 1) * other, seen * other)

    def derivatives(self, columns: Array, predictor: Array) -> tuple[float, Array, Array]:
        yes, no, log_no = _chances(predictor)
        score = np.where(self.positive > 0, no, -yes) @ columns
        return float(self.positive @ predictor + log_no.sum()), score, (columns.T * (yes * no)) @ columns

    def linearize(self, predictor: Array) -> Linearization:
        yes, no, _ = _chances(predictor)
        roots, residuals = np.maximum(np.sqrt(yes * no), 1e-150), np.where(self.positive > 0, no, -yes)
        return Linearization(lambda columns: roots[:, None] * columns, residuals / roots, residuals)

    def review(self, columns: Array, coefficients: Array, names: list[str]) -> None:
        """It assumes nothing that can be tested without an alternative."""


class Logistic(OutcomeModel):
    needs, allows, fixes = ("column",), ("positive",), FIXED_OPTIONS

    def columns(self) -> dict[str, Any]:
        return {"column": self.settings["column"], "positive": self.settings.get("positive", [])}

    def response(self, recorded: Recorded) -> Binary:
        review_events(recorded, recorded.values == 1, "positive outcome")
        review_events(recorded, recorded.values == 0, "negative outcome")
        return Binary(recorded.values)

    def describe(self, recorded: Recorded) -> Description:
        name, positive = self.settings["column"], int(recorded.values.sum())
        if "positive" in self.settings:
            name += " " + " or ".join(map(str, self.settings["positive"]))
        counts = f"{name} ({positive:,} of {len(recorded.values):,} patients)"
        return Description(
            f"odds of {name}",
            f"Odds ratio of {name} per SD of pathway score",
            f"The outcome, {counts}, was analysed by logistic regression.",
            "odds ratio",
            modelled=f"{counts}, in a logistic model",
            test="a likelihood-ratio test",
            harmful=True,
            ratio=True,
            selecting=selecting_by("likelihood"),
        )

    def accuracy(self, recorded: Recorded, predictor: Array) -> Accuracy:
        return area_under_curve(recorded.values, predictor)
