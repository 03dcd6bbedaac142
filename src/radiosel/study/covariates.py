"""Clinical covariates, numeric or categorical, as columns to adjust for."""

from collections.abc import Mapping, Sequence
from unicodedata import normalize

import numpy as np

from radiosel.arrays import Array
from radiosel.io.tables.cells import plain
from radiosel.messages import InputError, examples, note, warn


def categories(values: Sequence[float | str]) -> Array:
    return np.array([normalize("NFKC", plain(str(value))).casefold().rstrip(".") for value in values])


def is_categorical(values: Sequence[float | str]) -> bool:
    return any(isinstance(value, str) for value in values)


def levels_of(covariates: Mapping[str, Sequence[float | str]]) -> dict[str, list[int]]:
    """The subjects in each category, also of a numeric covariate with two values."""
    levels: dict[str, list[int]] = {}
    for name, values in covariates.items():
        if is_categorical(values) or len(set(values)) == 2:
            texts = categories(values if is_categorical(values) else [f"{value:g}" for value in values])
            levels |= {f"{name} {level}": np.flatnonzero(texts == level).tolist() for level in np.unique(texts)}
    return levels


def encode(covariates: Mapping[str, Sequence[float | str]], subjects: int) -> Array:
    """A numeric covariate as it is; a textual one as an indicator for each category but the first."""
    columns: list[Array] = []
    for name, values in sorted(covariates.items()):
        if len(set(values)) == 1:
            note(f"The covariate '{name}' is the same for every subject, so it adjusts nothing.")
        elif is_categorical(values):
            texts = categories(values)
            levels, counts = np.unique(texts, return_counts=True)
            if 2 * len(levels) > subjects:
                raise InputError(
                    f"The covariate '{name}' has {len(levels)} categories among {subjects} subjects "
                    f"({examples(levels)}). Merge them, or write numbers without units."
                )
            note(f"The covariate '{name}' is categorical: {examples(levels, 10)}.")
            if lone := examples(levels[counts == 1]):
                warn(f"Only one subject has the {name} {lone}, and so informs nothing else. Is it misspelt?")
            columns.extend(texts == level for level in levels[1:])
        else:
            columns.append(np.array(values))
    return np.array(columns, dtype=float).reshape(len(columns), subjects).T
