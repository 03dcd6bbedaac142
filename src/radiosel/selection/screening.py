"""Stage one: a lasso of each imaging phenotype on the pathways. It never sees the outcome."""

import numpy as np

from radiosel.arrays import Array, stream
from radiosel.selection.design import Design, unit_columns


def screen(design: Design, phenotypes: Array, penalty: float) -> Array:
    """Which phenotype (row) selects which pathway (column), at lambda = penalty * sd(phenotype) * E[max |G'xi|]."""
    standardized = unit_columns(design.adjustment, phenotypes)[0] * np.sqrt(design.degrees_of_freedom)
    return design.lasso.solve_many(standardized.T @ design.columns, np.array(penalty * design.noise_level)) != 0


def shuffled_counts(design: Design, phenotypes: Array, penalty: float, permutations: int) -> Array:
    """How many candidates stage one finds when whole rows of phenotypes go to the wrong subjects."""
    generator = stream(design.seed, "permutations")
    residuals = design.residualize(phenotypes)
    shuffles = (generator.permutation(residuals) for _ in range(permutations))
    return np.array([screen(design, shuffled, penalty).any(axis=0).sum() for shuffled in shuffles], dtype=int)


def monte_carlo_p_value(observed: float, null: Array) -> float:
    return float((1 + np.sum(null >= observed)) / (1 + len(null)))
