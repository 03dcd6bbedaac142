"""The figures of an example slice, and of the densities behind the phenotypes."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from radiosel.arrays import Array
from radiosel.imaging.density import DensityPCA, walk
from radiosel.report.colours import BLUE, GREY, ORANGE, SKY, VERMILION, region_colour
from radiosel.report.style import WIDTH, panels, styled

Groups = Mapping[tuple[str, str], DensityPCA]  # by sequence and region
_MOST_CURVES = 100
_STEPS: Any = ((-2, BLUE, "--"), (-1, SKY, "--"), (0, "black", "-"), (1, ORANGE, "-"), (2, VERMILION, "-"))


def intensity_label(normalization: str) -> str:
    return "Intensity (white-stripe standard deviations)" if normalization == "white_stripe" else "Intensity"


def _step_label(step: int) -> str:
    return f"{step:+d} SD".replace("-", "−") if step else "Mean"


def _names(groups: Groups) -> tuple[list[str], list[str]]:
    sequences, regions = (list(dict.fromkeys(names)) for names in zip(*groups, strict=True))
    return sequences, regions


@styled
def slice_figure(
    subject: str, pictures: Array, aspect: float, sequences: Sequence[str], regions: Sequence[str]
) -> Figure:
    """``pictures`` holds a layer for each sequence first, and the regions' numbers last."""
    count, labels = len(sequences) + 1, pictures[-1]
    side = min(WIDTH / count, 2.2)
    tall = min(side * aspect * labels.shape[0] / labels.shape[1], 3.0)
    figure = Figure(figsize=(width := max(side * count, 4.5), height := tall + 0.85))
    left = (1 - side * count / width) / 2
    for place, title in enumerate([*sequences, "Regions"]):
        axes = figure.add_axes((left + place * side / width, 0.4 / height, 0.98 * side / width, tall / height))
        if place < len(sequences):
            axes.imshow(pictures[place], cmap="gray", vmin=0, vmax=255, aspect=aspect)
            if labels.any() and min(labels.shape) > 1:
                axes.contour(labels > 0, [0.5], colors=VERMILION, linewidths=0.7)
        else:
            colours = ListedColormap(["black", *map(region_colour, range(len(regions)))])
            axes.imshow(
                labels, cmap=colours, vmin=-0.5, vmax=len(regions) + 0.5, aspect=aspect, interpolation="nearest"
            )
        axes.set_axis_off()
        axes.set_title(title, pad=3)
    handles = [Patch(color=region_colour(index), label=name) for index, name in enumerate(regions)]
    outline = Line2D([], [], color=VERMILION, linewidth=1, label="Tumour outline")
    figure.legend(handles=[outline, *handles], loc="lower left", ncols=5)
    figure.text(0.005, 1 - 0.04 / height, subject, va="top", color=GREY, size=7)
    return figure


def _grid(groups: Groups, handles: Sequence[Line2D], label: str) -> tuple[Figure, list[tuple[Axes, DensityPCA]]]:
    sequences, regions = _names(groups)
    figure, grid = panels(len(regions), len(sequences), 1.45 if len(sequences) > 2 else 2.4, hspace=0.5, left=0.05)
    figure.legend(handles=handles, loc="upper center", ncols=len(handles))
    figure.supxlabel(label, size=8, y=0.12 / figure.get_figheight())
    figure.supylabel("Density", size=8, x=0.01)
    cells = []
    for row, column in np.ndindex(grid.shape):
        grid[row, column].set_visible((sequences[column], regions[row]) in groups)
    for (sequence, region), pca in groups.items():
        axes = grid[regions.index(region), sequences.index(sequence)]
        axes.set(title=f"{sequence} {region}", yticks=[])
        axes.xaxis.set_major_locator(MaxNLocator(4))
        cells.append((axes, pca))
    return figure, cells


def _bulk(pca: DensityPCA) -> slice:
    """Leaves out the far tails, into which a few voxels stretch the grid."""
    mass = np.cumsum(pca.densities.mean(axis=0))
    first, last = np.searchsorted(mass, [0.001 * mass[-1], 0.998 * mass[-1]])
    return slice(max(first - 2, 0), last + 3, max((last - first) // 250, 1))


@styled
def densities_figure(groups: Groups, intensity: str) -> Figure:
    handles = [
        Line2D([], [], color=GREY, linewidth=0.5, label="Patients"),
        Line2D([], [], color=BLUE, label="Mean"),
    ]
    figure, cells = _grid(groups, handles, intensity)
    for axes, pca in cells:
        part = _bulk(pca)
        shown = pca.densities[:: -(-len(pca.densities) // _MOST_CURVES), part]
        curves = [np.column_stack([pca.grid[part], density]) for density in shown]
        axes.add_collection(LineCollection(curves, colors=GREY, linewidths=0.5, alpha=0.8 if len(shown) < 20 else 0.4))
        axes.plot(pca.grid[part], pca.mean[part], color=BLUE, linewidth=1.6)
        axes.set_ylim(0, 1.1 * max(np.quantile(shown.max(axis=1), 0.9), pca.mean.max()))
    return figure


@styled
def modes_figure(groups: Groups, intensity: str) -> Figure:
    handles = [Line2D([], [], color=c, linestyle=s, label=_step_label(k)) for k, c, s in _STEPS]
    figure, cells = _grid(groups, handles, intensity)
    for axes, pca in cells:
        part, tangent = _bulk(pca), pca.scores[:, 0].std(ddof=1) * pca.directions[0]
        for count, colour, style in _STEPS:
            density = walk(np.sqrt(pca.mean), count * tangent) ** 2
            axes.plot(pca.grid[part], density[part], color=colour, linestyle=style, linewidth=1)
        axes.set(title=f"{axes.get_title()} ({pca.explained[0]:.0%})", ylim=(0, None))
    return figure


@styled
def variance_figure(groups: Groups) -> Figure:
    sequences, regions = _names(groups)
    figure, grid = panels(1, len(sequences), 1.5, wspace=0.25)
    for (sequence, region), pca in groups.items():
        axes, index = grid[0, sequences.index(sequence)], regions.index(region)
        style = {"color": (BLUE, ORANGE, "black", SKY)[index % 4], "marker": "os^Dv"[index % 5], "markersize": 3}
        axes.plot(np.arange(len(pca.explained)) + 1, 100 * np.cumsum(pca.explained), linewidth=1, label=region, **style)
        axes.set(title=sequence, xlabel="Components kept", ylim=(0, 103))
        axes.xaxis.set_major_locator(MaxNLocator(5, integer=True, min_n_ticks=1))
    grid[0, 0].set_ylabel("Variance explained (%)")
    figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="upper center", ncols=min(len(regions), 6))
    return figure
