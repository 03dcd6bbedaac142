"""Draws one validation."""

from collections.abc import Mapping, Sequence

from radiosel.io.results import read_records
from radiosel.records.validated import Validated
from radiosel.report.style import save
from radiosel.report.validation_plots import effects_figure, risk_figure


def run(
    levels: Sequence[float],
    *,
    intervals: str,
    effects: str,
    record: str,
    png: Mapping[str, str],
    pdf: Mapping[str, str],
) -> None:
    found, level = Validated.load(record), 0.95 if 0.95 in levels else max(levels)
    study, other = found.study, found.other
    save(
        effects_figure(read_records(intervals), read_records(effects), found.name, level, study.told),
        png["effects"],
        found.synthetic,
    )
    cohorts = [
        (title, each.outcome, each.groups, each.time_unit)
        for title, each in (("Study, where the score was fitted", study), (found.name, other))
    ]
    save(risk_figure(cohorts, study.told, bool(study.groups.any())), png["risk_groups"], found.synthetic)
