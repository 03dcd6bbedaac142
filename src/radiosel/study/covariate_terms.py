"""The covariates as the named terms of a table of effects."""

import numpy as np

from radiosel.arrays import Array
from radiosel.study.cohort import Cohort
from radiosel.study.covariates import categories, is_categorical


def covariate_terms(cohort: Cohort) -> dict[str, Array]:
    """A category is compared with the largest one. A number's unit is the power of ten nearest to its spread."""
    terms: dict[str, Array] = {}
    for name, known in sorted(cohort.covariates.items()):
        values = [known[subject] for subject in cohort.followed.subjects]
        if is_categorical(values) or len(set(values)) <= 2:
            texts = categories(values if is_categorical(values) else [f"{value:g}" for value in values])
            levels, counts = np.unique(texts, return_counts=True)
            usual = levels[counts.argmax() if is_categorical(values) else np.argmin(levels.astype(float))]
            terms |= {f"{name}, {level} versus {usual}": 1.0 * (texts == level) for level in levels if level != usual}
        else:
            numbers = np.array(values, dtype=float)
            unit = 10 ** np.round(np.log10(numbers.std()))
            terms[f"{name}, per {unit:g} unit{'s' * bool(unit != 1)}"] = numbers / unit
    return terms
