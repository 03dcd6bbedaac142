"""What every reader of images returns."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from radiosel.arrays import Array
from radiosel.io.images.grids import Grid

NIFTI_ENDINGS, MGH_ENDINGS = (".nii", ".nii.gz"), (".mgz", ".mgh", ".mgh.gz")


@dataclass(frozen=True)
class Image:
    """A checked header; the voxels are read on request."""

    path: Path
    grid: Grid
    voxels: Callable[[], Array]
    oriented: bool = True  # the header says which way the axes point
    quick: bool = False  # the voxels cost so little that `radiosel check` reads them


@dataclass(frozen=True)
class Segment:
    name: str
    layer: int
    value: int


@dataclass(frozen=True)
class Mask:
    layers: list[Image]  # several where segments may overlap
    segments: list[Segment]  # where the labels have names
