"""Phenotypes of the tumour's size, to which its densities are blind."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from radiosel.arrays import Array

VOLUMES = "volumes"  # the name of this family of phenotypes
_WHOLE = "tumour"


def union(regions: Mapping[str, Array]) -> Array:
    """The places that lie in any region, in increasing order."""
    places = np.sort(np.concatenate(list(regions.values())), kind="stable")
    return places[np.diff(places, prepend=-1) > 0]


@dataclass(frozen=True)
class Volumes:
    """In millilitres. Regions may overlap, so the whole tumour can be less than their sum."""

    regions: dict[str, float]
    whole: float

    @classmethod
    def of(cls, regions: Mapping[str, Array], affine: Array) -> "Volumes":
        voxel = abs(float(np.linalg.det(affine[:3, :3]))) / 1000
        return cls({name: voxel * len(places) for name, places in regions.items()}, voxel * len(union(regions)))

    def phenotypes(self) -> dict[str, float]:
        """Cube roots, which are lengths in centimetres and far less skewed, and each region's share of the whole."""
        apart = len(self.regions) > 1  # a region may itself be called tumour
        regions = {name + "_region" * (name == _WHOLE and apart): own for name, own in self.regions.items()}
        sizes = {f"size_{name}": float(np.cbrt(own)) for name, own in (regions | {_WHOLE: self.whole}).items()}
        return sizes | {f"share_{name}": own / self.whole for name, own in regions.items()}
