"""The figures' typeface. Cutting each PDF's letters out of the whole font would take most of its time."""

import atexit
import shutil
import tempfile
from functools import cache

from fontTools import subset
from matplotlib.font_manager import FontEntry, FontProperties, findfont, fontManager

WHOLE = "DejaVu Sans"
_COMMON = "DejaVu Sans Common"
_LETTERS = [*range(0x20, 0x7F), *map(ord, "−–×≤≥σ")]


@cache
def families() -> list[str]:
    """A small copy with the common letters, and then the whole font for any others."""
    atexit.register(shutil.rmtree, folder := tempfile.mkdtemp(prefix="radiosel-fonts-"), ignore_errors=True)
    options = subset.Options()
    options.drop_tables += ["GSUB", "GPOS", "GDEF", "MATH", "FFTM"]  # without kerning, the dot in P.V stays visible
    for weight in (400, 700):
        font = subset.load_font(findfont(FontProperties(family=[WHOLE], weight=weight)), options)
        subsetter = subset.Subsetter(options)
        subsetter.populate(unicodes=_LETTERS)
        subsetter.subset(font)
        font.save(path := f"{folder}/{weight}.ttf")
        fontManager.ttflist.append(FontEntry(fname=path, name=_COMMON, weight=weight, size="scalable"))
    return [_COMMON, WHOLE]
