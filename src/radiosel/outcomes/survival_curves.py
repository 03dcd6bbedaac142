"""The Kaplan-Meier curve, its confidence band, and the log-rank test."""

import numpy as np

from radiosel.arrays import Array
from radiosel.outcomes.accuracy import Z_95


def kaplan_meier(time: Array, event: Array) -> tuple[Array, Array]:
    """The times of events, and the share that survives each."""
    times, deaths = np.unique(time[event == 1], return_counts=True)
    return times, np.cumprod(1 - deaths / (len(time) - np.searchsorted(np.sort(time), times)))


def median_time(time: Array, event: Array) -> float:
    """NaN if the curve never falls to a half. With the censored as events, it is the median follow-up."""
    times, surviving = kaplan_meier(time, event)
    return float(times[surviving <= 0.5 + 1e-12][0]) if (surviving <= 0.5 + 1e-12).any() else np.nan


def confidence_band(time: Array, event: Array) -> tuple[Array, Array]:
    """Pointwise 95% limits at the times of events, by Greenwood's variance on the log-log scale."""
    times, surviving = kaplan_meier(time, event)
    at_risk = len(time) - np.searchsorted(np.sort(time), times)
    deaths = np.unique(time[event == 1], return_counts=True)[1]
    with np.errstate(divide="ignore", invalid="ignore"):
        power = np.exp(Z_95 * np.sqrt(np.cumsum(deaths / (at_risk * (at_risk - deaths)))) / -np.log(surviving))
    return np.nan_to_num(surviving**power), np.nan_to_num(surviving ** (1 / power))


def log_rank(time: Array, event: Array, groups: Array) -> float:
    """The p-value of equal survival in all groups. NaN if there is nothing to compare."""
    from scipy.special import chdtrc

    (times, deaths), members = np.unique(time[event == 1], return_counts=True), groups == np.unique(groups)[:, None]
    at_risk = np.array([own.sum() - np.searchsorted(np.sort(time[own]), times) for own in members])
    shares, total = at_risk / at_risk.sum(axis=0), at_risk.sum(axis=0)
    spread, excess = deaths * (total - deaths) / np.maximum(total - 1, 1), members @ event - shares @ deaths
    variance = np.diag(shares @ spread) - shares * spread @ shares.T
    freedom = np.linalg.matrix_rank(variance, 1e-9)
    return float(chdtrc(freedom, excess @ np.linalg.pinv(variance, 1e-9) @ excess)) if freedom else np.nan
