"""Cholesky kernels for the tiny systems of the lasso and the posterior, where a LAPACK call costs more than the work.

A factor is the lower triangle L of the leading ``size`` rows, with the reciprocals of its diagonal on the diagonal.
"""

import numpy as np

from radiosel.arrays import Array
from radiosel.compiled import kernel


@kernel(inline=True, allocates=False)
def factor_row(factor: Array, row: int) -> float:
    """Turn one more row of the matrix into a row of its factor, in place. Returns the pivot."""
    pivot = factor[row, row]
    for column in range(row):
        value = factor[row, column]
        for k in range(column):
            value -= factor[row, k] * factor[column, k]
        value *= factor[column, column]
        factor[row, column] = value
        pivot -= value * value
    factor[row, row] = 1.0 / np.sqrt(pivot)
    return pivot


@kernel(inline=True, allocates=False)
def forward(factor: Array, vector: Array, size: int) -> None:
    """vector <- L^-1 vector."""
    for row in range(size):
        value = vector[row]
        for k in range(row):
            value -= factor[row, k] * vector[k]
        vector[row] = value * factor[row, row]


@kernel(inline=True, allocates=False)
def backward(factor: Array, vector: Array, size: int) -> None:
    """vector <- L^-T vector."""
    for row in range(size - 1, -1, -1):
        value = vector[row] * factor[row, row]
        vector[row] = value
        for k in range(row):
            vector[k] -= factor[row, k] * value
