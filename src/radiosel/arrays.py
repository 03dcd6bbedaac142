"""Array types, and the named random streams that one seed gives."""

from typing import Any
from zlib import crc32

import numpy as np

Array = np.ndarray[Any, np.dtype[Any]]


def stream(seed: int, *purpose: object) -> "np.random.Generator":
    """A generator of its own for each purpose, so that one step's draws never shift another's."""
    return np.random.default_rng([seed, *(crc32(str(part).encode()) for part in purpose)])
