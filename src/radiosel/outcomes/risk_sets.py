"""Cox's partial likelihood with Efron's ties, as running sums over the subjects from the latest time to the earliest.

It serves models of many columns, whose products go to BLAS. ``partial_likelihood`` is quicker for a small model.
"""

import numpy as np

from radiosel.arrays import Array
from radiosel.outcomes.expansion import Expansion

_LEAST_LOG_RISK = -300.0  # relative to the largest, so that no risk set sums to zero


def _from_each(values: Array) -> Array:
    """The sum from each place to the end, and a last place that holds zero."""
    return np.append(np.cumsum(values[::-1])[::-1], 0.0)


class RiskSets:
    """By Efron's rule, a death's risk set is a mixture of all who are at risk then, and of those who outlive it."""

    def __init__(self, time: Array, event: Array) -> None:
        self.event, self.order = event.astype(float), np.lexsort((event, -time))
        deaths = np.flatnonzero(event[self.order])
        when = -time[self.order][deaths]
        first, after = np.searchsorted(when, when, "left"), np.searchsorted(when, when, "right")
        gone = (np.arange(len(deaths)) - first) / (after - first)
        self.last_at_risk, self.last_outliving = deaths[after - 1], deaths[first] - 1
        self.shares, self.tied = (1 - gone, gone * (self.last_outliving >= 0)), bool(gone.any())
        # For each subject, the first death whose two groups hold them.
        self.entries = [
            np.searchsorted(last, np.argsort(self.order)) for last in (self.last_at_risk, self.last_outliving)
        ]

    def _sums(self, values: Array) -> Array:
        running = np.cumsum(values.take(self.order, axis=-1), axis=-1)
        at_risk = running.take(self.last_at_risk, axis=-1)
        if not self.tied:
            return at_risk
        return self.shares[0] * at_risk + self.shares[1] * running.take(self.last_outliving, axis=-1)

    def expand(self, predictor: Array) -> Expansion:
        log_risk = np.maximum(predictor - predictor.max(), _LEAST_LOG_RISK)
        exposure = self._sums(risk := np.exp(log_risk))
        weights = risk * sum(
            _from_each(share / exposure)[entry]
            for share, entry in zip(self.shares[: 1 + self.tied], self.entries, strict=False)
        )
        return Expansion(
            float(log_risk @ self.event - np.log(exposure).sum()),
            self.event - weights,
            weights,
            lambda rows: self._sums(rows * risk) / exposure,
        )
