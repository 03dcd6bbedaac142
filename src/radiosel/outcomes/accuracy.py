"""How well a frozen score predicts an outcome, with 95% intervals."""

from dataclasses import dataclass, field

import numpy as np

from radiosel.arrays import Array

Z_95 = 1.959963984540054  # the normal quantile of a two-sided 95% interval


@dataclass(frozen=True)
class Accuracy:
    measure: str
    value: float
    error: float
    lower: float
    upper: float
    influence: Array = field(repr=False, compare=False)  # each subject's share of the value's sampling error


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
        return Accuracy(measure, np.nan, np.nan, np.nan, np.nan, pairs)
    value = float(agreeing.sum() / pairs.sum())
    residuals, compared = agreeing - value * pairs, pairs.sum() / 2
    error, influence = float(np.linalg.norm(residuals) / compared), residuals / compared
    return Accuracy(measure, value, error, max(value - Z_95 * error, 0.0), min(value + Z_95 * error, 1.0), influence)


def area_under_curve(positive: Array, risk: Array) -> Accuracy:
    return concordance(np.ones(len(risk)), positive, risk, "auc")


def correlation(values: Array, predictor: Array) -> Accuracy:
    """Pearson's, with Fisher's interval. A constant predictor has none."""
    if not np.ptp(predictor):
        return Accuracy("correlation", 0.0, 0.0, 0.0, 0.0, np.zeros(len(values)))
    value, error = float(np.corrcoef(values, predictor)[0, 1]), (len(values) - 3) ** -0.5
    lower, upper = np.tanh(np.arctanh(np.clip(value, -1 + 1e-15, 1 - 1e-15)) + Z_95 * error * np.array([-1, 1]))
    x, y = ((each - each.mean()) / each.std() for each in (values, predictor))
    influence = (x * y - value * (x**2 + y**2) / 2) / len(values)
    return Accuracy("correlation", value, error * (1 - value**2), float(lower), float(upper), influence)


def gain(better: Accuracy, baseline: Accuracy) -> Accuracy:
    """The difference between two predictors of the same subjects, with a paired interval."""
    value, influence = better.value - baseline.value, better.influence - baseline.influence
    error = float(np.linalg.norm(influence))
    return Accuracy(better.measure, value, error, value - Z_95 * error, value + Z_95 * error, influence)
