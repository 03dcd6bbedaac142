"""Kernel densities of tumour intensities, and their principal components on the Fisher-Rao sphere."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from radiosel.arrays import Array
from radiosel.imaging.levels import Tally
from radiosel.messages import InputError, warn

_MOST_LEVELS = 8192
_KARCHER_STEPS = 500


def _bin_linearly(values: Array, weights: Array, low: float, high: float, size: int) -> Array:
    place = np.clip((values - low) / (high - low), 0, 1) * (size - 1)
    left = np.minimum(place.astype(int), size - 2)
    share = place - left
    return np.bincount(left, weights * (1 - share), size) + np.bincount(left + 1, weights * share, size)


@dataclass(frozen=True)
class Sample:
    """One region's intensities, in at most 8,192 weighted points however many voxels it has."""

    values: Array
    weights: Array
    bandwidth: float

    @classmethod
    def of(cls, tally: Tally) -> "Sample":
        sd = tally.mean_and_sd()[1]
        quartile_range = float(np.diff(tally.quantiles(0.25, 0.75))[0])
        bandwidth = 1.06 * (min(sd, quartile_range / 1.34) if quartile_range else sd) * tally.size**-0.2
        values, weights = tally.values, tally.counts.astype(float)
        if len(values) > _MOST_LEVELS:
            weights = _bin_linearly(values, weights, values[0], values[-1], _MOST_LEVELS)
            values = np.linspace(values[0], values[-1], _MOST_LEVELS)
        return cls(values, weights, bandwidth)

    def normalized(self, mu: float, sigma: float) -> "Sample":
        return Sample((self.values - mu) / sigma, self.weights, self.bandwidth / sigma)


@dataclass(frozen=True)
class DensityPCA:
    scores: Array  # subjects x components, in radians
    explained: Array  # each kept component's share of the variance
    grid: Array  # in the samples' units
    densities: Array  # subjects x grid, on the grid mapped to [0, 1]
    mean: Array  # the Karcher mean, as a density on the same scale
    directions: Array  # components x grid: unit tangent vectors at the square root of the mean


def quadrature(size: int) -> Array:
    """Trapezoid weights on [0, 1]."""
    weights = np.full(size, 1 / (size - 1))
    weights[[0, -1]] /= 2
    return weights


def _density(sample: Sample, grid: Array) -> Array:
    binned = _bin_linearly(sample.values, sample.weights, grid[0], grid[-1], len(grid))
    width = sample.bandwidth / (grid[1] - grid[0])
    reach = min(int(9 * width) + 1, len(grid) - 1)
    density = np.convolve(binned, np.exp(-0.5 * (np.arange(-reach, reach + 1) / width) ** 2))[reach:-reach]
    return density / (density @ quadrature(len(grid)))


def _tangents(roots: Array, base: Array, weights: Array) -> Array:
    """The inverse exponential map at ``base``."""
    cosines = np.clip(roots @ (base * weights), -1, 1)
    return (roots - np.outer(cosines, base)) / np.sinc(np.arccos(cosines) / np.pi)[:, None]


def walk(base: Array, tangent: Array) -> Array:
    """The exponential map: where the sphere's geodesic from ``base`` along ``tangent`` ends."""
    length = np.sqrt(tangent**2 @ quadrature(len(base)))
    return np.cos(length) * base + np.sinc(length / np.pi) * tangent


def _karcher_mean(roots: Array, weights: Array) -> Array:
    mean = roots.mean(axis=0)
    for _ in range(_KARCHER_STEPS):
        mean /= np.sqrt(mean**2 @ weights)
        step = _tangents(roots, mean, weights).mean(axis=0)
        if step**2 @ weights < 1e-22:
            return mean
        mean = walk(mean, step)
    warn(
        f"The Karcher mean had not converged after {_KARCHER_STEPS} steps; the phenotypes are centred only "
        "approximately."
    )
    return mean


def fisher_rao_distances(densities: Array) -> Array:
    roots = np.sqrt(densities * quadrature(densities.shape[1]))
    return np.arccos(np.clip(roots @ roots.T, -1, 1))


def principal_components(samples: Sequence[Sample], grid_size: int, variance: float) -> DensityPCA:
    grid = np.linspace(min(s.values[0] for s in samples), max(s.values[-1] for s in samples), grid_size)
    densities = np.array([_density(sample, grid) for sample in samples])
    weights, roots = quadrature(grid_size), np.sqrt(densities)
    mean = _karcher_mean(roots, weights)
    left, singular, right = np.linalg.svd(_tangents(roots, mean, weights) * np.sqrt(weights), full_matrices=False)
    rank = int(np.sum(singular > 1e-7))
    if not rank:
        raise InputError("Every patient has the same density. Check that the patients' files are not all the same.")
    shares = singular**2 / np.sum(singular**2)
    kept = min(int(np.searchsorted(np.cumsum(shares), variance)) + 1, rank)
    directions = right[:kept] / np.sqrt(weights)
    # A positive score raises the mean intensity; where a component leaves it alone, it raises the spread.
    place = np.linspace(-1, 1, grid_size)
    shift, spread = (directions @ (mean * weights * place**power) for power in (1, 2))
    signs = np.where(np.where(abs(shift) > 1e-9, shift, spread) < 0, -1, 1)
    scores = left[:, :kept] * singular[:kept] * signs
    return DensityPCA(scores, shares[:kept], grid, densities, mean**2, directions * signs[:, None])


def density_pca(samples: Iterable[Any], grid_size: int = 1000, variance: float = 0.99) -> DensityPCA:
    """Compute imaging phenotypes as the principal components of the subjects' distributions of intensities.

    Each distribution is estimated by a kernel density. The square roots of the densities lie on a sphere, and the
    components are those of the tangent space at their Karcher mean, as in [1]_.

    Parameters
    ----------
    samples : iterable of arrays
        For each subject, the normalized intensities of one tumour region in one sequence.
    grid_size : int, default 1000
        The number of points at which the densities are computed.
    variance : float, default 0.99
        The fewest components that explain this share of the variance are kept.

    Returns
    -------
    DensityPCA
        The phenotypes as ``scores`` (subjects x components), and each component's share of the variance as
        ``explained``. For plots, it has the ``grid``, each subject's ``densities``, their ``mean``, and the components'
        ``directions``.

    References
    ----------
    .. [1] Panigrahi S, Mohammed S, Rao A, Baladandayuthapani V (2023). Integrative Bayesian models using
       post-selective inference: a case study in radiogenomics. Biometrics 79(3), 1801-1813.
    """
    if grid_size < 16 or not 0 < variance <= 1:
        raise InputError(f"grid_size is {grid_size} and variance {variance}. Give at least 16, and a share up to 1.")
    summaries = []
    for index, sample in enumerate(samples):
        tally = Tally.of(np.asarray(sample, dtype=float).ravel())
        if len(tally.values) < 2 or not np.isfinite(tally.values).all():
            raise InputError(f"Sample {index} is empty, constant or not finite, so it has no density. Leave it out.")
        summaries.append(Sample.of(tally))
    if len(summaries) < 2:
        raise InputError("Principal components need the samples of at least two subjects.")
    return principal_components(summaries, grid_size, variance)
