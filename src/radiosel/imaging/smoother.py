"""The penalized quartic spline that smooths a histogram, with its penalty chosen by REML."""

import numpy as np

from radiosel.arrays import Array

_MOST_KNOTS = 250


def _reml_penalty(singular: Array, projections: Array, leftover: float, freedom: int) -> float:
    centre, reach = np.log(singular[0] ** 2) - 20, 35.0
    for points in (141, 21, 21):
        grid = centre + np.linspace(-reach, reach, points)
        inflation = 1 + singular**2 / np.exp(grid)[:, None]
        residual = leftover + (projections**2 / inflation).sum(axis=1) + np.finfo(float).tiny
        centre = grid[np.argmin(freedom * np.log(residual) + np.log(inflation).sum(axis=1))]
        reach = grid[1] - grid[0]
    return float(np.exp(centre))


def smooth(positions: Array, counts: Array) -> tuple[Array, Array]:
    """The fit and its slope at each position, from a quartic plus ridge-penalized terms max(x - knot, 0)^4."""
    x = (positions - positions[0]) / (positions[-1] - positions[0])
    knot_count = min(_MOST_KNOTS, len(x) // 2)
    beyond = np.maximum(x[:, None] - np.quantile(x, np.arange(1, knot_count + 1) / (knot_count + 1)), 0)
    cubes = beyond * beyond * beyond
    terms = cubes * beyond
    powers = np.vander(x, 5, increasing=True)
    basis, triangle = np.linalg.qr(powers)
    free_counts = counts - basis @ (basis.T @ counts)
    left, singular, right = np.linalg.svd(terms - basis @ (basis.T @ terms), full_matrices=False)
    projections = left.T @ free_counts
    leftover = float(np.sum((free_counts - left @ projections) ** 2))
    penalty = _reml_penalty(singular, projections, leftover, len(x) - 5)
    weights = right.T @ (singular * projections / (singular**2 + penalty))
    polynomial = np.linalg.solve(triangle, basis.T @ (counts - terms @ weights))
    slope = powers[:, :4] @ (polynomial[1:] * np.arange(1, 5)) + 4 * cubes @ weights
    return powers @ polynomial + terms @ weights, slope
