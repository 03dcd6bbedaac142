"""Whether a brain image has the contrast of the sequence that it is given as."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product

import numpy as np

from radiosel.arrays import Array
from radiosel.imaging.probes import Probe, quantiles

_FEWEST_HEALTHY, _FEWEST_IN_TUMOUR = 500, 20


@dataclass(frozen=True)
class Contrast:
    fluid: float  # the skew of healthy tissue, from -1 to 1: above 0 where fluid is bright, as in T2
    lesion: float  # the lesion's median above healthy tissue's, in interquartile ranges: high in T2 and FLAIR
    enhancement: float  # how far the brightest vessels and tumour stand out, likewise: higher in T1Gd than in T1

    @classmethod
    def of(cls, image: Probe, healthy: Array, lesion: Array, tumour: Array) -> "Contrast | None":
        """From samples of places. None where too few have tissue."""
        normal, affected, whole = (own[np.isfinite(own)] for own in map(image.read, (healthy, lesion, tumour)))
        if len(normal) < _FEWEST_HEALTHY or min(len(affected), len(whole)) < _FEWEST_IN_TUMOUR:
            return None
        darkest, lower, middle, upper, bright, brightest, vessels = quantiles(
            np.sort(normal), 0.01, 0.25, 0.5, 0.75, 0.95, 0.99, 0.995
        )
        if upper == lower:
            return None
        (typical,), (peak,) = quantiles(np.sort(affected), 0.5), quantiles(np.sort(whole), 0.98)
        return cls(
            (brightest + darkest - 2 * middle) / (brightest - darkest),
            (typical - middle) / (upper - lower),
            (vessels - bright + peak - middle) / (upper - lower),
        )


def swapped_pair(contrasts: Mapping[str, Contrast], in_oedema: bool) -> tuple[str, str] | None:
    """Two of T1, T1Gd, T2 and FLAIR that would each fit the other's name.

    Unless the lesion was measured ``in_oedema``, it may be bright in T1Gd because it enhances.
    """
    for dark, bright in product(("T1", "T1Gd"), ("T2", "FLAIR")):
        if (one := contrasts.get(dark)) and (other := contrasts.get(bright)):
            lesion, fluid = one.lesion - other.lesion, one.fluid - other.fluid
            by_lesion = (dark == "T1" or in_oedema) and lesion > 0.75 and other.lesion < 0.25
            by_fluid = bright == "T2" and lesion > 0 and fluid > 0.15 and lesion + 2 * fluid > 1
            if by_lesion or by_fluid:
                return dark, bright
    if (one := contrasts.get("T2")) and (other := contrasts.get("FLAIR")) and other.fluid > one.fluid + 0.1:
        return "T2", "FLAIR"
    if (one := contrasts.get("T1")) and (other := contrasts.get("T1Gd")) and one.enhancement > other.enhancement + 0.75:
        return "T1", "T1Gd"
    return None


def contradicts(contrast: Contrast, sequence: str) -> bool:
    """Whether one image by itself is clearly of the opposite weighting."""
    if sequence == "T1":
        return contrast.lesion > 0.7 and contrast.fluid > 0.12
    return sequence in ("T2", "FLAIR") and contrast.lesion < -0.1 and contrast.fluid < -0.12
