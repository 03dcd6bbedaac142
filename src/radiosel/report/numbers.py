"""Numbers as a reader would write them."""

import math
from collections.abc import Sequence

from radiosel.outcomes.protocol import Description

MEASURES = {"concordance": "concordance", "auc": "AUC", "correlation": "correlation with the outcome"}
CHANCE = {"concordance": 0.5, "auc": 0.5, "correlation": 0.0}


def number(value: float) -> str:
    """Three significant digits, without an exponent for large values."""
    if math.isnan(value):
        return "–"
    return (f"{value:,.0f}" if abs(value) >= 100 or isinstance(value, int) else f"{value:#.3g}").replace("-", "−")


def effect(value: float, told: Description) -> str:
    """A log ratio is shown as the ratio."""
    if not told.ratio or math.isnan(value):
        return number(value)
    if 1e-4 < abs(value) < 0.005:  # an interval that just excludes 1 must not seem to reach it
        return f"{math.exp(value):.{3 if abs(value) > 0.0006 else 4}f}"
    return f"{math.exp(value):.2f}" if -2.3 < value < 4.6 else number(math.exp(min(value, 700)))


def chance(p: float) -> str:
    """Never rounded across 0.05."""
    if math.isnan(p):
        return "–"
    if p < 0.0001:
        return "< 0.0001"
    return "0.049" if 0.049 < p < 0.05 else f"{p:.2g}" if p < 0.1 else f"{p:.2f}"


def stated(symbol: str, p: float) -> str:
    return f"{symbol} {chance(p)}" if p < 0.0001 else f"{symbol} = {chance(p)}"


def spaced(column: str) -> str:
    """A clinical column's name, as words."""
    return column.replace("_", " ")


def listed(words: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def decimals(value: float) -> str:
    """A concordance, a correlation or a slope. A small one keeps a digit that shows its sign."""
    if math.isnan(value):
        return "–"
    return (f"{value:.1g}" if 1e-4 < abs(value) < 0.005 else f"{round(value, 2) + 0:.2f}").replace("-", "−")


def capitalized(text: str) -> str:
    return text[:1].upper() + text[1:]


def estimated(
    value: float, lower: float, upper: float, told: Description, *, simultaneous: bool = False, test: str = ""
) -> str:
    """It follows "has" or "with". ``test`` is a p-value as it is stated."""
    interval = f"{'simultaneous ' * simultaneous}95% CI {effect(lower, told)} to {effect(upper, told)}"
    size = f"{'an' if told.size[0] in 'aeiou' else 'a'} {told.size} of {effect(value, told)}"
    return f"{size} per SD ({'; '.join(filter(None, [interval, test]))})"
