"""The evidence for each pathway by itself: of a tie to imaging, to the outcome, and to both."""

import numpy as np

from radiosel.analysis import Prepared
from radiosel.arrays import Array
from radiosel.messages import counted, note
from radiosel.selection.ties import component_groups, ties_to_imaging

SHUFFLES = 999


def q_values(p_values: Array) -> Array:
    """Benjamini and Hochberg's."""
    order = np.argsort(-p_values, kind="stable")
    adjusted = np.empty(len(order))
    adjusted[order] = np.minimum.accumulate(p_values[order] * len(order) / np.arange(len(order), 0, -1))
    return adjusted


def evidence(prepared: Prepared, shuffles: int = SHUFFLES) -> dict[str, Array]:
    """Columns with a row for each of the design's pathways."""
    data, outcome_p = prepared.data, prepared.working.p_values()
    outcome = {"outcome_p": outcome_p, "outcome_q": q_values(outcome_p)}
    if not (imaging := data.imaging):
        return outcome
    phenotypes = imaging.phenotypes
    if groups := component_groups(phenotypes.names, phenotypes.values):
        note(
            f"The phenotypes are the principal components of {counted(len(groups), 'group')}, so the evidence weighs "
            "each by its share of its group's variance."
        )
    ties = ties_to_imaging(imaging.design, phenotypes.values, list(groups.values()), shuffles)
    imaging_p = data.from_first(ties.p_values, 1.0)
    return {
        "imaging_p": imaging_p,
        "imaging_q": q_values(imaging_p),
        "imaging_familywise_p": data.from_first(ties.familywise, 1.0),
        "strongest_phenotype": np.array([*phenotypes.names, ""], dtype=object)[data.from_first(ties.strongest, -1)],
        **outcome,
        "both_q": q_values(np.maximum(imaging_p, outcome_p)),
    }
