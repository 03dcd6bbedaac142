"""Both selection stages in a row, on arrays."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from radiosel.arrays import Array, stream
from radiosel.messages import InputError, examples, nearest, note
from radiosel.selection.design import Design, unit_columns
from radiosel.selection.noise import noise_sd
from radiosel.selection.randomized import RandomizedLasso, Selection, weighted_penalties
from radiosel.selection.screening import screen


@dataclass(frozen=True)
class SelectionSettings:
    imaging_penalty: float = 0.75  # kappa1
    outcome_penalty: float = 1.0  # kappa2
    randomization: str = "carving"
    randomization_scale: float = 1.0  # tau
    sigma: float | str = "scaled_lasso"
    always_include: Sequence[str] = ()

    def __post_init__(self) -> None:
        for name in ("imaging_penalty", "outcome_penalty", "randomization_scale", "sigma"):
            value = getattr(self, name)
            if isinstance(value, str) and name == "sigma":
                continue
            if isinstance(value, bool) or not isinstance(value, int | float | np.number) or not 0 < value < np.inf:
                raise InputError(f"{name} is {value!r}. Give a positive number.")


@dataclass(frozen=True)
class TwoStages:
    design: Design
    chosen: Array | None  # phenotypes x pathways, or None in the direct model
    multiplicity: Array  # of every pathway; zero for those that are no candidates
    selection: Selection
    model: Array  # the paper's Ebar, as positions in the design: the selected, then those named in advance

    @property
    def names(self) -> list[str]:
        return [self.design.names[j] for j in self.model]

    @property
    def sigma(self) -> float:
        return self.selection.problem.sigma


def _named_in_advance(design: Design, names: Sequence[str]) -> list[int]:
    positions = set()
    for name in names:
        if name in design.aliases:
            note(f"always_include names {name}, whose scores equal those of {design.aliases[name]}; that name is used.")
        standing = design.aliases.get(name, name)
        if standing not in design.names:
            raise InputError(
                f"selection.always_include names '{name}', which has no varying score. {nearest(name, design.names)}"
            )
        positions.add(design.names.index(standing))
    return sorted(positions)


def _require_estimable(design: Design, model: Array) -> None:
    mend = "Raise selection.outcome_penalty, or shorten selection.always_include."
    if len(model) >= design.degrees_of_freedom:
        raise InputError(
            f"The model holds {len(model)} pathways ({examples(design.names[j] for j in model)}), which leaves no "
            f"degree of freedom of the {design.degrees_of_freedom} there are. {mend}"
        )
    if len(model):
        _, lengths, directions = np.linalg.svd(design.columns[:, model], full_matrices=False)
        if lengths[-1] < 1e-5:
            involved = [design.names[j] for j in model[abs(directions[-1]) > 0.01]]
            raise InputError(f"The pathways {examples(involved, 10)} are collinear: no data can part them. {mend}")


def select(
    design: Design,
    outcome: Array,
    phenotypes: Array | None,
    settings: SelectionSettings,
    generator: "np.random.Generator | None" = None,
) -> TwoStages:
    """Screen by imaging, then select by outcome with one random draw: by default, the one that the seed fixes."""
    if not unit_columns(design.adjustment, outcome[:, None])[1][0]:
        raise InputError("The outcome is the same for every subject, once adjusted. Check its column and covariates.")
    outcome = design.residualize(outcome)
    chosen = None if phenotypes is None else screen(design, phenotypes, settings.imaging_penalty)
    multiplicity = np.ones(len(design.names), dtype=int) if chosen is None else chosen.sum(axis=0)
    positions = np.flatnonzero(multiplicity)
    candidates = design if chosen is None else design.subset(positions)
    sigma = noise_sd(candidates, outcome, settings.sigma)
    penalties = weighted_penalties(candidates, multiplicity[positions], settings.outcome_penalty * sigma)
    problem = RandomizedLasso(
        candidates, outcome, penalties, sigma, settings.randomization_scale * sigma, settings.randomization
    )
    selection = problem.solve(problem.draws(generator or stream(design.seed, "randomization"), 1)[0])
    selected = positions[selection.active].tolist()
    added = [j for j in _named_in_advance(design, settings.always_include) if j not in selected]
    model = np.array(selected + added, dtype=int)
    _require_estimable(design, model)
    return TwoStages(design, chosen, multiplicity, selection, model)
