"""The evidence for each pathway by itself: of a tie to imaging, to the outcome, and to both."""

from collections.abc import Mapping, Sequence

import numpy as np

from radiosel.analysis import Data, Imaging, Prepared
from radiosel.arrays import Array
from radiosel.messages import counted, note
from radiosel.selection.families import groups_of
from radiosel.selection.normal_scores import correlations
from radiosel.selection.ties import ties_to_imaging
from radiosel.verdict.associations import Associations
from radiosel.verdict.records import SIGNIFICANCE, ImagingMap

SHUFFLES = 999
_MAP_ROWS, _MAP_COLUMNS = (8, 20), 24
_BLOCK = 1000  # pathways
_FEATURES = 3


def q_values(p_values: Array) -> Array:
    """Benjamini and Hochberg's."""
    order = np.argsort(-p_values, kind="stable")
    adjusted = np.empty(len(order))
    adjusted[order] = np.minimum.accumulate(p_values[order] * len(order) / np.arange(len(order), 0, -1))
    return adjusted


def evidence(data: Data, alone: Associations, shuffles: int = SHUFFLES) -> dict[str, Array]:
    """Columns with a row for each of the design's pathways."""
    outcome = {"outcome_p": alone.p_values, "outcome_q": q_values(alone.p_values)}
    effects = {
        "estimate": alone.estimate,
        "lower": alone.lower,
        "upper": alone.upper,
        "outcome_familywise_p": alone.familywise_p,
        "lead": np.array([*data.design.names, ""], dtype=object)[alone.lead],
    }
    if not (imaging := data.imaging):
        return outcome | effects
    phenotypes = imaging.phenotypes
    if groups := groups_of(phenotypes.names, phenotypes.values):
        note(
            f"The phenotypes include the principal components of {counted(len(groups), 'group')}, so the imaging test "
            "weights each component by its share of its group's variance."
        )
    ties = ties_to_imaging(imaging.design, phenotypes.values, list(groups.values()), shuffles)
    imaging_p = data.from_first(ties.p_values, 1.0)
    return {
        "imaging_p": imaging_p,
        "imaging_q": q_values(imaging_p),
        "imaging_familywise_p": data.from_first(ties.familywise, 1.0),
        "strongest_phenotype": np.array([*phenotypes.names, ""], dtype=object)[data.from_first(ties.strongest, -1)],
        **outcome,
        "both_q": q_values(np.maximum(imaging_p, alone.p_values)),
        **effects,
    }


def _most_associated(imaging: Imaging, names: Sequence[str], p_values: Array, count: int) -> list[str]:
    """By p-value. Permutations leave many with the smallest one, and then the largest correlations get the places."""
    positions, peaks = imaging.design.positions_of(names), np.zeros(len(names))
    contending = np.flatnonzero((p_values <= np.sort(p_values)[:count][-1]) & (positions >= 0))
    for first in range(0, len(contending), _BLOCK):
        block = contending[first : first + _BLOCK]
        peaks[block] = abs(correlations(imaging.design.subset(positions[block]), imaging.phenotypes.values)).max(axis=1)
    return [names[j] for j in sorted(np.lexsort((-peaks.round(10), p_values))[:count], key=lambda j: (p_values[j], j))]


def imaging_map(prepared: Prepared, columns: Mapping[str, Array], findings: Sequence[str]) -> ImagingMap | None:
    """``columns`` are those of the evidence."""
    if not (imaging := prepared.data.imaging):
        return None
    names, phenotypes = prepared.data.design.names, imaging.phenotypes
    significant = int(np.sum(columns["imaging_q"] < SIGNIFICANCE))
    best = _most_associated(imaging, names, columns["imaging_p"], int(np.clip(significant, *_MAP_ROWS)))
    shown = [name for name in dict.fromkeys([*findings, *best]) if imaging.design.positions_of([name])[0] >= 0]
    sizes = abs(correlations(imaging.design.subset(imaging.design.positions_of(shown)), phenotypes.values))
    peaks = sizes.argmax(axis=1).tolist()
    parts = groups_of(phenotypes.names, phenotypes.values)
    if parts and (volumes := sorted(set(range(len(phenotypes.names))).difference(*parts.values()))):
        parts["volumes"] = volumes
    if not 1 < len(parts) <= _MAP_COLUMNS:
        others = np.argsort(-sizes.max(axis=0), kind="stable").tolist()
        parts = {
            phenotypes.names[j]: [j] for j in sorted(list(dict.fromkeys(peaks + others))[: max(len(set(peaks)), 12)])
        }
    part_of = {column: part for part, members in parts.items() for column in members}
    return ImagingMap(
        pathways=shown,
        parts=list(parts),
        correlations=np.array([sizes[:, members].max(axis=1) for members in parts.values()]).T,
        strongest=[part_of[peak] for peak in peaks],
        imaging_q=[float(columns["imaging_q"][names.index(name)]) for name in shown],
        features={
            name: [phenotypes.names[j] for j in np.argsort(-own, kind="stable")[:_FEATURES]]
            for name, own in zip(shown, sizes, strict=True)
            if name in findings
        },
    )
