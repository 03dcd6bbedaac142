"""A cheap stand-in for the direct form's gradient, which steers a path between its two exactly evaluated ends.

Any force that depends on the position alone leaves the Metropolis correction exact; a poor one only costs rejections.
This one makes the barrier problem linear about the chains' centre, then solves each coordinate's own barrier as if
the others stayed linear.
"""

from typing import NamedTuple

import numpy as np

from radiosel.arrays import Array
from radiosel.compiled import kernel
from radiosel.inference import log_posterior
from radiosel.inference.log_posterior import LAPLACE, Target, log_density

# Rows of Guide.barriers: the linearized push is PUSH - CURVATURE w; SOFTNESS is the others' give along each w.
PUSH, CURVATURE, SOFTNESS = range(3)


class Guide(NamedTuple):
    usable: bool
    start: Array  # the linear part's force, the effects in prior scales, and the linear part's w, at the centre
    response: Array  # their derivatives, one row a whitened coordinate
    barriers: Array
    feedback: Array  # the force from each effect's prior slope, and from each barrier's push beyond the linear one
    scratch: Array


def no_guide() -> Guide:
    return Guide(False, np.empty(0), np.empty((0, 0)), np.empty((0, 0)), np.empty((0, 0)), np.empty(0))


def build_guide(target: Target, centre: Array, root: Array) -> Guide:
    size, count = target.size, target.constraints
    if target.reparameterized or not count or not np.isfinite(log_density(target, centre, np.empty(size))):
        return no_guide()
    vectors, matrices = target.vectors, target.matrices
    w, rate = vectors[log_posterior.W, :count], vectors[log_posterior.PRIOR_RATE]
    precision, slope = matrices[log_posterior.PRECISION, :count, :count], matrices[log_posterior.SLOPE, :count] @ root
    push, curvature = 1 / (w * (w + 1)), (2 * w + 1) / (w * (w + 1)) ** 2
    covariance = np.linalg.inv(precision + np.diag(curvature))
    gain = covariance @ precision @ slope
    quadratic = matrices[log_posterior.QUADRATIC]
    force = root.T @ (vectors[log_posterior.LINEAR] - quadratic @ centre) - slope.T @ push
    stiffness = np.eye(size) - root.T @ quadratic @ root + slope.T @ (curvature[:, None] * gain)
    start = np.concatenate([force, rate * vectors[log_posterior.EFFECT], w])
    response = np.hstack([stiffness.T, root.T * rate, gain.T])
    softness = np.diag(covariance) / np.diag(covariance @ precision)
    barriers = np.array([push + curvature * w, curvature, softness])
    feedback = np.vstack([rate[:, None] * root, gain])
    return Guide(True, start, np.ascontiguousarray(response), barriers, np.ascontiguousarray(feedback), start.copy())


@kernel(calls=(log_posterior,), reorder=True, allocates=False)
def guided_force(guide: Guide, prior: int, whitened: Array, force: Array) -> None:
    values, response, barriers, feedback = guide.scratch, guide.response, guide.barriers, guide.feedback
    size, count = len(whitened), barriers.shape[1]
    for k in range(len(values)):
        values[k] = guide.start[k]
    for j in range(size):
        coordinate = whitened[j]
        for k in range(len(values)):
            values[k] += response[j, k] * coordinate
    effects, linear = values[size : 2 * size], values[2 * size :]
    if prior == LAPLACE:
        for j in range(size):
            effects[j] = 1.0 if effects[j] > 0 else -1.0
    for i in range(count):
        softness = barriers[SOFTNESS, i]
        half = (linear[i] - softness * (barriers[PUSH, i] - barriers[CURVATURE, i] * linear[i])) / 2
        w = max(2 * half, 0.0)
        w = half + np.sqrt(half * half + softness / (w + 1))
        w = half + np.sqrt(half * half + softness / (w + 1))
        linear[i] = (w - 2 * half) / softness - barriers[PUSH, i] + barriers[CURVATURE, i] * w
    for j in range(size):
        force[j] = values[j]
    for k in range(size + count):
        strength = values[size + k]
        for j in range(size):
            force[j] -= feedback[k, j] * strength
