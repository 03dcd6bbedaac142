"""The frame of a figure with a row for each pathway and its effect along the axis."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from radiosel.report.colours import GREY
from radiosel.report.style import WIDTH, wrapped


def row_height(labels: Sequence[str], least: float) -> float:
    return max(least, 0.115 * max(label.count("\n") + 1 for label in labels) + 0.02)


def forest(labels: Sequence[str]) -> tuple[Figure, Axes]:
    height = row_height(labels, 0.33) * max(len(labels), 3) + 1.15
    figure = Figure(figsize=(WIDTH, height))
    axes = figure.add_axes((0.36, 0.65 / height, 0.62, 1 - 1.15 / height))
    axes.set_yticks(np.arange(len(labels)), labels, size=7.5)
    axes.set_ylim(-0.7, len(labels) - 0.3)
    axes.tick_params(axis="y", length=0)
    axes.spines["left"].set_visible(False)
    return figure, axes


def _ratio_ticks(low: float, high: float) -> list[float]:
    """Round ratios between two log ratios."""
    if high - low < 0.7:
        return [tick for tick in MaxNLocator(6).tick_values(np.exp(low), np.exp(high)) if low <= np.log(tick) <= high]
    if high - low < 2:
        ticks = [0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.8, 1, 1.25, 1.5, 2, 3, 4, 6]
    elif high - low < 6:
        ticks = [digit * 10.0**power for power in range(-3, 3) for digit in (1, 2, 5)]
    else:
        ticks = [10.0**power for power in range(-60, 61, 1 + int((high - low) / 14))]
    return [tick for tick in ticks if low <= np.log(tick) <= high]


def finish_forest(axes: Axes, effect: str, ratio: bool) -> None:
    """With ``ratio``, the effects are log ratios, and the axis is labelled with the ratios themselves."""
    axes.axvline(0, color=GREY, linewidth=0.6, linestyle=":", zorder=0)
    axes.set_xlabel(wrapped(effect, 72))
    if ratio:
        ticks = _ratio_ticks(*axes.get_xlim())
        axes.set_xticks(np.log(ticks), [f"{tick:g}" for tick in ticks])
