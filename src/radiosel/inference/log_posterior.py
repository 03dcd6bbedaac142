"""The compiled log posterior and its gradient, in the direct and the reparameterized form.

Everything is in units of sigma, with the lasso's coefficients turned positive, so the barrier is sum log(1 + 1/w).
A position is measured from the least-squares estimate. ``target.py`` builds the constants.
"""

from typing import NamedTuple

import numpy as np

from radiosel import cholesky
from radiosel.arrays import Array
from radiosel.cholesky import backward, factor_row, forward
from radiosel.compiled import kernel

FLAT, GAUSSIAN, LAPLACE = range(3)
# Rows of Target.vectors. The first five are constants; W persists between calls as a warm start; the rest is scratch.
ESTIMATE, PRIOR_RATE, LINEAR, OFFSET, EFFECT_OFFSET, W, EFFECT, MEAN, PULL, STEP, SPARE, PRIOR_SLOPE = range(12)
VECTORS = 12
# Layers of Target.matrices: constants, then scratch.
QUADRATIC, SLOPE, PRECISION, COVARIANCE, COUPLING, FACTOR, RESPONSE, CURVATURE = range(8)
MATRICES = 8
_SWEEPS = 4


class Target(NamedTuple):
    """Packed into two arrays, because numba counts references for every array that a call passes."""

    reparameterized: bool
    prior: int
    size: int  # pathways in the model
    constraints: int  # of which the lasso selected
    vectors: Array
    matrices: Array


@kernel(reorder=True, inline=True, allocates=False)
def _multiply(matrix: Array, vector: Array, out: Array, rows: int, columns: int) -> None:
    for i in range(rows):
        total = 0.0
        for j in range(columns):
            total += matrix[i, j] * vector[j]
        out[i] = total


@kernel(inline=True, allocates=False)
def _barrier_curvature(w: float) -> float:
    return (2 * w + 1) / (w * (w + 1)) ** 2


@kernel(calls=(cholesky,), reorder=True, inline=True, allocates=False)
def _factor_hessian(precision: Array, w: Array, factor: Array, size: int) -> None:
    for i in range(size):
        for j in range(i + 1):
            factor[i, j] = precision[i, j]
        factor[i, i] += _barrier_curvature(w[i])
        factor_row(factor, i)


@kernel(reorder=True, inline=True, allocates=False)
def _update_pull(vectors: Array, precision: Array, size: int) -> None:
    for i in range(size):
        vectors[SPARE, i] = vectors[W, i] - vectors[MEAN, i]
    _multiply(precision, vectors[SPARE], vectors[PULL], size, size)


@kernel(reorder=True, inline=True, allocates=False)
def _sweep(vectors: Array, precision: Array, size: int) -> None:
    """Coordinate descent, which cannot leave w > 0, and mostly comes so close that one factorization finishes."""
    w, pull = vectors[W], vectors[PULL]
    for _ in range(_SWEEPS):
        for i in range(size):
            softness = 1 / precision[i, i]
            push = softness / (w[i] + 1)
            centre = (w[i] - pull[i] * softness) / 2
            root = np.sqrt(centre * centre + push)
            updated = centre + root if centre > -10 * push else push / (root - centre)
            move, w[i] = updated - w[i], updated
            for j in range(size):
                pull[j] += precision[i, j] * move


@kernel(calls=(cholesky,), reorder=True, allocates=False)
def _newton(vectors: Array, matrices: Array, size: int) -> bool:
    w, pull, step = vectors[W], vectors[PULL], vectors[STEP]
    precision, factor = matrices[PRECISION], matrices[FACTOR]
    decrement = np.inf
    for iteration in range(200):
        if decrement > 1e-3 or iteration > 5:  # near the solution the last Hessian serves as well
            _factor_hessian(precision, w, factor, size)
        for i in range(size):
            step[i] = 1 / (w[i] * (w[i] + 1)) - pull[i]
        forward(factor, step, size)
        decrement = 0.0
        for i in range(size):
            decrement += step[i] * step[i]
        if not decrement < np.inf:
            return False
        backward(factor, step, size)
        shrink = 0.5
        for i in range(size):
            shrink = max(shrink, -step[i] / w[i])
        if shrink > 0.5 and iteration < 12:
            # Near zero the solution goes as 1/pull, so falling coordinates take the step in 1/w and stay positive.
            for i in range(size):
                w[i] = w[i] + step[i] if step[i] > 0 else w[i] * w[i] / (w[i] - step[i])
        else:
            for i in range(size):
                w[i] += step[i] * 0.5 / shrink
        _update_pull(vectors, precision, size)
        if decrement < 1e-9:
            return True
    return False


@kernel(calls=(cholesky,), reorder=True, allocates=False)
def _minimize_barrier(vectors: Array, matrices: Array, size: int) -> float:
    """min over w > 0 of (w - mean)' precision (w - mean) / 2 + barrier(w), starting from the last solution.

    Leaves the minimizer in W and precision (w - mean) in PULL. NaN if it fails, which rejects the proposal.
    """
    w = vectors[W]
    _update_pull(vectors, matrices[PRECISION], size)
    _sweep(vectors, matrices[PRECISION], size)
    if not _newton(vectors, matrices, size):
        for i in range(size):
            w[i] = 1.0
        return np.nan
    value, ratio = 0.0, 1.0
    for i in range(size):
        value += (w[i] - vectors[MEAN, i]) * vectors[PULL, i] / 2
        ratio *= 1 + 1 / w[i]
        if ratio > 1e200:
            value, ratio = value + np.log(ratio), 1.0
    return value + np.log(ratio)


@kernel(reorder=True, inline=True, allocates=False)
def _log_prior(prior: int, vectors: Array, size: int) -> float:
    value = 0.0
    for j in range(size):
        rate = vectors[PRIOR_RATE, j]
        scaled = vectors[EFFECT, j] * rate
        if prior == LAPLACE:
            value -= abs(scaled)
            vectors[PRIOR_SLOPE, j] = -rate if scaled > 0 else rate
        else:  # the flat prior is a Gaussian one with rate zero
            value -= scaled * scaled / 2
            vectors[PRIOR_SLOPE, j] = -scaled * rate
    return value


@kernel(calls=(cholesky,), reorder=True, allocates=False)
def _reparameterized(target: Target, position: Array, gradient: Array) -> float:
    """Theorem 2, less the barrier problem's value. The Jacobian is Sigma A, with A = Theta^-1 + W' barrier'' P."""
    vectors, matrices, size, constraints = target.vectors, target.matrices, target.size, target.constraints
    w, step, spare = vectors[W], vectors[STEP], vectors[SPARE]
    slope, factor, response, curvature = matrices[SLOPE], matrices[FACTOR], matrices[RESPONSE], matrices[CURVATURE]
    value = 0.0
    _multiply(matrices[QUADRATIC], position, step, size, size)
    for j in range(size):
        pushed = 0.0
        for i in range(constraints):
            pushed += slope[i, j] * vectors[PULL, i]
        value += position[j] * (pushed - step[j] / 2)
        step[j] -= pushed
    _multiply(matrices[COVARIANCE], step, spare, size, size)
    for j in range(size):
        vectors[EFFECT, j] = vectors[EFFECT_OFFSET, j] + spare[j]
    value += _log_prior(target.prior, vectors, size)

    _factor_hessian(matrices[PRECISION], w, factor, constraints)
    for j in range(size):  # row j of response is column j of W = N^-1 H P
        for i in range(constraints):
            response[j, i] = matrices[COUPLING, j, i]
        forward(factor, response[j], constraints)
        backward(factor, response[j], constraints)
    for j in range(size):
        for i in range(constraints):
            step[i] = _barrier_curvature(w[i]) * slope[i, j]
        _multiply(response, step, curvature[j], size, constraints)
        for k in range(size):
            curvature[j, k] += matrices[QUADRATIC, j, k]
    _multiply(matrices[COVARIANCE], vectors[PRIOR_SLOPE], step, size, size)
    for j in range(size):
        step[j] -= position[j]
    _multiply(curvature, step, gradient, size, size)

    for j in range(size):
        value += np.log(factor_row(curvature, j))
    for i in range(constraints):
        for j in range(size):
            step[j] = response[j, i]
        forward(curvature, step, size)
        leverage = 0.0
        for j in range(size):
            leverage += step[j] * step[j]
        third_derivative = 2 / (w[i] + 1) ** 3 - 2 / w[i] ** 3
        for j in range(size):
            gradient[j] += response[j, i] * third_derivative * leverage
    return value


@kernel(calls=(cholesky,), reorder=True, allocates=False)
def log_density(target: Target, position: Array, gradient: Array) -> float:
    """The log posterior up to a constant. Fills ``gradient``, and leaves the effects in the row EFFECT."""
    vectors, matrices, size, constraints = target.vectors, target.matrices, target.size, target.constraints
    _multiply(matrices[SLOPE], position, vectors[MEAN], constraints, size)
    for i in range(constraints):
        vectors[MEAN, i] += vectors[OFFSET, i]
    value = _minimize_barrier(vectors, matrices, constraints) if constraints else 0.0
    if target.reparameterized:
        return value + _reparameterized(target, position, gradient)
    for j in range(size):
        vectors[EFFECT, j] = vectors[ESTIMATE, j] + position[j]
    value += _log_prior(target.prior, vectors, size)
    _multiply(matrices[QUADRATIC], position, gradient, size, size)
    for j in range(size):
        value += position[j] * (vectors[LINEAR, j] - gradient[j] / 2)
        gradient[j] = vectors[LINEAR, j] - gradient[j] + vectors[PRIOR_SLOPE, j]
    for i in range(constraints):
        for j in range(size):
            gradient[j] -= matrices[SLOPE, i, j] * vectors[PULL, i]
    return value
