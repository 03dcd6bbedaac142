"""The figures of the signature, and of each pathway's own association with the outcome."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from radiosel.arrays import Array
from radiosel.outcomes.protocol import Description, Recorded
from radiosel.report.colours import BLUE, GREY, VERMILION
from radiosel.report.forest import finish_forest
from radiosel.report.groups import outcome_by_risk
from radiosel.report.leads import clusters_of
from radiosel.report.numbers import CHANCE, MEASURES, capitalized
from radiosel.report.style import WIDTH, sentence, styled, wrapped

Record = Mapping[str, Any]
_NAMED_LEADS = 8
_PREDICTORS = {"covariates": "Covariates", "signature": "Signature", "both": "Both"}


def _accuracy(axes: Axes, summary: Sequence[Record], title: str) -> None:
    rows = {row["model"]: row for row in summary}
    shown = list(_PREDICTORS) if rows["covariates"]["upper_95"] > rows["covariates"]["lower_95"] else ["signature"]
    for place, row in enumerate(rows[name] for name in shown):
        colour = GREY if row["model"] == "covariates" else BLUE
        axes.vlines(place, row["lower_95"], row["upper_95"], color=colour, lw=1.8)
        axes.plot(place, row["value"], "o", color=colour, ms=5)
        axes.annotate(f"{row['value']:.2f}", (place, row["value"]), (6, 0), textcoords="offset points", va="center")
    measure = rows["both"]["measure"]
    axes.axhline(CHANCE[measure], color=GREY, lw=0.6, ls=":")
    axes.set_xticks(range(len(shown)), [_PREDICTORS[name] for name in shown])
    axes.set_ylim(min(axes.get_ylim()[0], CHANCE[measure] - 0.1), 1)  # the same in every cohort, so that they compare
    axes.set(xlim=(-0.5, len(shown) - 0.35), ylabel=f"{capitalized(MEASURES[measure])} (95% CI)")
    axes.set_title(title, loc="left")


@styled
def signature_figure(
    outcome: Recorded, groups: Array, summary: Sequence[Record], told: Description, unit: str, titles: Sequence[str]
) -> Figure:
    """``groups`` are the score's tertiles, from 0. There is a title for each of the two panels."""
    if not np.ptp(groups):
        return sentence("The signature is the same for every patient, so it forms no groups.")
    figure = Figure(figsize=(WIDTH, 3.4))
    axes = figure.add_axes((0.09, 0.27, 0.52, 0.65))
    outcome_by_risk(axes, outcome, groups, unit, told)
    axes.set_title(titles[0], loc="left")
    _accuracy(figure.add_axes((0.71, 0.27, 0.28, 0.65)), summary, titles[1])
    return figure


def _name_leads(axes: Axes, leads: Sequence[tuple[str, float, float]], side: int) -> None:
    """In the margin on that side, from the top down, so that no two names overlap."""
    (low, high), free = axes.get_ylim(), 1.0
    for name, estimate, height in leads:
        half = 0.019 * ((label := wrapped(name, 23)).count("\n") + 1) + 0.006
        place = min((height - low) / (high - low), free - half)
        free = place - half
        axes.annotate(
            label,
            (estimate, height),
            (0.5 + 0.29 * side, place),
            textcoords="axes fraction",
            ha="left" if side > 0 else "right",
            va="center",
            size=6,
            arrowprops={"arrowstyle": "-", "color": GREY, "lw": 0.4, "relpos": (side < 0, 0.5), "patchA": None},
        )


@styled
def pathways_figure(evidence: Sequence[Record], told: Description) -> Figure:
    figure = Figure(figsize=(WIDTH, 3.8))
    axes = figure.add_axes((0.08, 0.14, 0.9, 0.77))
    estimates = np.array([row["estimate"] for row in evidence])
    heights = -np.log10(np.maximum([row["outcome_p"] for row in evidence], 1e-300))
    kinds = np.array([bool(row["lead"]) + (row["lead"] == row["pathway"]) for row in evidence])
    looks = (("Not significant", "#AAAAAA", 2.5), ("Family-wise p < 0.05", BLUE, 2.5), ("Lead pathway", VERMILION, 4))
    for kind, (label, colour, size) in enumerate(looks):
        if (own := kinds == kind).any():
            many = bool(own.sum() > 5000)
            axes.plot(estimates[own], heights[own], "o", color=colour, ms=size, mew=0, label=label, rasterized=many)
    reach = 1.9 * abs(estimates).max() or 1.0  # which leaves margins for the names
    axes.set(xlim=(-reach, reach), ylim=(0, 1.05 * max(heights.max(), 4)))
    axes.set_ylabel("−log10 p, uncorrected")
    finish_forest(axes, told.effect, told.ratio)
    place = {row["pathway"]: number for number, row in enumerate(evidence)}
    leads = [(name, estimates[place[name]], heights[place[name]]) for name in clusters_of(evidence)][:_NAMED_LEADS]
    for side in (-1, 1):
        _name_leads(axes, sorted((lead for lead in leads if side * lead[1] > 0), key=lambda lead: -lead[2]), side)
    figure.legend(loc="upper center", ncols=3, markerscale=1.5)
    return figure
