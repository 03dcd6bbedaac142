"""Clinical covariates, numeric or categorical, as columns to adjust for."""

from collections.abc import Mapping, Sequence

import numpy as np

from radiosel.arrays import Array
from radiosel.messages import InputError, examples, note


def encode(covariates: Mapping[str, Sequence[float | str]], subjects: int) -> Array:
    """A numeric covariate as it is; a textual one as an indicator for each category but the first."""
    columns: list[Array] = []
    for name, values in sorted(covariates.items()):
        if len(set(values)) == 1:
            note(f"The covariate '{name}' is the same for every subject, so it adjusts nothing.")
        elif any(isinstance(value, str) for value in values):
            texts = np.array([str(value).casefold() for value in values])
            levels = np.unique(texts)
            if 2 * len(levels) > subjects:
                raise InputError(
                    f"The covariate '{name}' has {len(levels)} categories among {subjects} subjects "
                    f"({examples(levels)}). Merge them, or write numbers without units."
                )
            note(f"The covariate '{name}' is categorical: {examples(levels, 10)}.")
            columns.extend(texts == level for level in levels[1:])
        else:
            columns.append(np.array(values))
    return np.array(columns, dtype=float).reshape(len(columns), subjects).T
