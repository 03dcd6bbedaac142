"""Draws the consensus, the findings' profiles, the map and the selection. None of them waits for the posterior."""

from collections.abc import Mapping
from typing import Any

from radiosel.io.results import read_records
from radiosel.outcomes import model_of
from radiosel.records.descriptions import Described
from radiosel.records.inputs import Settled
from radiosel.records.stages import SelectionSummary
from radiosel.report.findings import consensus_figure, selection_figure
from radiosel.report.imaging import intensity_label
from radiosel.report.pathway_plots import map_figure, profiles_figure
from radiosel.report.style import save


def run(
    outcome: Mapping[str, Any],
    normalization: str,
    *,
    cohort: str,
    candidates: str,
    selection: str,
    described: str,
    png: Mapping[str, str],
    pdf: Mapping[str, str],
) -> None:
    settled, summary, profiles = (
        Settled.load(cohort),
        SelectionSummary.load(selection),
        Described.load(described).profiles,
    )
    recorded, screening = settled.cohort.recorded(), summary.screening
    told = model_of(outcome).describe(recorded)
    shuffled, p_value = (screening.shuffled, screening.p_value) if screening else (None, None)
    figures = {
        "consensus": consensus_figure(summary.consensus, told.effect, told.ratio),
        "findings": profiles_figure(
            profiles, recorded, outcome.get("time_unit", ""), told.name, intensity_label(normalization)
        ),
        "selection": selection_figure(read_records(candidates), shuffled, p_value),
    }
    if summary.imaging_map:
        figures["map"] = map_figure(summary.imaging_map, [profile.pathway for profile in profiles])
    for name, figure in figures.items():
        save(figure, png[name], settled.synthetic)
