"""How well a frozen score predicts an outcome, with 95% intervals."""

from dataclasses import dataclass

import numpy as np

from radiosel.arrays import Array

_Z_95 = 1.959963984540054  # the normal quantile of a two-sided 95% interval


@dataclass(frozen=True)
class Accuracy:
    measure: str
    value: float
    error: float
    lower: float
    upper: float


def concordance(time: Array, event: Array, risk: Array, measure: str = "concordance") -> Accuracy:
    """Harrell's, with the infinitesimal jackknife's standard error. At one time, a death precedes a censoring."""
    agreeing, pairs = np.zeros(len(time)), np.zeros(len(time))
    for first in np.flatnonzero(event):
        later = (time > time[first]) | ((time == time[first]) & (event == 0))
        credit = later * (np.sign(risk[first] - risk) + 1) / 2
        agreeing, pairs = agreeing + credit, pairs + later
        agreeing[first] += credit.sum()
        pairs[first] += later.sum()
    if not pairs.any():
        return Accuracy(measure, np.nan, np.nan, np.nan, np.nan)
    value = float(agreeing.sum() / pairs.sum())
    error = float(np.linalg.norm(agreeing - value * pairs) / (pairs.sum() / 2))
    return Accuracy(measure, value, error, max(value - _Z_95 * error, 0.0), min(value + _Z_95 * error, 1.0))


def area_under_curve(positive: Array, risk: Array) -> Accuracy:
    return concordance(np.ones(len(risk)), positive, risk, "auc")


def correlation(values: Array, predictor: Array) -> Accuracy:
    """Pearson's, with Fisher's interval. A constant predictor has none."""
    if not np.ptp(predictor):
        return Accuracy("correlation", 0.0, 0.0, 0.0, 0.0)
    value, error = float(np.corrcoef(values, predictor)[0, 1]), (len(values) - 3) ** -0.5
    lower, upper = np.tanh(np.arctanh(np.clip(value, -1 + 1e-15, 1 - 1e-15)) + _Z_95 * error * np.array([-1, 1]))
    return Accuracy("correlation", value, error * (1 - value**2), float(lower), float(upper))
