"""Stage two: the weighted, randomized lasso of the outcome on the candidates."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from radiosel.arrays import Array, stream
from radiosel.messages import require_choice
from radiosel.selection.design import Design

RANDOMIZATIONS = ("carving", "isotropic")
_BLOCK_ENTRIES = 2**22


@dataclass(frozen=True)
class RandomizedLasso:
    """The problem that stage two solves, all but its random draw."""

    candidates: Design
    outcome: Array
    penalties: Array
    sigma: float
    noise_scale: float  # the paper's eta
    randomization: str

    def __post_init__(self) -> None:
        require_choice("selection.randomization", self.randomization, RANDOMIZATIONS)

    @property
    def ridge(self) -> float:
        return 0.0 if self.randomization == "carving" else len(self.outcome) ** -0.5

    def draws(self, generator: "np.random.Generator", count: int) -> Array:
        """One row a draw: u, with an entry per subject, for carving; r, with one per candidate, for isotropic."""
        size = len(self.outcome) if self.randomization == "carving" else len(self.penalties)
        return self.noise_scale * generator.standard_normal((count, size))

    def scores(self, draws: Array) -> Array:
        if self.randomization == "carving":
            return (self.outcome + draws) @ self.candidates.columns
        return self.outcome @ self.candidates.columns + draws

    def solve(self, draw: Array) -> "Selection":
        solution = self.candidates.lasso.solve(self.scores(draw), self.penalties, self.ridge)
        active = np.flatnonzero(solution.coefficients)
        return Selection(self, draw, active, solution.coefficients[active], solution.kkt_residual)

    def further(self, count: int) -> list["Selection"]:
        """The selections of further draws."""
        draws, selections = self.draws(stream(self.candidates.seed, "further draws"), count), []
        for block in np.array_split(draws, -(-count * (len(self.penalties) + 1) // _BLOCK_ENTRIES)):
            solutions = self.candidates.lasso.solve_many(self.scores(block), self.penalties, self.ridge)
            for draw, coefficients in zip(block, solutions, strict=True):
                active = np.flatnonzero(coefficients)
                selections.append(Selection(self, draw, active, coefficients[active]))
        return selections

    def frequencies(self, selections: Sequence["Selection"]) -> Array:
        chosen = np.concatenate([selection.active for selection in selections])
        return np.bincount(chosen, minlength=len(self.penalties)) / len(selections)


@dataclass(frozen=True)
class Selection:
    problem: RandomizedLasso
    draw: Array
    active: Array  # the paper's E, as positions among the candidates
    coefficients: Array
    kkt_residual: float = np.nan  # not computed for further draws


def weighted_penalties(candidates: Design, multiplicity: Array, scale: float) -> Array:
    """lambda_j = scale E[max_k m_k |G_k' xi|] / m_j: a pathway that more phenotypes chose enters more easily."""
    equal = np.all(multiplicity == 1)
    return scale * (candidates.noise_level if equal else candidates.expected_maximum(multiplicity)) / multiplicity
