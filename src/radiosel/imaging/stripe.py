"""White-stripe normalization (Shinohara et al. 2014): the mean and spread of normal-appearing white matter."""

from dataclasses import dataclass, field

import numpy as np

from radiosel.arrays import Array
from radiosel.imaging.levels import Tally
from radiosel.imaging.smoother import smooth
from radiosel.messages import InputError, require_choice

_BINS = 500
_FEWEST_BINS = 8
_HALF_WIDTH = 0.05
_DARKEST = 0.15  # white matter is never darker than this share of the tissue's level
_BRIGHT = 4  # voxels this many times the 99th percentile do not set the histogram's range


@dataclass(frozen=True)
class WhiteStripe:
    """Normalize an image as (value - mu) / sigma."""

    mode: float
    mu: float
    sigma: float
    _lower: float = field(repr=False)
    _upper: float = field(repr=False)
    _widened: bool = field(repr=False)  # the stripe held under two grey levels and took in its neighbours


def _grey_step(tally: Tally) -> float:
    """The spacing of the grey levels if they are integers or rescaled integers, else zero."""
    low, high = tally.quantiles(0.1, 0.9)
    gaps = np.diff(tally.values[(tally.values >= low) & (tally.values <= high)])
    if not len(gaps) or len(tally.values) > 2**16:
        return 0.0
    multiples = np.round(gaps / np.median(gaps))
    step = float(gaps.sum() / multiples.sum())
    return step if multiples.min() >= 1 and np.abs(gaps / step - multiples).max() < 0.05 else 0.0


def histogram(tally: Tally) -> tuple[Array, Array]:
    """Midpoints and counts of at most about 500 bins, each holding equally many grey levels.

    Bins that hold unequal numbers of levels make a comb, whose false peaks put the stripe in fluid or tumour.
    """
    low, high = tally.quantiles(0.01, 0.99)
    reach = (_BRIGHT - 1) * (high - low)
    tally = tally.where((tally.values <= high + reach) & (tally.values >= low - reach))
    values = tally.values
    if len(values) < _FEWEST_BINS:
        raise InputError(
            f"The brain holds only {len(values)} grey levels. Is this a mask given as an image? If there is a brain "
            "mask, check that it marks the brain and not the background."
        )
    origin = 0.0 if 0 < values[0] < values[-1] / 2 else values[0]
    if step := _grey_step(tally):
        common = values[tally.counts.argmax()]
        first_level = common - step * np.round((common - origin) / step) + (step if origin == 0 < values[0] else 0)
        start = min(first_level, values[0] + step / 4) - step / 2
        width = step * np.ceil((np.round((values[-1] - first_level) / step) + 1) / _BINS)
    else:
        start, width = origin, (values[-1] - origin) / _BINS
    edges = start + width * np.arange(np.ceil((values[-1] - start) / width) + 1)
    # Spreading each level over the space between its neighbours also flattens combs with uneven teeth.
    gaps = np.diff(values)
    half = np.minimum(gaps, step or width * 4) / 2
    cells = np.column_stack([values - np.append(half[0], half), values + np.append(half, half[-1])])
    cumulative = np.cumsum(tally.counts)
    totals = np.column_stack([cumulative - tally.counts, cumulative])
    counts = np.diff(np.interp(edges, cells.ravel(), totals.ravel()))
    return edges[:-1] + width / 2, counts


def _peak(midpoints: Array, counts: Array, rule: str) -> float:
    if rule == "last":
        tall = counts >= counts.max() / 5
        midpoints, counts = midpoints[tall], counts[tall]
    if len(counts) < _FEWEST_BINS:  # too few to smooth, and so narrow that the tallest will do
        return float(midpoints[counts.argmax()])
    rising = smooth(midpoints, counts)[1] > 0
    peaks = np.flatnonzero(rising[:-1] & ~rising[1:])
    if not len(peaks):
        raise InputError(
            "The histogram has no peak, so there is no white matter to find. For an image that is not of a brain, "
            "set imaging.normalization: none."
        )
    return float(midpoints[peaks[-1] if rule == "last" else peaks[counts[peaks].argmax()]])


def stripe_around(tally: Tally, mode: float) -> WhiteStripe:
    """The voxels strictly between the quantiles five points either side of the mode."""
    values = tally.values
    nearest = min(int(np.searchsorted(values, mode)), len(values) - 1)
    slack = 0.01 * (values[nearest] - values[max(nearest - 1, 0)])  # a mode on a grey level, give or take rounding
    share = tally.counts[values < mode - slack].sum() / tally.size
    lower, upper = tally.quantiles(share - _HALF_WIDTH, share + _HALF_WIDTH)
    inside = (values > lower) & (values < upper)
    widened = bool(inside.sum() < 2)
    if widened:
        inside = (values >= lower) & (values <= upper)
        if inside.sum() < 2:
            inside = abs(np.arange(len(values)) - np.searchsorted(values, lower)) <= 1
    return WhiteStripe(mode, *tally.where(inside).mean_and_sd(), float(lower), float(upper), widened)


def find_stripe(brain: Tally, peak: str) -> WhiteStripe:
    require_choice("peak", peak, ("last", "largest"))
    if not brain.size:
        raise InputError("The image has no finite voxel above its background. Check that the file is the right one.")
    stripe = stripe_around(brain, _peak(*histogram(brain), peak))
    if brain.values[0] >= 0 and stripe.mu < _DARKEST * (level := brain.tissue_level()):
        raise InputError(
            f"The histogram's peak lies at {stripe.mu:.4g}, and the tissue at about {level:.4g}, so the peak is "
            "background and not white matter. Give a brain mask that leaves the background out (the sample sheet's "
            "brain_mask column, or the brain_mask argument)."
        )
    return stripe
