"""Asks whether a mask can be a tumour in an image, and whether its labels can mean what the config says."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

import numpy as np

from radiosel.arrays import Array
from radiosel.imaging.coverage import Coverage, coverage, spread
from radiosel.imaging.volumes import union
from radiosel.io.images.grids import Grid
from radiosel.io.name_lists import few_names
from radiosel.messages import InputError, counted, examples, warn
from radiosel.study.vocabulary import region_meant

# The largest gliomas take about a quarter of the brain, and white matter alone over a third.
_BRAIN_WARNS, _BRAIN_STOPS = 0.33, 0.75
_BLANK_WARNS, _BLANK_STOPS = 0.05, 0.25
_ORGAN_ML = 500
_WHOLE = ""  # no region has this name


def _review_share(share: float, millilitres: float, of_brain: bool, masked: bool) -> None:
    if share >= _BRAIN_WARNS if of_brain else share >= _BRAIN_STOPS and millilitres > _ORGAN_ML:
        text = (
            f"the mask's regions cover {share:.0%} of the {'brain' if of_brain else 'image'} ({millilitres:,.0f} ml), "
            "as a brain mask or a tissue segmentation would. Provide the tumour mask, or move the labels of normal "
            "tissue to imaging.ignore_labels."
        ) + " The size of the brain was measured from the brain_mask. Check that this covers the whole brain." * masked
        if of_brain and share >= _BRAIN_STOPS:
            raise InputError(text)
        warn(text)


def _review_background(found: Coverage, sizes: Mapping[str, int], sequence: str, of_brain: bool) -> None:
    shares = {name: (found.blank[name] + found.unknown[name]) / size for name, size in sizes.items() if size}
    whole = shares.pop(_WHOLE)
    if parts := [f"{share:.0%} of {name}" for name, share in shares.items() if share >= _BLANK_WARNS]:
        text = (
            f"{whole:.0%} of the tumour ({', '.join(parts)}) lies on the background of {sequence}, where there is "
            "no data. Check that the mask belongs to this image. If the image does not cover the tumour, empty its "
            "cell in the sample sheet."
        )
        # Voxels that are not finite are left out later, whereas the background would be measured as tumour.
        if of_brain and found.blank[_WHOLE] >= _BLANK_STOPS * sizes[_WHOLE]:
            raise InputError(text)
        if of_brain or whole >= _BLANK_STOPS:
            warn(text)


@dataclass(frozen=True)
class Tumour:
    """Outside the brain, an image may be cut to its tumour and zero may be a value, so nothing there stops."""

    regions: Mapping[str, Array]
    grid: Grid
    brain_mask: Array | None
    of_brain: bool
    sized_in: str  # the sequence in which its share of the brain is judged

    @cached_property
    def whole(self) -> Array:
        return union(self.regions)

    @property
    def _parts(self) -> dict[str, Array]:
        return {**self.regions, _WHOLE: self.whole}

    def review(self, volume: Array, sequence: str) -> None:
        whole, found = self._parts[_WHOLE], coverage(volume, self._parts)
        if not len(whole) or not found.tissue:
            return  # each is named elsewhere
        if sequence == self.sized_in:
            tissue = found.tissue
            if self.brain_mask is not None:  # which may leave the tumour out
                inside = self.brain_mask.ravel(order="F") > 0
                tissue = float(np.count_nonzero(inside) + np.count_nonzero(~inside[whole]))
            share = (len(whole) - found.blank[_WHOLE] - found.unknown[_WHOLE]) / tissue
            _review_share(
                min(share, 1),
                len(whole) * abs(np.linalg.det(self.grid.affine)) / 1000,
                self.of_brain,
                self.brain_mask is not None,
            )
        _review_background(found, {name: len(own) for name, own in self._parts.items()}, sequence, self.of_brain)


def core_is_outside(regions: Mapping[str, Array], grid: Grid) -> bool | None:
    """Whether the region called the core surrounds the one called oedema. None unless there are both."""
    spreads = {
        region_meant(n): spread(places, grid.shape, grid.spacing) for n, places in regions.items() if len(places)
    }
    return spreads["NC"] > 1.1 * spreads["ED"] if spreads.keys() >= {"NC", "ED"} else None


def warn_of_swapped(outside: Mapping[str, bool | None]) -> None:
    judged = [subject for subject, own in outside.items() if own is not None]
    if len(odd := [subject for subject in judged if outside[subject]]) > len(judged) / 2:
        warn(
            f"In {len(odd)} of {len(judged)} patients ({examples(odd, 3)}), the necrotic core surrounds the oedema, so "
            "the two labels may be swapped. In nnU-Net and the Medical Segmentation Decathlon, oedema is label 1 and "
            "the core is label 2. Check the labels under imaging.regions."
        )


def is_all_core(regions: Mapping[str, Array]) -> bool:
    """Whether the mask has nothing but the core, though oedema is a region too."""
    sizes = {region_meant(name): len(places) for name, places in regions.items()}
    return "ED" in sizes and 0 < sizes.get("NC", 0) == sum(sizes.values())


def warn_of_undivided(subjects: Sequence[str]) -> None:
    if subjects:
        warn(
            f"The mask contains only the label of the necrotic core in {counted(len(subjects), 'patient')}: "
            f"{few_names(subjects, 'Patients whose mask contains only the necrotic core')}. If such a mask outlines "
            "the whole tumour, provide one that is divided into regions, or make the whole tumour the only region in "
            "imaging.regions."
        )


def require_one_meaning(homes: Mapping[str, Mapping[str, tuple[str, ...]]]) -> None:
    """``homes`` by mask. Segments that no region is named after go by their numbers, which must then agree."""
    first: dict[str, tuple[str, tuple[str, ...]]] = {}
    for path, own in homes.items():
        for name, regions in own.items():
            other, expected = first.setdefault(name, (path, regions))
            if regions != expected:
                raise InputError(
                    f"{path}: the segment {name} would be assigned to {' and '.join(regions) or 'no region'}, but in "
                    f"{other} to {' and '.join(expected) or 'no region'}, because the two files number their segments "
                    "differently. Use the segments' names in imaging.regions, so that they are matched by name."
                )
    for (one, (path, regions)), (two, (other, same)) in combinations(first.items(), 2):
        if regions and regions == same and not any(own.keys() >= {one, two} for own in homes.values()):
            warn(
                f"The region {' and '.join(regions)} corresponds to the segment {one} in {path}, but to {two} in "
                f"{other}. If these are not the same tissue, define a region for each, named after the segment."
            )
