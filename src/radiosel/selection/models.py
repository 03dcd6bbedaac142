"""A draw's model (the paper's Ebar): the selected pathways, and those named in advance."""

from collections.abc import Sequence

import numpy as np

from radiosel.arrays import Array
from radiosel.messages import InputError, examples, nearest, note
from radiosel.selection.design import Design


def named_in_advance(design: Design, names: Sequence[str]) -> list[int]:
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


def require_estimable(design: Design, model: Array) -> None:
    advice = "Raise selection.outcome_penalty, or shorten selection.always_include."
    if len(model) >= design.degrees_of_freedom:
        raise InputError(
            f"The model holds {len(model)} pathways ({examples(design.names[j] for j in model)}), which uses up all "
            f"{design.degrees_of_freedom} degrees of freedom. {advice}"
        )
    if len(model):
        _, lengths, directions = np.linalg.svd(design.columns[:, model], full_matrices=False)
        if lengths[-1] < 1e-5:
            involved = [design.names[j] for j in model[abs(directions[-1]) > 0.01]]
            raise InputError(
                f"The pathways {examples(involved, 10)} are collinear, so their effects cannot be separated. {advice}"
            )
