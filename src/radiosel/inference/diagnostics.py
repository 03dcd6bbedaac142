"""The rank-normalized convergence diagnostics of Vehtari et al. (2021), and the rule for calling chains mixed.

They equal ArviZ's, whose import would take most of the posterior's job (`python -m benchmarks diagnostics`).
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from radiosel.arrays import Array
from radiosel.ranks import ranks

RHAT_LIMIT = 1.01
ESS_FLOOR = 400
DIVERGENT_SHARE = 0.01
_TAIL = 0.05


@dataclass(frozen=True)
class Diagnostics:
    rhat: Array
    ess_bulk: Array
    ess_tail: Array
    divergent_share: float

    @property
    def mixed(self) -> Array:
        """Per pathway. A NaN, as from a chain that never moved, counts as not mixed."""
        enough = np.minimum(self.ess_bulk, self.ess_tail) >= ESS_FLOOR
        return (self.rhat < RHAT_LIMIT) & enough & (self.divergent_share <= DIVERGENT_SHARE)


def _halves(chains: Array) -> Array:
    """Each chain's first and last half as chains of their own, so that a trend shows as a disagreement."""
    half = chains.shape[1] // 2
    return np.concatenate([chains[:, :half], chains[:, -half:]])


def _normal_scores(chains: Array) -> Array:
    """Blom's, from the ranks among all draws."""
    return ndtri((ranks(chains.reshape(-1, 1)) + 5 / 8) / (chains.size + 1 / 4)).reshape(chains.shape)


def _rhat(chains: Array) -> float:
    length = chains.shape[1]
    between, within = length * chains.mean(axis=1).var(ddof=1), chains.var(axis=1, ddof=1).mean()
    return np.sqrt((between / within + length - 1) / length)


def _autocorrelations(chains: Array) -> Array:
    """By lag, of all chains together, so that a difference between their means counts as correlation."""
    length, means = chains.shape[1], chains.mean(axis=1)
    spectrum = np.fft.rfft(chains - means[:, None], 2 * length)
    by_chain = np.fft.irfft(spectrum * spectrum.conj(), 2 * length)[:, :length] / length
    covariances = np.ascontiguousarray(by_chain.T).mean(axis=1)
    within = covariances[0] * length / (length - 1)
    return np.append(1.0, 1 - (within - covariances[1:]) / (within * (length - 1) / length + means.var(ddof=1)))


def _effective_size(chains: Array) -> float:
    """Geyer's initial monotone sequence: pairs of lags count until a sum is not positive, and may only fall."""
    if not np.ptp(chains):
        return chains.size
    pairs = _autocorrelations(chains)[: 2 * ((chains.shape[1] - 1) // 2)].reshape(-1, 2)
    sums = pairs.sum(axis=1)
    end = int(np.argmax(np.append(sums[:-1] <= 0, True)))
    falling = np.minimum.accumulate(sums[:end])
    kept = np.where((sums[:end] > falling)[:, None], falling[:, None] / 2, pairs[:end])
    next_lag = pairs[end, 0] if sums[end] >= 0 else max(pairs[end, 0], 0)
    return chains.size / max(-1 + 2 * kept.sum() + next_lag, 1 / np.log10(chains.size))


def _of_one(chains: Array) -> tuple[float, float, float]:
    if np.isnan(chains).any():
        return np.nan, np.nan, np.nan
    halves = _halves(chains)
    scores, of_spread = _normal_scores(halves), _normal_scores(abs(halves - np.median(halves)))
    tails = (_effective_size(1.0 * (halves <= end)) for end in np.quantile(chains, [_TAIL, 1 - _TAIL]))
    return max(_rhat(scores), _rhat(of_spread)), _effective_size(scores), min(tails)


def diagnose(draws: Array, diverged: Array) -> Diagnostics:
    """``draws`` is chains x draws x pathways."""
    with np.errstate(all="ignore"):
        rhat, bulk, tail = np.array([_of_one(np.ascontiguousarray(own)) for own in np.moveaxis(draws, 2, 0)]).T
    return Diagnostics(rhat, bulk, tail, float(diverged.mean()))
