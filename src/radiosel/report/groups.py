"""Draws an outcome by tertile of a score."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from radiosel.arrays import Array
from radiosel.outcomes.protocol import Description, Recorded
from radiosel.outcomes.survival_curves import confidence_band, kaplan_meier
from radiosel.report.colours import BLUE, GREY, VERMILION

COLOURS, _LINES = (BLUE, GREY, VERMILION), ("-", "--", "-")


def _curves(axes: Axes, time: Array, event: Array, groups: Array, labels: Sequence[str], unit: str) -> None:
    """The numbers at risk stand under the axis, and need 0.85 inches there."""
    ticks = [
        tick
        for tick in MaxNLocator(7 if axes.get_position().width > 0.5 else 4, steps=[1, 2, 5, 10]).tick_values(
            0, time.max()
        )
        if 0 <= tick <= time.max()
    ]
    for group, (label, colour, style) in enumerate(zip(labels, COLOURS, _LINES, strict=True)):
        own, died = time[groups == group], event[groups == group]
        if len(own):
            times, surviving = kaplan_meier(own, died)
            levels = np.append(1.0, surviving)
            axes.step(
                [0, *times, own.max()], [*levels, levels[-1]], where="post", color=colour, ls=style, lw=1.1, label=label
            )
            lower, upper = ([1.0, *limits, [1.0, *limits][-1]] for limits in confidence_band(own, died))
            axes.fill_between([0, *times, own.max()], lower, upper, step="post", color=colour, alpha=0.13, lw=0)
            axes.plot(
                own[died == 0],
                levels[np.searchsorted(times, own[died == 0], "right")],
                "|",
                color=colour,
                ms=2.5,
                mew=0.5,
            )
        for tick in ticks:
            axes.annotate(
                str(np.sum(own >= tick)),
                (tick, 0),
                (0, -38 - 8 * group),
                ("data", "axes fraction"),
                "offset points",
                ha="center",
                size=6.5,
                color=colour,
                annotation_clip=False,
            )
    axes.annotate("At risk", (0, 0), (-10, -46), "axes fraction", "offset points", ha="right", size=6.5)
    axes.set(xticks=ticks, xlim=(0, 1.03 * time.max()), ylim=(0, 1.03), ylabel="Event-free probability")
    axes.set_xlabel(f"Time ({unit})" if unit else "Time", labelpad=2)
    axes.legend(loc="best", fontsize=6.5, handlelength=1.6)


def outcome_by_thirds(
    axes: Axes, outcome: Recorded, groups: Array, labels: Sequence[str], unit: str, name: str
) -> None:
    if outcome.event is not None:
        _curves(axes, outcome.values, outcome.event, groups, labels, unit)
        return
    for group, colour in enumerate(COLOURS):
        if len(values := outcome.values[groups == group]):
            axes.errorbar(group, values.mean(), 1.96 * values.std() / np.sqrt(len(values)), fmt="o", color=colour, ms=4)
    axes.set_xticks(range(3), [f"{label}\n(n = {np.sum(groups == group)})" for group, label in enumerate(labels)])
    binary = set(outcome.values.tolist()) <= {0, 1}
    axes.set(xlim=(-0.5, 2.5), ylabel=f"Share with {name.removeprefix('odds of ')}" if binary else f"Mean {name}")


def outcome_by_risk(axes: Axes, outcome: Recorded, groups: Array, unit: str, told: Description) -> None:
    """For the tertiles of a predictor on the effects' scale, where a high score may mean a long survival."""
    if outcome.event is None:
        labels = ["Low score", "Middle", "High score"]
    else:
        labels, groups = ["Low risk", "Middle", "High risk"], groups if told.harmful else 2 - groups
    outcome_by_thirds(axes, outcome, groups, labels, unit, told.name)
