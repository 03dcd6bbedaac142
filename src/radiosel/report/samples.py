"""The samples' principal components, which show batches, sites and subtypes."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from matplotlib.figure import Figure

from radiosel.arrays import Array
from radiosel.report.colours import BLUE, GREEN, ORANGE, PURPLE, SKY, VERMILION
from radiosel.report.style import WIDTH, sentence, styled, wrapped

_LOOKS = list(zip((BLUE, ORANGE, GREEN, VERMILION, PURPLE, SKY, "black"), "os^Dv<P", strict=True))
_REST = "#BBBBBB"


@styled
def samples_figure(scores: Array, shares: Array, title: str, groups: Sequence[str]) -> Figure:
    """``groups`` colour the samples, under the legend's ``title``. The largest ones get a colour each."""
    if scores.shape[1] < 2:
        return sentence("There are too few genes or pathways for principal components.")
    figure = Figure(figsize=(WIDTH, 2.9))
    margins = {"left": 0.085, "right": 0.75, "top": 0.96, "bottom": 0.17, "wspace": 0.3}
    named = [group for group, _ in Counter(groups).most_common() if group not in ("", "other")][: len(_LOOKS)]
    series = [(group, np.isin(groups, group), *look) for group, look in zip(named, _LOOKS, strict=False)]
    if (rest := ~np.isin(groups, named)).any():
        series.append(("other or unknown", rest, _REST if named else BLUE, "o"))
    pairs = [(0, 1), (0, 2)][: scores.shape[1] - 1]
    for axes, (x, y) in zip(figure.subplots(1, len(pairs), squeeze=False, gridspec_kw=margins)[0], pairs, strict=True):
        for group, rows, colour, marker in series:
            label = f"{wrapped(group, 18)} (n = {rows.sum():,})"
            style = {"marker": marker, "color": colour, "markeredgewidth": 0, "zorder": 1 if colour == _REST else 2}
            axes.plot(scores[rows, x], scores[rows, y], ls="", ms=3.5, alpha=0.8, label=label, **style)
        axes.set_xlabel(f"Component {x + 1} ({shares[x]:.0%} of the variance)")
        axes.set_ylabel(f"Component {y + 1} ({shares[y]:.0%})")
        axes.locator_params(nbins=4)
    if named:
        axes.legend(title=wrapped(title, 20), loc="upper left", bbox_to_anchor=(1.02, 1), fontsize=7, alignment="left")
    return figure
