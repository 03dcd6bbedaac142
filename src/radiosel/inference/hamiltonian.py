"""Hamiltonian Monte Carlo with a dense metric, a random path length and a Metropolis correction.

The posterior is log-concave and close to Gaussian once whitened, so a path of about a quarter period gives a nearly
independent draw, without the cost of a U-turn search.
"""

import numpy as np

from radiosel import cholesky
from radiosel.arrays import Array
from radiosel.compiled import kernel
from radiosel.inference import densities
from radiosel.inference.densities import EFFECT, Target, log_density

_TARGET_ACCEPTANCE = 0.8
_SHORTEST_PATH, _LONGEST_PATH = 1.3, 2.4
_MOST_STEPS = 256
_DIVERGENCE = 1000.0


@kernel(calls=(densities, cholesky), reorder=True)
def run_chain(
    target: Target, start: Array, root: Array, step_size: float, adapt: bool, normals: Array, uniforms: Array
) -> tuple[Array, Array, Array, float]:
    """One transition per row of ``normals`` and ``uniforms`` (three a row). ``root`` is a lower factor of the metric.

    Returns the positions, the effects, which transitions diverged, and the step size (tuned if ``adapt``).
    """
    count, size = normals.shape
    positions, effects, diverged = np.empty((count, size)), np.empty((count, size)), np.zeros(count, np.bool_)
    position, effect, force = start.copy(), np.empty(size), np.empty(size)
    proposal, momentum, gradient, new_force = start.copy(), np.empty(size), np.empty(size), np.zeros(size)
    value = log_density(target, position, gradient)
    for j in range(size):
        effect[j], force[j] = target.vectors[EFFECT, j], 0.0
        for i in range(j, size):
            force[j] += root[i, j] * gradient[i]
    log_step, late_sum = np.log(step_size), 0.0
    for draw in range(count):
        step = np.exp(log_step) * (0.85 + 0.3 * uniforms[draw, 0])
        path = _SHORTEST_PATH + (_LONGEST_PATH - _SHORTEST_PATH) * uniforms[draw, 1]
        energy_error = value
        for j in range(size):
            proposal[j], new_force[j], momentum[j] = position[j], force[j], normals[draw, j]
            energy_error -= momentum[j] ** 2 / 2
        new_value = value
        for _ in range(max(1, int(min(path / step + 0.5, _MOST_STEPS)))):
            for i in range(size):
                momentum[i] += step / 2 * new_force[i]
                move = 0.0
                for j in range(i + 1):
                    move += root[i, j] * momentum[j]
                proposal[i] += step * move
                new_force[i] = 0.0
            new_value = log_density(target, proposal, gradient)
            if not np.isfinite(new_value):
                break
            for i in range(size):
                for j in range(i + 1):
                    new_force[j] += root[i, j] * gradient[i]
            for j in range(size):
                momentum[j] += step / 2 * new_force[j]
        energy_error -= new_value
        for j in range(size):
            energy_error += momentum[j] ** 2 / 2
        diverged[draw] = not abs(energy_error) < np.inf or energy_error > _DIVERGENCE
        acceptance = 0.0 if diverged[draw] else min(1.0, np.exp(-energy_error))
        if uniforms[draw, 2] < acceptance:
            value = new_value
            for j in range(size):
                position[j], force[j], effect[j] = proposal[j], new_force[j], target.vectors[EFFECT, j]
        for j in range(size):
            positions[draw, j], effects[draw, j] = position[j], effect[j]
        if adapt:
            log_step = min(0.0, log_step + (acceptance - _TARGET_ACCEPTANCE) / (1 + draw / 4) ** 0.6)
            if draw >= count // 2:
                late_sum += log_step
    return positions, effects, diverged, np.exp(late_sum / (count - count // 2)) if adapt else step_size
