"""Draws the intervals of the seed's draw."""

from collections.abc import Mapping, Sequence
from typing import Any

from radiosel.io.results import read_records
from radiosel.outcomes import model_of
from radiosel.records.inputs import Settled
from radiosel.report.findings import intervals_figure
from radiosel.report.style import save


def run(
    outcome: Mapping[str, Any],
    levels: Sequence[float],
    *,
    cohort: str,
    intervals: str,
    png: Mapping[str, str],
    pdf: Mapping[str, str],
) -> None:
    settled = Settled.load(cohort)
    told = model_of(outcome).describe(settled.cohort.recorded())
    figure = intervals_figure(read_records(intervals), levels, told.effect, told.ratio)
    save(figure, png["intervals"], settled.synthetic)
