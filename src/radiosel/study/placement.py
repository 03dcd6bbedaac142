"""Puts a subject's masks on each sequence. The images stay put, as interpolation would narrow their densities."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from radiosel.arrays import Array
from radiosel.imaging.rigid import Rigid
from radiosel.io.images.grids import Grid, resample_image, resample_labels, resample_places
from radiosel.study.scans import OpenScans

Registrations = Mapping[str, Rigid | None]  # of each sequence but the reference; None where ITK gave up


def register_scans(scans: OpenScans) -> dict[str, Rigid | None]:
    from radiosel.imaging.registration import Pyramid, register

    def pyramid(sequence: str) -> Pyramid | None:
        return Pyramid.of(scans.images[sequence].voxels(), scans.images[sequence].grid.affine)

    others = scans.sequences[1:]
    fixed = pyramid(scans.reference) if others else None
    return {name: register(fixed, moving) if fixed and (moving := pyramid(name)) else None for name in others}


@dataclass(frozen=True)
class Placement:
    """Without ``registrations``, everything lies on one grid, and nothing is moved."""

    scans: OpenScans
    registrations: Registrations

    def _grid(self, sequence: str) -> Grid:
        """Where its voxels lie in the reference's space."""
        grid, rigid = self.scans.images[sequence].grid, self.registrations.get(sequence)
        return Grid(grid.shape, np.linalg.solve(rigid.matrix, grid.affine)) if rigid else grid

    def regions_on(self, sequence: str) -> dict[str, Array]:
        if sequence not in self.registrations:
            return self.scans.regions
        target = self._grid(sequence)
        return {name: resample_places(own, self.scans.grid, target) for name, own in self.scans.regions.items()}

    @cached_property
    def _brain(self) -> Array | None:
        return self.scans.brain_mask()

    def brain_on(self, sequence: str) -> Array | None:
        if self._brain is None or not self.registrations or sequence == self.scans.brain_on:
            return self._brain
        inside = (self._brain > 0).astype(np.uint8)
        return resample_labels(inside, self._grid(self.scans.brain_on), self._grid(sequence))

    def on_reference(self, sequence: str, volume: Array) -> Array:
        """For checks and pictures only."""
        if sequence not in self.registrations:
            return volume
        return resample_image(volume, self._grid(sequence), self.scans.grid)
