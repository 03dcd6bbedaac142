"""Draws the intervals and the selection."""

from collections.abc import Sequence

from radiosel.io.results import read_details, read_json, read_records
from radiosel.report.findings import intervals_figure, selection_figure
from radiosel.report.style import save
from radiosel.report.wording import effect_label
from radiosel.study.config import Config


def run(config: Config, pngs: Sequence[str], *, cohort: str, intervals: str, candidates: str, selection: str) -> None:
    members, details = read_json(cohort), read_details(selection)
    effect = effect_label(config["outcome"], members["outcome"].get("horizon"))
    figures = (
        intervals_figure(read_records(intervals), config["inference"]["levels"], effect),
        selection_figure(read_records(candidates), details.get("shuffled"), details.get("screening_p_value")),
    )
    for figure, png in zip(figures, pngs, strict=True):
        save(figure, png, members["synthetic"])
