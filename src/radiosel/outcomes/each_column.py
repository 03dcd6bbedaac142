"""Fits each of many columns by itself beside the same nuisance columns, a block of models at a time."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from radiosel.arrays import Array
from radiosel.outcomes.expansion import Expansion

_BLOCK_ENTRIES = 2**16  # so that a block stays in the processor's cache
_MOST_STEPS = 10
_SETTLED = 1e-7  # of a step, for columns of unit variance
_LONGEST_STEP = 1.0


def fit_each(
    expand: Callable[[Array], Expansion], nuisance: Array, start: Array, ridge: float, columns: Array
) -> Array:
    """Rows of coefficients, standard errors and log likelihoods. They are NaN where plain Newton steps do not settle.

    ``start`` and ``ridge`` are for the nuisance coefficients.
    """
    (subjects, count), size = columns.shape, nuisance.shape[1] + 1
    found, width = np.full((3, count), np.nan), max(_BLOCK_ENTRIES // (subjects * size), 1)
    ridges = np.append(np.full(size - 1, ridge), 0.0)
    for first in range(0, count, width):
        places = np.arange(first, min(first + width, count))
        rows, coefficients = np.empty((len(places), size, subjects)), np.tile(np.append(start, 0.0), (len(places), 1))
        rows[:, :-1], rows[:, -1] = nuisance.T, columns[:, first : first + width].T
        with suppress(np.linalg.LinAlgError):
            for _ in range(_MOST_STEPS):
                here = expand((coefficients[:, None, :] @ rows)[:, 0])
                covariance = np.linalg.inv(here.information(rows) + np.diag(ridges))
                step = (covariance @ (here.score(rows) - ridges * coefficients)[..., None])[..., 0]
                lengths, values = abs(step).max(axis=1), here.value - coefficients**2 @ ridges / 2
                coefficients += step / np.maximum(lengths / _LONGEST_STEP, 1)[:, None]
                if (done := (lengths < _SETTLED) & (covariance[:, -1, -1] > 0)).any():
                    found[:, places[done]] = coefficients[done, -1], np.sqrt(covariance[done, -1, -1]), values[done]
                    places, rows, coefficients = places[~done], rows[~done], coefficients[~done]
                if not len(places):
                    break
    return found
