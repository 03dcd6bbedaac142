"""What all figures share: type, colours that colour-blind readers can tell apart, and how they are saved."""

import re
import warnings
from collections.abc import Callable
from functools import wraps
from itertools import groupby
from pathlib import Path
from typing import Any, ParamSpec, TypeVar

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font
from matplotlib.text import Text

from radiosel.io.results import replacing
from radiosel.messages import examples, warn
from radiosel.report.colours import GREY, VERMILION
from radiosel.report.fonts import WHOLE, families

WIDTH = 7.2  # inches: two journal columns
_DPI = 200

Parameters = ParamSpec("Parameters")
Result = TypeVar("Result")
_SETTINGS: Any = {
    "font.size": 8,
    "axes.titlesize": 8.5,
    "axes.titley": 1.0,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "legend.frameon": False,
    "xtick.labelsize": 7,
    "ytick.labelsize": 7,
    "text.parse_math": False,  # a $ in a name is text
    "pdf.fonttype": 42,
}


def styled(draw: Callable[Parameters, Result]) -> Callable[Parameters, Result]:
    """Applies our settings in place of the user's own, for the call alone."""

    @wraps(draw)
    def within(*arguments: Parameters.args, **options: Parameters.kwargs) -> Result:
        with matplotlib.rc_context():
            matplotlib.rcdefaults()
            matplotlib.rcParams.update(_SETTINGS | {"font.family": families()})
            return draw(*arguments, **options)

    return within


def wrapped(name: str, width: int = 32) -> str:
    """A long name on several lines, broken after underscores and spaces where it has any."""
    lines = [""]
    for piece in re.findall(rf"[^_ ]{{1,{width - 1}}}[_ ]?|[_ ]", name):
        if len(lines[-1] + piece) > width:
            lines.append("")
        lines[-1] += piece
    return "\n".join(lines)


def panels(rows: int, columns: int, height: float, top: float = 0.55, **spacing: float) -> tuple[Figure, Any]:
    """A grid with margins in inches: an automatic layout would draw every figure twice."""
    figure = Figure(figsize=(WIDTH, total := rows * height + top + 0.55))
    margins = {"left": 0.085, "right": 0.985, "top": 1 - top / total, "bottom": 0.55 / total}
    return figure, figure.subplots(rows, columns, squeeze=False, gridspec_kw=margins | spacing)


def say(axes: Axes, text: str) -> None:
    """In place of a panel that has nothing to show."""
    axes.set_axis_off()
    axes.text(0.5, 0.5, text, ha="center", va="center", fontsize=9, color=GREY, transform=axes.transAxes)


def sentence(text: str) -> Figure:
    """In place of a figure that has nothing to show."""
    figure = Figure(figsize=(WIDTH, 1.6))
    say(figure.add_axes((0, 0, 1, 1)), text)
    return figure


def _missing_letters(figure: Figure) -> str | None:
    """Call after drawing, which fills in the ticks' labels. Figures with the same names share one warning."""
    drawable = get_font(findfont(FontProperties(family=[WHOLE]))).get_charmap()
    shown = " ".join(text.get_text().replace("\n", "") for text in figure.findobj(Text) if text.get_visible())
    runs = groupby(shown, lambda letter: ord(letter) in drawable)
    if not (missing := sorted({"".join(letters) for drawn, letters in runs if not drawn})):
        return None
    return (
        f"The figures' font lacks letters of some names ({examples(missing)}), and draws them as boxes. The tables "
        "spell them in full. To have them drawn, rename them in Latin, Greek or Cyrillic letters."
    )


@styled
def save(figure: Figure, png: str, synthetic: bool) -> None:
    """As PNG, and as PDF beside it."""
    if synthetic:
        figure.text(0.995, 0.004, "SYNTHETIC DATA", ha="right", va="bottom", color=VERMILION, size=8)
    with warnings.catch_warnings(record=True) as caught:
        warnings.filterwarnings("always", "Glyph")
        with replacing(Path(png).with_suffix(".pdf")) as partial:
            figure.savefig(partial, dpi=_DPI, metadata={"CreationDate": None})
        with replacing(png) as partial:
            figure.savefig(partial, dpi=_DPI, pil_kwargs={"compress_level": 3})
    if caught and (warning := _missing_letters(figure)):
        warn(warning)
