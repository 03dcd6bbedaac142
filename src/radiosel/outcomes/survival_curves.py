"""The Kaplan-Meier curve."""

import numpy as np

from radiosel.arrays import Array


def kaplan_meier(time: Array, event: Array) -> tuple[Array, Array]:
    """The times of events, and the share that survives each."""
    times, deaths = np.unique(time[event == 1], return_counts=True)
    return times, np.cumprod(1 - deaths / (len(time) - np.searchsorted(np.sort(time), times)))


def median_time(time: Array, event: Array) -> float:
    """NaN if the curve never falls to a half. With the censored as events, it is the median follow-up."""
    times, surviving = kaplan_meier(time, event)
    return float(times[surviving <= 0.5 + 1e-12][0]) if (surviving <= 0.5 + 1e-12).any() else np.nan
