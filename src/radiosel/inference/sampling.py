"""Warms up several chains on a posterior and draws from it."""

import numpy as np

from radiosel.arrays import Array
from radiosel.inference.guide import build_guide, no_guide
from radiosel.inference.hamiltonian import Dynamics, Noise, State, Trace, run_chain
from radiosel.inference.likelihood import Likelihood
from radiosel.inference.target import Prior, build_target, maximum_likelihood

_WINDOWS = (25, 50, 150)  # transitions a chain; the metric is re-estimated from all chains after each
_FINAL_TUNING = 40
_GUIDED_ACCEPTANCE = 0.72  # below this in the last window, paths follow the exact gradient instead
_GUIDED_STEP = 0.7  # guided steps are cheap, so they may be shorter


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
        self._step_size, self._guide = 0.5, no_guide()
        for window in _WINDOWS[:-1]:
            self._estimate_metric(self._advance(window, adapt=True).visited)
        self._guide = build_guide(self._target, self._centre, self._root)
        visited = self._advance(_WINDOWS[-1], adapt=not self._guide.usable).visited
        guided = self._guide.usable and np.mean(np.diff(visited[:, :, 0]) != 0) > _GUIDED_ACCEPTANCE
        if self._guide.usable and not guided:
            self._guide = no_guide()
            visited = self._advance(_WINDOWS[-1], adapt=True).visited
        self._estimate_metric(visited)
        self._guide = no_guide()
        self._advance(_FINAL_TUNING, adapt=True)
        if guided:
            self._guide = build_guide(self._target, self._centre, self._root)

    def _estimate_metric(self, visited: Array) -> None:
        size = visited.shape[2]
        visited = visited[:, visited.shape[1] // 5 :].reshape(-1, size)
        trust = len(visited) / (len(visited) + 10 * size)
        shift = visited.mean(axis=0)
        stretch = np.linalg.cholesky(trust * np.atleast_2d(np.cov(visited.T)) + (1 - trust) * np.eye(size))
        self._centre, self._root = self._centre + self._root @ shift, self._root @ stretch
        self._whitened = np.ascontiguousarray(np.linalg.solve(stretch, (self._whitened - shift).T).T)

    def _advance(self, count: int, adapt: bool) -> Trace:
        """Each part of the trace has the chains as its first axis."""
        step_size = self._step_size * (_GUIDED_STEP if self._guide.usable else 1)
        dynamics, runs = Dynamics(self._target, self._guide, self._centre, self._root), []
        for start in self._whitened:
            noise = Noise(self._generator.standard_normal((count, len(start))), self._generator.random((count, 2)))
            runs.append(run_chain(dynamics, State(start, step_size), noise, adapt))
        states, traces = zip(*runs, strict=True)
        self._whitened = np.array([state.whitened for state in states])
        if adapt:
            self._step_size = float(np.median([state.step_size for state in states]))
        return Trace(*map(np.array, zip(*traces, strict=True)))

    def draw(self, count: int) -> tuple[Array, Array]:
        """Coefficients of the unit-norm columns (chains x count x pathways), and which transitions diverged."""
        trace = self._advance(count, adapt=False)
        return trace.effects * self._sigma, trace.diverged
