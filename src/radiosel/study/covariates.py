"""Clinical covariates, numeric or categorical, as columns to adjust for."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from unicodedata import normalize

import numpy as np

from radiosel.arrays import Array
from radiosel.io.name_lists import few_names
from radiosel.io.tables.cells import plain
from radiosel.messages import InputError, examples, note, warn


def _tidied(value: float | str) -> str:
    return normalize("NFKC", plain(str(value))).rstrip(".")


def categories(values: Sequence[float | str]) -> Array:
    """Case makes no category, except in genotypes (AA, Aa, aa), or where it is all that two letters differ in."""
    tidied = {value: _tidied(value) for value in set(values)}
    folded = {text.casefold() for text in tidied.values()}
    genotypes = all(re.fullmatch(r"(([a-hj-z])/?\2)+", text) for text in folded)
    cased = len(folded) < len(set(tidied.values())) and (genotypes or (len(folded) == 1 and len(min(folded)) == 1))
    return np.array([tidied[value] if cased else tidied[value].casefold() for value in values])


def as_spelt(values: Sequence[float | str]) -> list[str]:
    """Each value's category under its commonest spelling, to be shown."""
    keys, spellings = categories(values).tolist(), dict[str, str]()
    for (key, text), _ in Counter(zip(keys, map(_tidied, values), strict=True)).most_common():
        spellings.setdefault(key, text)
    return [spellings[key] for key in keys]


def _report_merged(name: str, values: Sequence[float | str], texts: Array) -> None:
    for level in np.unique(texts):
        spellings = Counter(_tidied(value) for value, text in zip(values, texts, strict=True) if text == level)
        if len(spellings) > 1:
            # A short code that is common in both cases may well be two codes.
            tell = warn if len(level) <= 2 and min(spellings.values()) >= 5 else note
            tell(
                f"In the covariate '{name}', {' and '.join(sorted(spellings))} were treated as one category. If they "
                "are different categories, give them clearly different names. Otherwise, use one spelling."
            )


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
            note(f"The covariate '{name}' is the same for every patient, so adjusting for it has no effect.")
        elif is_categorical(values):
            texts = categories(values)
            levels, counts = np.unique(texts, return_counts=True)
            if 2 * len(levels) > subjects:
                raise InputError(
                    f"The covariate '{name}' has {len(levels)} categories among {subjects} patients "
                    f"({examples(levels)}), which is too many. Merge categories or, if the values are numbers, write "
                    "them without units."
                )
            note(f"The covariate '{name}' is categorical, with the categories {examples(levels, 10)}.")
            _report_merged(name, values, texts)
            if lone := few_names(levels[counts == 1], f"Categories of {name} with only one patient"):
                warn(
                    f"The covariate '{name}' has categories with only one patient: {lone}. Such a patient contributes "
                    "nothing to the other estimates. Check the spelling, or merge small categories."
                )
            columns.extend(texts == level for level in levels[1:])
        else:
            columns.append(np.array(values))
    return np.array(columns, dtype=float).reshape(len(columns), subjects).T
