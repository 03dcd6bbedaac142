"""Warms up several chains on a posterior and draws from it."""

import numpy as np

from radiosel.arrays import Array
from radiosel.inference.hamiltonian import run_chain
from radiosel.inference.likelihood import Likelihood
from radiosel.inference.target import Prior, build_target, maximum_likelihood

_WINDOWS = (25, 50, 150)  # transitions a chain; the metric is re-estimated from all chains after each
_FINAL_TUNING = 40


def _gaussian_approximation(likelihood: Likelihood, prior: Prior, form: str) -> tuple[Array, Array]:
    """A centre and a covariance in the sampler's coordinates, from the selective MLE and the prior."""
    size = len(likelihood.least_squares)
    mle = maximum_likelihood(likelihood)
    covariance = np.linalg.inv(mle.information + prior.precision(size))
    centre = covariance @ mle.information @ mle.estimate - likelihood.least_squares
    if form == "reparameterized":
        inverse_jacobian = np.linalg.solve(likelihood.information, mle.information)
        centre = inverse_jacobian @ (centre + likelihood.least_squares - mle.estimate)
        covariance = inverse_jacobian @ covariance @ inverse_jacobian.T
    return centre / likelihood.sigma, covariance / likelihood.sigma**2


class Chains:
    """Chains that have been warmed up. Each call of ``draw`` continues them."""

    def __init__(
        self, likelihood: Likelihood, prior: Prior, form: str, chains: int, generator: "np.random.Generator"
    ) -> None:
        self._target = build_target(likelihood, prior, form)
        self._sigma, self._generator = likelihood.sigma, generator
        self._centre, covariance = _gaussian_approximation(likelihood, prior, form)
        self._root = np.linalg.cholesky(covariance)
        size = len(covariance)
        # Starts wider than the posterior let R-hat see a chain that has not arrived.
        self._whitened = 1.5 * generator.standard_normal((chains, size))
        self._step_size = 0.5
        for window in _WINDOWS:
            visited = self._advance(window, adapt=True)[0][:, window // 5 :].reshape(-1, size)
            trust = len(visited) / (len(visited) + 10 * size)
            shift = visited.mean(axis=0)
            stretch = np.linalg.cholesky(trust * np.atleast_2d(np.cov(visited.T)) + (1 - trust) * np.eye(size))
            self._centre, self._root = self._centre + self._root @ shift, self._root @ stretch
            self._whitened = np.ascontiguousarray(np.linalg.solve(stretch, (self._whitened - shift).T).T)
        self._advance(_FINAL_TUNING, adapt=True)

    def _advance(self, count: int, adapt: bool) -> tuple[Array, Array, Array]:
        runs = []
        for start in self._whitened:
            noise = self._generator.standard_normal((count, len(start))), self._generator.random((count, 2))
            runs.append(run_chain(self._target, self._centre, self._root, start, self._step_size, adapt, *noise))
        visited, effects, diverged, step_sizes = (np.array(part) for part in zip(*runs, strict=True))
        self._whitened, self._step_size = visited[:, -1].copy(), float(np.median(step_sizes))
        return visited, effects, diverged

    def draw(self, count: int) -> tuple[Array, Array]:
        """Coefficients of the unit-norm columns (chains x count x pathways), and which transitions diverged."""
        _, effects, diverged = self._advance(count, adapt=False)
        return effects * self._sigma, diverged
