"""Censored survival, as pseudo-observations of its mean up to a horizon."""

from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

import numpy as np

from radiosel.arrays import Array
from radiosel.messages import InputError, counted, located, warn
from radiosel.outcomes.accuracy import Accuracy, concordance
from radiosel.outcomes.gaussian import Gaussian, change_in, effect_label
from radiosel.outcomes.protocol import Description, OutcomeModel, Recorded

HORIZON_QUANTILE = 0.75
_FEW_EVENTS = 15


def default_horizon(time: Array) -> float:
    """The upper quartile of follow-up, so that a quarter of the cohort is still observed at the horizon."""
    return float(np.quantile(time, HORIZON_QUANTILE))


def pseudo_observations(time: Array, event: Array, horizon: float) -> Array:
    """n m - (n - 1) m_(-i), with m the area under the Kaplan-Meier curve up to the horizon.

    At tied times, deaths come before censorings. A curve that ends before the horizon is carried on level.
    """
    deaths_at, deaths = np.unique(time[(event == 1) & (time < horizon)], return_counts=True)
    at_risk = len(time) - np.searchsorted(np.sort(time), deaths_at)
    widths = np.diff(np.concatenate([[0.0], deaths_at, [horizon]]))

    def area(dying: Array, exposed: Array) -> float:
        return float(widths[0] + np.cumprod(1 - dying / np.maximum(exposed, 1)) @ widths[1:])

    left_out = [
        area(deaths - died * (deaths_at == last_seen), at_risk - (deaths_at <= last_seen))
        for last_seen, died in zip(time, event, strict=True)
    ]
    return len(time) * area(deaths, at_risk) - (len(time) - 1) * np.array(left_out)


def _plain_numbers(given: Any) -> Array:
    try:
        values = np.asarray(given)
        first = values.flat[0] if values.size else 0
        if not isinstance(first, date | timedelta | np.datetime64 | np.timedelta64):
            return np.where(np.ma.getmask(given) if np.ma.isMA(given) else False, np.nan, values.astype(float))
    except (TypeError, ValueError) as error:
        raise InputError(f"time and event must be numbers ({error}). Code a death as 1, censoring as 0.") from None
    raise InputError("time or event holds dates or durations. Give plain numbers, such as (end - start).dt.days.")


def restricted_mean(time: Any, event: Any, horizon: float | str | None = None) -> Any:
    """Compute jackknife pseudo-observations of the restricted mean survival time.

    They can be given to ``fit`` as a Gaussian outcome. Censoring must be independent of the predictors.

    Parameters
    ----------
    time : Series or array of shape (subjects,)
        Positive follow-up times.
    event : Series or array of shape (subjects,)
        1 for an event and 0 for a censored time. Two Series are matched by their index.
    horizon : float, optional
        The time up to which survival is averaged, in the units of ``time``. By default it is their upper quartile.

    Returns
    -------
    Series or array of shape (subjects,)
        In the units of ``time``. It is a Series with the same index if ``time`` is one.

    References
    ----------
    .. [1] Andersen PK, Hansen MG, Klein JP (2004). Regression analysis of restricted mean survival time based on
       pseudo-observations. Lifetime Data Analysis 10, 335-350.
    """
    labelled = hasattr(time, "reindex")
    if labelled and hasattr(event, "reindex") and not time.index.equals(event.index):
        if event.index.has_duplicates or not time.index.isin(event.index).all():
            raise InputError("time and event do not name the same subjects, once each. Give them one index.")
        event = event.reindex(time.index)
    times, events = _plain_numbers(time), _plain_numbers(event)
    if times.ndim != 1 or times.shape != events.shape or len(times) < 2:
        raise InputError(f"time has shape {times.shape} and event {events.shape}. Give one of each per subject.")
    if not np.all(np.isfinite(times) & (times > 0)):
        raise InputError("Some times are missing, zero or negative. Leave those subjects out.")
    if not np.isin(events, (0, 1)).all():
        raise InputError(f"event holds {np.unique(events)[:5].tolist()}. Code a death as 1 and a censored time as 0.")
    if horizon is None or (isinstance(horizon, str) and horizon == "upper_quartile"):
        horizon = default_horizon(times)
    if not isinstance(horizon, int | float | np.integer | np.floating) or isinstance(horizon, np.timedelta64):
        raise InputError(f"horizon is {horizon!r}. Give a number in the units of time, or 'upper_quartile'.")
    if not 0 < horizon <= times.max():
        raise InputError(
            f"The horizon {horizon:g} lies outside the follow-up, which ends at {times.max():g}. Choose a horizon "
            f"within it, in the time column's units; the default would be {default_horizon(times):g}."
        )
    deaths = int(np.sum(events[times < horizon]))
    if not events[times < times.max()].any():
        raise InputError("There is no event before the end of follow-up. Check how the events are coded.")
    if deaths == 0:
        first = times[events == 1].min()
        raise InputError(f"There is no event before the horizon {horizon:g}. Choose a horizon later than {first:g}.")
    if deaths < _FEW_EVENTS:
        warn(
            f"Only {counted(deaths, 'event')} occurred before the horizon of {horizon:g}. The restricted mean rests on "
            "those patients, so its intervals are only approximate."
        )
    values = pseudo_observations(times, events, horizon)
    return type(time)(values, index=time.index) if labelled else values


@dataclass(frozen=True)
class PseudoObservations(Gaussian):
    time: Array
    event: Array
    horizon: float

    @property
    def events(self) -> int:
        return int(self.event[self.time < self.horizon].sum())

    @property
    def strata(self) -> Array:
        return self.event

    def among(self, subjects: Array) -> "PseudoObservations":
        """Each pseudo-observation depends on everyone's outcome, so they are computed anew."""
        time, event = self.time[subjects], self.event[subjects]
        return PseudoObservations(pseudo_observations(time, event, self.horizon), time, event, self.horizon)


class RestrictedMean(OutcomeModel):
    needs, allows = ("time", "event"), ("event_coding", "start", "time_unit", "horizon")

    def _horizon(self, recorded: Recorded) -> float:
        return float(self.settings.get("horizon", default_horizon(recorded.values)))

    def response(self, recorded: Recorded) -> Gaussian:
        time, event, horizon = recorded.values, recorded.events(), self._horizon(recorded)
        with located("outcome"):
            return PseudoObservations(restricted_mean(time, event, horizon), time, event, horizon)

    def describe(self, recorded: Recorded) -> Description:
        horizon, unit = self._horizon(recorded), self.settings.get("time_unit", "")
        name = f"mean survival up to {horizon:,g} {unit}".strip()
        methods = (
            f"The restricted {name} ({recorded.counts()}) was analysed by linear regression on jackknife "
            "pseudo-observations (Andersen et al. 2004), which assumes that censoring is independent of the pathways "
            "and covariates."
        )
        size, modelled = change_in("restricted mean survival", unit), f"the restricted {name} ({recorded.counts()})"
        return Description(name, effect_label(name, unit), methods, size, horizon, modelled)

    def accuracy(self, recorded: Recorded, predictor: Array) -> Accuracy:
        return concordance(recorded.values, recorded.events(), -predictor)
