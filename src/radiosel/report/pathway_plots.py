"""The figures that describe the findings, and the radiogenomic map."""

from collections.abc import Collection, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from radiosel.outcomes.protocol import Recorded
from radiosel.records.descriptions import MOST_PROFILES, Contrast, PathwayProfile
from radiosel.report.colours import BLUE, VERMILION
from radiosel.report.forest import row_height
from radiosel.report.groups import outcome_by_thirds
from radiosel.report.style import WIDTH, sentence, styled, wrapped
from radiosel.verdict.records import SIGNIFICANCE, ImagingMap

_HEIGHT = 2.75  # inches a finding
_MAP_LINES = 40  # of text that fit side by side under the map
_THIRDS = ["Lowest tertile", "Middle", "Highest tertile"]


def _densities(axes: Axes, contrast: Contrast, intensity: str) -> None:
    mass = np.cumsum(contrast.low + contrast.high)
    first, last = np.searchsorted(mass, [0.002 * mass[-1], 0.998 * mass[-1]])
    for density, colour, label in ((contrast.low, BLUE, _THIRDS[0]), (contrast.high, VERMILION, _THIRDS[2])):
        axes.plot(contrast.grid[first : last + 1], density[first : last + 1], color=colour, label=label, lw=1.2)
    axes.set(
        xlabel=intensity, ylabel=f"Mean density in {contrast.title}", yticks=[], ylim=(0, 1.3 * axes.get_ylim()[1])
    )
    axes.legend(loc="upper center", ncols=2, fontsize=6.5)


def _features(axes: Axes, profile: PathwayProfile) -> None:
    for row, (name, thirds) in enumerate(profile.features.items()):
        axes.text(0.01, row - 0.36, wrapped(name, 55), size=6.5, va="center", transform=axes.get_yaxis_transform())
        for values, colour, shift in zip(thirds, (BLUE, VERMILION), (-0.08, 0.18), strict=True):
            if len(values):
                axes.plot(values, np.full(len(values), row + shift), "o", color=colour, ms=2.5, alpha=0.5, mew=0)
                axes.plot(np.median(values), row + shift, "|", color=colour, ms=9, mew=1.6)
    axes.set(yticks=[], ylim=(len(profile.features) - 0.55, -0.6), xlabel="Phenotype, in SD (bar: median)")
    handles = [
        Line2D([], [], color=colour, marker="o", ms=3, ls="", label=label)
        for colour, label in ((BLUE, _THIRDS[0]), (VERMILION, _THIRDS[2]))
    ]
    axes.legend(handles=handles, loc="upper center", bbox_to_anchor=(0.5, -0.27), ncols=2, fontsize=6.5)


@styled
def profiles_figure(
    profiles: Sequence[PathwayProfile], outcome: Recorded, unit: str, name: str, intensity: str
) -> Figure:
    """Rows of equal height, which the report cuts apart."""
    if not profiles:
        return sentence("No pathway has a significant independent effect.")
    profiles = profiles[:MOST_PROFILES]
    figure = Figure(figsize=(WIDTH, total := _HEIGHT * len(profiles)))
    for row, profile in enumerate(profiles):
        bottom, height = (total - (row + 1) * _HEIGHT + 0.9) / total, (_HEIGHT - 1.2) / total
        axes = figure.add_axes((0.09, bottom, 0.41, height))
        outcome_by_thirds(axes, outcome, profile.thirds, _THIRDS, unit, name)
        axes.set_title(f"{profile.pathway}: by tertile of its score (descriptive)", loc="left")
        if profile.densities:
            _densities(figure.add_axes((0.58, bottom, 0.4, height)), profile.densities, intensity)
        elif profile.features:
            _features(figure.add_axes((0.58, bottom, 0.4, height)), profile)
    return figure


def _column_labels(parts: Sequence[str]) -> list[str]:
    """Long names get longer lines, where the columns have no room for more lines."""
    room, width = max(_MAP_LINES // len(parts), 1), 34
    while max(wrapped(part, width).count("\n") for part in parts) >= room and width < 100:
        width += 6
    return [wrapped(part, width) for part in parts]


@styled
def map_figure(found: ImagingMap, findings: Collection[str]) -> Figure:
    labels, parts = [wrapped(name, 40) for name in found.pathways], _column_labels(found.parts)
    tall = row_height(labels, 0.2) * len(labels)
    foot = 0.25 + 0.056 * max(len(line) for part in parts for line in part.split("\n"))
    figure = Figure(figsize=(WIDTH, height := tall + foot + 0.55))
    axes = figure.add_axes((0.37, foot / height, 0.53, tall / height))
    image = axes.pcolormesh(found.correlations, cmap="Blues", vmin=0, vmax=1, edgecolors="white", linewidth=0.6)
    axes.set_yticks(np.arange(len(labels)) + 0.5, labels, size=6.5)
    axes.set_xticks(np.arange(len(parts)) + 0.5, parts, size=6, rotation=90)
    axes.invert_yaxis()
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
    for row, (label, part, q) in enumerate(zip(axes.get_yticklabels(), found.strongest, found.imaging_q, strict=True)):
        label.set_fontweight("bold" if found.pathways[row] in findings else "normal")
        significant = q < SIGNIFICANCE
        axes.plot(
            found.parts.index(part) + 0.5,
            row + 0.5,
            "*" if significant else "o",
            ms=9 if significant else 3,
            mec="black",
            mew=0.5,
            mfc="#FFD34D" if significant else "white",
        )
    figure.colorbar(
        image, figure.add_axes((0.915, foot / height, 0.015, min(tall, 1.6) / height)), label="Absolute correlation"
    )
    handles = [
        Line2D(
            [],
            [],
            ls="",
            marker="*",
            ms=9,
            mec="black",
            mew=0.5,
            mfc="#FFD34D",
            label=f"Strongest, and significant (q < {SIGNIFICANCE})",
        ),
        Line2D(
            [], [], ls="", marker="o", ms=3, mec="black", mew=0.5, mfc="white", label="Strongest, but could be chance"
        ),
    ]
    figure.legend(handles=handles, loc="upper right", ncols=2)
    return figure
