"""Ranks, as scipy.stats gives them, which takes too long to import."""

import numpy as np

from radiosel.arrays import Array


def ranks(columns: Array) -> Array:
    """Within each column, from 0. Tied values share their mean rank."""
    order = np.argsort(columns, axis=0)
    ordered, places = np.take_along_axis(columns, order, 0), np.arange(len(columns))[:, None]
    changes = ordered[1:] != ordered[:-1]
    edge = np.ones((1, columns.shape[1]), bool)
    first = np.maximum.accumulate(np.where(np.vstack([edge, changes]), places, 0))
    last = np.minimum.accumulate(np.where(np.vstack([changes, edge]), places, len(columns))[::-1])[::-1]
    result = np.empty(columns.shape)
    np.put_along_axis(result, order, (first + last) / 2, 0)
    return result
