"""Designs, signals and censoring for the coverage study."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from radiosel.arrays import Array, stream

SYNTHETIC_SHAPE = (60, 357)  # the paper's
_AUTOCORRELATION = 0.7
_SIGNAL_SHARE = 0.05
_BACKGROUND_SCALE = 0.1


def autoregressive(rows: int, columns: int, generator: np.random.Generator) -> Array:
    values = generator.standard_normal((rows, columns))
    for j in range(1, columns):
        values[:, j] = _AUTOCORRELATION * values[:, j - 1] + np.sqrt(1 - _AUTOCORRELATION**2) * values[:, j]
    return values


def resized(scores: Array, subjects: int, seed: int) -> Array:
    """A random subset of the standardized rows, or all of them with AR(0.7) rows appended."""
    generator = stream(seed, "design", subjects)
    scores = (scores - scores.mean(axis=0)) / scores.std(axis=0, ddof=1)
    if subjects <= len(scores):
        return scores[np.sort(generator.permutation(len(scores))[:subjects])]
    return np.vstack([scores, autoregressive(subjects - len(scores), scores.shape[1], generator)])


def draw_effects(size: int, scale: float, generator: np.random.Generator) -> tuple[Array, Array]:
    """Coefficients from 0.95 Laplace(0.1) + 0.05 Laplace(scale), and which are true signals: the wide component's."""
    signal = generator.random(size) < _SIGNAL_SHARE
    return generator.laplace(size=size) * np.where(signal, scale, _BACKGROUND_SCALE), signal


@dataclass(frozen=True)
class Censoring:
    """A cohort's censoring distribution, and the log survival time that gives the same share of deaths."""

    times: Array
    chances: Array
    log_median: float
    horizon: float
    event_share: float

    @classmethod
    def of(cls, time: Array, event: Array, horizon: float) -> "Censoring":
        """By the reverse Kaplan-Meier curve. Whoever it never censors is censored at the end of follow-up."""
        times, censored = np.unique(time[event == 0], return_counts=True)
        at_risk = len(time) - np.searchsorted(np.sort(time), times)
        uncensored = np.concatenate([[1.0], np.cumprod(1 - censored / at_risk), [0.0]])
        times, chances = np.append(times, time.max()), -np.diff(uncensored)
        grid = np.linspace(np.log(time.min()) - 2, np.log(time.max()) + 2, 2000)
        death_shares = ndtr(np.log(times) - grid[:, None]) @ chances
        return cls(times, chances, float(grid[abs(death_shares - event.mean()).argmin()]), horizon, float(event.mean()))

    @classmethod
    def synthetic(cls) -> "Censoring":
        """Follow-up spread evenly over five years, with a quarter of the subjects seen to die."""
        return cls.of(np.linspace(30, 1825, 60), (np.arange(60) % 4 == 1).astype(float), 1095.0)

    def restricted_mean(self, log_mean: Array) -> Array:
        """E[min(T, horizon)] when log T is normal with unit variance."""
        limit = np.log(self.horizon) - log_mean
        return np.exp(log_mean + 0.5) * ndtr(limit - 1) + self.horizon * ndtr(-limit)
