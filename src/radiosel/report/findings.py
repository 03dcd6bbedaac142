"""The figures of the intervals and of the selection's stability."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from radiosel.report.colours import BLUE, GREY, ORANGE, VERMILION
from radiosel.report.forest import finish_forest, forest, row_height
from radiosel.report.numbers import stated
from radiosel.report.style import WIDTH, say, sentence, styled, wrapped
from radiosel.verdict.records import Consensus

Record = Mapping[str, Any]
_MOST_BARS = 20


def _label(row: Record) -> str:
    lines = [wrapped(row["pathway"])]
    if not row["selected_by_lasso"]:
        lines.append("(named in advance)")
    if not row["converged"]:
        lines.append("NOT CONVERGED")
    return "\n".join(lines)


@styled
def intervals_figure(rows: Sequence[Record], levels: Sequence[float], effect: str, ratio: bool = False) -> Figure:
    if not rows:
        return sentence("No pathway was selected, so there are no intervals.")
    rows, levels = sorted(rows, key=lambda row: row["estimate"]), sorted(levels)
    labels = list(map(_label, rows))
    figure, axes = forest(labels)
    places, widths = np.arange(len(rows)), np.linspace(5, 1, len(levels)) if len(levels) > 1 else [1.5]
    methods = (("", 0.15, BLUE, "o", "Post-selection"), ("naive_", -0.2, ORANGE, "D", "Naive (ignores selection)"))
    handles = []
    for prefix, shift, colour, marker, name in methods:
        for level, width in zip(levels, widths, strict=True):
            lower, upper = ([row[f"{prefix}{end}_{100 * level:g}"] for row in rows] for end in ("lower", "upper"))
            axes.hlines(places + shift, lower, upper, color=colour, linewidth=width * (0.7 if prefix else 1))
        point: dict[str, Any] = {"marker": marker, "color": colour, "mfc": "white", "ms": 3 if prefix else 4.5}
        axes.plot([row[f"{prefix}estimate"] for row in rows], places + shift, linestyle="", **point)
        handles.append(Line2D([], [], label=name, **point))
    for level, width in zip(levels, widths, strict=True):
        handles.append(Line2D([], [], color=GREY, linewidth=width, label=f"{100 * level:g}%", solid_capstyle="butt"))
    finish_forest(axes, effect, ratio)
    figure.legend(handles=handles, loc="upper right", ncols=min(len(handles), 5), columnspacing=1.2)
    if not all(row["converged"] for row in rows):
        axes.set_title("The chains have not converged: do not use these intervals.", color=VERMILION, weight="bold")
    return figure


@styled
def consensus_figure(consensus: Consensus, effect: str, ratio: bool) -> Figure:
    if not consensus.rows:
        return sentence("No pathway is selected by more than half of the randomizations.")
    rows, findings = consensus.rows[::-1], consensus.findings
    figure, axes = forest([wrapped(row.pathway) for row in rows])
    for place, row in enumerate(rows):
        colour = BLUE if row in findings else GREY
        axes.hlines(place, row.lower, row.upper, color=colour, linewidth=1.8)
        axes.plot(row.estimate, place, "o", color=colour, mfc=colour if row in findings else "white", ms=5)
    handles = [
        Line2D([], [], color=BLUE, marker="o", ms=5, label="Significant"),
        Line2D([], [], color=GREY, marker="o", ms=5, mfc="white", label="Not significant"),
    ]
    figure.legend(handles=handles, loc="upper right", ncols=2, title=f"Simultaneous {consensus.level:.0%} CIs")
    finish_forest(axes, effect, ratio)
    return figure


def _frequencies(axes: Axes, rows: Sequence[Record], labels: Sequence[str]) -> None:
    for selected, colour, label in ((True, BLUE, "With this seed"), (False, "#BBBBBB", "With others only")):
        if places := [place for place, row in enumerate(rows) if row["selected"] == selected]:
            axes.barh(places, [rows[place]["frequency"] for place in places], height=0.7, color=colour, label=label)
    axes.set_yticks(range(len(rows)), labels, size=6.5)
    axes.set(xlim=(0, 1), ylim=(max(len(rows), 5) - 0.4, -0.6), xlabel="Share of randomizations that select it")
    axes.set_title("Selection for the outcome", loc="left")
    axes.legend(loc="lower right", title="Selected", fontsize=7)


@styled
def selection_figure(candidates: Sequence[Record], shuffled: Sequence[int] | None, p_value: float | None) -> Figure:
    ranked = sorted(candidates, key=lambda row: (-row["frequency"], row["pathway"]))
    rows = [row for rank, row in enumerate(ranked) if row["selected"] or (rank < _MOST_BARS and row["frequency"])]
    labels = [wrapped(row["pathway"], 34) for row in rows]
    height = max(row_height(labels or [""], 0.16) * len(rows), 1.9) + 0.85
    figure = Figure(figsize=(WIDTH, height))
    axes = figure.add_axes((0.32, 0.55 / height, 0.66 if shuffled is None else 0.3, 1 - 0.85 / height))
    if rows:
        _frequencies(axes, rows, labels)
    else:
        say(axes, "No randomization selects any pathway.")
    if shuffled is not None:
        axes = figure.add_axes((0.72, 1 - 2.2 / height, 0.27, 1.9 / height))
        step = max(int(np.ptp(shuffled)) // 20, 1)
        axes.hist(shuffled, np.arange(min(shuffled) - 0.5, max(shuffled) + step, step).tolist(), color="#BBBBBB")
        axes.axvline(len(candidates), color=BLUE)
        axes.set(xlabel=f"Pathways kept (line: {len(candidates)} in the study)", ylabel="Permutations of the patients")
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_locator(MaxNLocator(5, integer=True, min_n_ticks=1))
        axes.set_title(f"Imaging screen ({stated('p', p_value or 1.0)})", loc="left")
    return figure
