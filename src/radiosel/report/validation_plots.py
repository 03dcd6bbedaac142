"""The figures of a validation: both cohorts' effects, and their outcomes by the frozen score."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from radiosel.arrays import Array
from radiosel.outcomes.protocol import Description, Recorded
from radiosel.report.colours import BLUE, ORANGE
from radiosel.report.forest import finish_forest, forest
from radiosel.report.groups import outcome_by_risk
from radiosel.report.style import WIDTH, sentence, styled, wrapped

Record = Mapping[str, Any]
_NOTHING = "The study's model holds no pathway, so there is nothing to validate."


@styled
def effects_figure(
    study: Sequence[Record], other: Sequence[Record], name: str, level: float, told: Description, unit: float
) -> Figure:
    """The study's intervals are drawn at ``level``, and the other cohort's at 95%, times ``unit``."""
    if not study:
        return sentence(_NOTHING)
    if np.isnan(unit):
        return sentence("The cohorts' outcomes are in different units, so their effects cannot share an axis.")
    other = [{**row, **{key: unit * row[key] for key in ("estimate", "lower_95", "upper_95")}} for row in other]
    study, by_name = sorted(study, key=lambda row: row["estimate"]), {row["pathway"]: row for row in other}
    figure, axes = forest([wrapped(row["pathway"]) for row in study])
    for rows, percent, shift, colour, marker, label in (
        (study, f"{100 * level:g}", 0.15, BLUE, "o", "Study, post-selection"),
        ([by_name[row["pathway"]] for row in study], "95", -0.15, ORANGE, "s", name),
    ):
        places = np.arange(len(rows)) + shift
        lower, upper = ([row[f"{end}_{percent}"] for row in rows] for end in ("lower", "upper"))
        axes.hlines(places, lower, upper, color=colour, lw=1.5)
        axes.plot(
            [row["estimate"] for row in rows],
            places,
            marker,
            color=colour,
            ms=4,
            label=f"{label} ({percent}% interval)",
        )
    for place, row in enumerate(study):
        if np.isnan(by_name[row["pathway"]]["estimate"]):
            axes.text(0, place - 0.2, " not estimated", color=ORANGE, size=6.5, va="center")
    figure.legend(loc="upper right", ncols=2)
    finish_forest(axes, told.effect, told.ratio)
    return figure


@styled
def risk_figure(cohorts: Sequence[tuple[str, Recorded, Array, str]], told: Description, has_score: bool) -> Figure:
    """Each cohort has a title, an outcome, its subjects' thirds of the score, and a unit of time."""
    if not has_score:
        return sentence("There is no pathway to make a risk score from.")
    figure = Figure(figsize=(WIDTH, 3.3))
    panels = figure.subplots(
        1, 2, gridspec_kw={"left": 0.09, "right": 0.98, "top": 0.92, "bottom": 0.28, "wspace": 0.28}
    )
    for axes, (title, outcome, groups, unit) in zip(panels, cohorts, strict=True):
        outcome_by_risk(axes, outcome, groups, unit, told)
        axes.set_title(title, loc="left")
    return figure
