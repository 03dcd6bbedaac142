"""Split Hamiltonian Monte Carlo (Shahbaba et al. 2014) with a dense metric and a Metropolis correction.

The posterior is log-concave and close to Gaussian. So the Gaussian part of the motion is solved exactly, as a
rotation, and only the remainder is stepped through. A path of about a quarter turn then gives a nearly independent
draw in a few steps, of which only the last needs the exact density (see ``guide``).
"""

from typing import NamedTuple

import numpy as np

from radiosel import cholesky
from radiosel.arrays import Array
from radiosel.compiled import kernel
from radiosel.inference import guide, log_posterior
from radiosel.inference.guide import Guide, guided_force
from radiosel.inference.log_posterior import EFFECT, Target, log_density

_TARGET_ACCEPTANCE = 0.85
_SHORTEST_PATH, _LONGEST_PATH = 1.5, 2.3
_MOST_STEPS = 256
_DIVERGENCE = 1000.0
_UNGUIDED_EVERY = 16  # so that no chain sticks in a tail where the guide is poor


class Dynamics(NamedTuple):
    """What stays fixed along a chain. A position is centre + root whitened."""

    target: Target
    guide: Guide
    centre: Array
    root: Array


class State(NamedTuple):
    whitened: Array
    step_size: float


class Noise(NamedTuple):
    """One row a transition. It is drawn beforehand, so that a chain is a pure function."""

    momenta: Array
    uniforms: Array  # for the path's length, and for acceptance


class Trace(NamedTuple):
    visited: Array  # whitened
    effects: Array
    diverged: Array


@kernel(calls=(log_posterior, cholesky), reorder=True, inline=True, allocates=False)
def _evaluate(
    target: Target, centre: Array, root: Array, whitened: Array, position: Array, gradient: Array, force: Array
) -> float:
    """The log density at centre + root whitened. ``force`` is its gradient there, less that of the Gaussian."""
    for i in range(target.size):
        total = centre[i]
        for j in range(i + 1):
            total += root[i, j] * whitened[j]
        position[i], force[i] = total, whitened[i]
    value = log_density(target, position, gradient)
    for i in range(target.size):
        for j in range(i + 1):
            force[j] += root[i, j] * gradient[i]
    return value


@kernel(calls=(log_posterior, cholesky, guide), reorder=True)
def run_chain(dynamics: Dynamics, state: State, noise: Noise, adapt: bool) -> tuple[State, Trace]:
    """From one state to the next over many transitions. With ``adapt``, the step size is tuned on the way."""
    target, shortcut, centre, root = dynamics
    (start, step_size), (normals, uniforms) = state, noise
    count, size = normals.shape
    visited, effects, diverged = np.empty((count, size)), np.empty((count, size)), np.zeros(count, np.bool_)
    current, effect, force = start.copy(), np.empty(size), np.empty(size)
    proposal, momentum, new_force = np.empty(size), np.empty(size), np.empty(size)
    position, gradient = np.empty(size), np.empty(size)
    value = _evaluate(target, centre, root, current, position, gradient, force)
    for j in range(size):
        effect[j] = target.vectors[EFFECT, j]
    log_step, late_sum = np.log(step_size), 0.0
    for draw in range(count):
        path = _SHORTEST_PATH + (_LONGEST_PATH - _SHORTEST_PATH) * uniforms[draw, 0]
        steps = 1 + int(min(path * np.exp(-log_step), _MOST_STEPS))
        step = path / steps
        cosine, sine = np.cos(step), np.sin(step)
        kick = np.tan(step / 2)  # rather than step / 2: exact for a shifted Gaussian too
        energy_error = value
        for j in range(size):
            proposal[j], new_force[j], momentum[j] = current[j], force[j], normals[draw, j]
            energy_error -= momentum[j] ** 2 / 2
        new_value = value
        for remaining in range(steps - 1, -1, -1):
            for j in range(size):
                pushed = momentum[j] + kick * new_force[j]
                proposal[j], momentum[j] = cosine * proposal[j] + sine * pushed, cosine * pushed - sine * proposal[j]
            if remaining and shortcut.usable and draw % _UNGUIDED_EVERY:
                guided_force(shortcut, target.prior, proposal, new_force)
            else:
                new_value = _evaluate(target, centre, root, proposal, position, gradient, new_force)
            if not np.isfinite(new_value):
                break
            for j in range(size):
                momentum[j] += kick * new_force[j]
        energy_error -= new_value
        for j in range(size):
            energy_error += momentum[j] ** 2 / 2
        diverged[draw] = not abs(energy_error) < np.inf or energy_error > _DIVERGENCE
        acceptance = 0.0 if diverged[draw] else min(1.0, np.exp(-energy_error))
        if uniforms[draw, 1] < acceptance:
            value = new_value
            for j in range(size):
                current[j], force[j], effect[j] = proposal[j], new_force[j], target.vectors[EFFECT, j]
        for j in range(size):
            visited[draw, j], effects[draw, j] = current[j], effect[j]
        if adapt:
            log_step = min(0.7, log_step + (acceptance - _TARGET_ACCEPTANCE) / (1 + draw / 4) ** 0.6)
            if draw >= count // 2:
                late_sum += log_step
    if adapt:
        step_size = np.exp(late_sum / (count - count // 2))
    return State(current, step_size), Trace(visited, effects, diverged)
