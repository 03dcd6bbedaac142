"""Draws the consensus, the intervals and the selection."""

from collections.abc import Mapping, Sequence
from typing import Any

from radiosel.io.results import read_records
from radiosel.outcomes import model_of
from radiosel.pipeline.records.inputs import Settled
from radiosel.pipeline.records.stages import SelectionSummary
from radiosel.report.findings import consensus_figure, intervals_figure, selection_figure
from radiosel.report.style import save


def run(
    outcome: Mapping[str, Any],
    levels: Sequence[float],
    *,
    cohort: str,
    intervals: str,
    candidates: str,
    selection: str,
    png: Mapping[str, str],
    pdf: Mapping[str, str],
) -> None:
    settled, summary = Settled.load(cohort), SelectionSummary.load(selection)
    told, screening = model_of(outcome).describe(settled.cohort.recorded()), summary.screening
    shuffled, p_value = (screening.shuffled, screening.p_value) if screening else (None, None)
    save(consensus_figure(summary.consensus, told.effect, told.ratio), png["consensus"], settled.synthetic)
    save(
        intervals_figure(read_records(intervals), levels, told.effect, told.ratio), png["intervals"], settled.synthetic
    )
    save(selection_figure(read_records(candidates), shuffled, p_value), png["selection"], settled.synthetic)
