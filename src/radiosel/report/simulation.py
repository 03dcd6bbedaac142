"""The coverage study's figures. Each takes its replicates, and shows means with two standard errors."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, ScalarFormatter

from radiosel.report.colours import BLUE, GREEN, GREY, ORANGE, PURPLE, SKY, VERMILION
from radiosel.report.style import panels, styled

_AWARE = {"carving": (BLUE, "o"), "isotropic": (GREEN, "s")}
_SIGNAL = "Signal scale s"


def _style(method: str) -> dict[str, Any]:
    if method.startswith("split"):
        share = float(method.removeprefix("split_"))
        marker = "v<>^x"[int(share // 10) % 5]
        return {"color": str(np.clip(1.55 - share / 65, 0, 0.8)), "marker": marker, "label": f"Split {share:g}%"}
    colour, marker = _AWARE.get(method, (ORANGE, "D"))
    return {"color": colour, "marker": marker, "label": "Naive" if method == "naive" else f"Post-selection, {method}"}


def _by_signal(axes: Axes, rows: pd.DataFrame, measure: str) -> Any:
    signals = sorted(rows.signal.unique())
    axes.set_xticks(range(len(signals)), [f"{signal:g}" for signal in signals])
    axes.set_xlim(-0.5, len(signals) - 0.5)
    return rows.groupby("signal")[measure]


def _means(axes: Axes, rows: pd.DataFrame, measure: str, shift: float = 0.0, **style: Any) -> None:
    if len(rows):
        values = _by_signal(axes, rows, measure)
        places = np.arange(len(values)) + shift
        axes.errorbar(places, values.mean(), 2 * values.sem(), markersize=3, linewidth=1, **style)


def _boxes(axes: Axes, rows: pd.DataFrame, methods: list[str], measure: str) -> None:
    width = 0.8 / len(methods)
    for index, method in enumerate(methods):
        samples = [values.dropna() for _, values in _by_signal(axes, rows[rows.method == method], measure)]
        colour = _style(method)["color"]
        axes.boxplot(
            samples,
            positions=np.arange(len(samples)) - 0.4 + (index + 0.5) * width,
            widths=0.8 * width,
            whis=(5, 95),
            showfliers=False,
            showcaps=False,
            manage_ticks=False,
            patch_artist=True,
            boxprops={"facecolor": colour, "edgecolor": colour},
            whiskerprops={"color": colour},
            medianprops={"color": "black", "linewidth": 1.2},
        )


def _legend(figure: Figure, axes: Axes, note: str) -> None:
    figure.legend(*axes.get_legend_handles_labels(), loc="upper center", ncols=4, fontsize=7)
    figure.text(0.005, 0.004, note, va="bottom", color=GREY, size=7)


def _setting(rows: pd.DataFrame, sigma: str, prior: str) -> str:
    return (
        f"Sigma: {sigma}. Prior: {prior}. Simulated outcomes, {rows.replicate.nunique()} replicates for each setting."
    )


@styled
def coverage_figure(replicates: pd.DataFrame, level: float, sigma: str, prior: str) -> Figure:
    rows = replicates[(replicates.scenario == "paper") & (replicates.prior == prior)]
    aware = [method for method in _AWARE if (rows.method == method).any()]
    figure, grid = panels(rows.n.nunique(), 3, 1.65, top=0.7, hspace=0.4, wspace=0.22)
    for (left, middle, right), (size, cell) in zip(grid, rows.groupby("n"), strict=True):
        own = cell[cell.sigma == sigma]
        _boxes(left, own, ["naive"], "coverage")
        _boxes(right, own, aware, "coverage")
        for index, method in enumerate(["naive", *aware]):
            _means(middle, own[own.method == method], "coverage", 0.06 * index, **_style(method))
            if sigma != "known":
                style = _style(method) | {"linestyle": ":", "mfc": "white", "label": "Dotted: sigma known"}
                known = cell[(cell.sigma == "known") & (cell.method == method)]
                _means(middle, known, "coverage", -0.06 * (index + 1), **style | ({"label": None} if index else {}))
        for axes, title in ((left, "naive"), (middle, "means"), (right, "post-selection")):
            axes.axhline(level, color=GREY, linewidth=0.6, linestyle="--", zorder=0)
            axes.set(title=f"n = {size}: {title}", ylim=(-0.03, 1.03))
        left.set_ylabel(f"Coverage of {level:.0%} intervals")
    for axes in grid[-1]:
        axes.set_xlabel(_SIGNAL)
    _legend(figure, grid[0, 1], _setting(rows, sigma, prior))
    return figure


@styled
def tradeoff_figure(replicates: pd.DataFrame, sigma: str, prior: str) -> Figure:
    rows = replicates[(replicates.scenario == "paper") & (replicates.prior == prior) & (replicates.sigma == sigma)]
    methods = sorted(set(rows.method) - {"naive"}, key=lambda method: (method in _AWARE, method))
    figure, grid = panels(rows.n.nunique(), 3, 1.65, top=0.7, hspace=0.4, wspace=0.25, left=0.06)
    for (left, middle, right), (size, cell) in zip(grid, rows.groupby("n"), strict=True):
        for index, method in enumerate(methods):
            for axes, measure in ((left, "true_signals"), (middle, "length")):
                _means(axes, cell[cell.method == method], measure, 0.04 * (index - len(methods) / 2), **_style(method))
        _boxes(right, cell, methods, "length")
        for axes, title in ((left, "true signals screened"), (middle, "mean length"), (right, "length by replicate")):
            axes.set_title(f"n = {size}: {title}")
        for axes in (middle, right) if cell.length.notna().any() else ():
            axes.set_yscale("log")
            axes.yaxis.set(major_locator=LogLocator(subs=(1, 2, 5)), major_formatter=ScalarFormatter())
            axes.yaxis.set_minor_formatter(NullFormatter())
    for axes in grid[-1]:
        axes.set_xlabel(_SIGNAL)
    _legend(figure, grid[0, 0], _setting(rows, sigma, prior))
    return figure


@styled
def scenarios_figure(replicates: pd.DataFrame, level: float, sigma: str, prior: str, method: str) -> Figure:
    rows = replicates[(replicates.sigma == sigma) & (replicates.prior == prior) & (replicates.method == method)]
    imaging = rows[rows.scenario == "imaging"]
    adjusted = imaging.variant.str.endswith("_adjusted")
    parts = [
        ("Censored survival", rows[rows.scenario == "censored"], "coverage"),
        ("A confounder", rows[rows.scenario == "confounded"], "coverage"),
        ("Imaging: how often the warning fires", imaging[imaging.warned.notna()], "warned"),
        ("Imaging", imaging[~adjusted], "coverage"),
        ("Imaging, adjusted for its leading components", imaging[adjusted], "coverage"),
    ]
    parts = [part for part in parts if len(part[1])]
    figure, grid = panels(max(-(-len(parts) // 2), 1), 2, 2.1, top=0.3, hspace=0.45, wspace=0.22)
    marks = {"direct": (GREY, "x"), "shared_pathways": (SKY, "s"), "prognostic_12_of_143": (PURPLE, "^")}
    marks |= dict.fromkeys(("log_time", "unadjusted", "prognostic_12_of_12"), (VERMILION, "D"))
    for axes, (title, part, measure) in zip(grid.flat, parts, strict=False):
        for index, (variant, own) in enumerate(part.groupby("variant")):
            name = str(variant).removesuffix("_adjusted")
            colour, marker = marks.get(name, (BLUE, "o"))
            _means(axes, own, measure, 0.04 * index, color=colour, marker=marker, label=name.replace("_", " "))
        axes.axhline(level if measure == "coverage" else 0.05, color=GREY, linewidth=0.6, linestyle="--", zorder=0)
        label = f"Coverage of {level:.0%} intervals" if measure == "coverage" else "Share of replicates"
        axes.set(title=title, xlabel=_SIGNAL, ylabel=label, ylim=(0, 1.03))
        axes.legend(fontsize=6.5, loc="lower left" if measure == "coverage" else "center left")
    for axes in grid.flat[len(parts) :]:
        axes.set_axis_off()
    figure.text(
        0.005, 0.004, f"Randomization: {method}. {_setting(replicates, sigma, prior)}", va="bottom", color=GREY, size=7
    )
    return figure


@styled
def verdict_figure(replicates: pd.DataFrame, level: float, sigma: str, prior: str) -> Figure:
    """A panel for each scenario and measure, with a row for each variant."""
    measures = {
        "coverage": (f"coverage of {level:.0%} intervals", level),
        "warned": ("a warning is given", None),
        "true_signals": ("the true pathway is selected", None),
        "false_finding": ("any false positive", 0.05),
        "false_share": ("false discovery rate", 0.05),
        "true_findings": ("true findings", None),
        "joint_coverage": ("joint coverage", 0.95),
        "overlap": ("agreement of two seeds", None),
    }
    rows = replicates[~replicates.scenario.isin(["paper", "censored", "confounded", "imaging"])]
    rows = rows[rows.sigma.isin([sigma, "study", "none"]) & rows.prior.isin([prior, "none"])]
    parts = [
        (scenario, measure, own)
        for scenario, own in rows.groupby("scenario")
        for measure in measures
        if own[measure].notna().any() and (measure != "true_signals" or scenario == "redundant")
    ]
    figure, grid = panels(max(-(-len(parts) // 2), 1), 2, 1.9, top=0.3, hspace=0.4, wspace=0.85, left=0.22)
    for axes, (scenario, measure, own) in zip(grid.flat, parts, strict=False):
        own = own[own[measure].notna() & (~own.method.isin(["peak", "spread", "naive"]) | (measure == "true_findings"))]
        keys = ["variant", *(key for key in ("signal", "method") if own.groupby("variant")[key].nunique().max() > 1)]
        cells = own.groupby(keys, as_index=False)[measure].agg(["mean", "sem"])
        most = max(own[measure].max(), 1)  # a share, or a count
        ends = ((cells["mean"] + side * cells["sem"]).clip(0, most) for side in (-2, 2))
        axes.hlines(range(len(cells)), *ends, color=BLUE, linewidth=1)
        axes.plot(cells["mean"], range(len(cells)), "o", color=BLUE, markersize=3)
        labels = [
            ", ".join(f"{part:g}" if isinstance(part, float) else part for part in key)
            for key in cells[keys].itertuples(index=False)
        ]
        axes.set_yticks(range(len(cells)), [label.replace("_", " ") for label in labels], size=6)
        axes.set_title(f"{str(scenario).capitalize()}: {measures[measure][0]}", loc="right")
        axes.set(xlim=(-0.03 * most, 1.03 * most), ylim=(len(cells) - 0.5, -0.5))
        if (nominal := measures[measure][1]) is not None:
            axes.axvline(nominal, color=GREY, linewidth=0.6, linestyle="--", zorder=0)
    for axes in grid.flat[len(parts) :]:
        axes.set_axis_off()
    key = "Numbers in labels are the true effects. Bars are two standard errors, and dashes the stated level."
    figure.text(0.005, 0.004, f"{key}\n{_setting(replicates, sigma, prior)}", va="bottom", color=GREY, size=7)
    return figure
