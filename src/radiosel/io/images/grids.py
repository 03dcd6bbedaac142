"""Voxel grids: whether two images share one, and how to bring an image onto another's."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from radiosel.arrays import Array
from radiosel.messages import InputError

MOST_VOXELS = 2**28
MOST_IMAGE_BYTES = 2**30


@dataclass(frozen=True)
class Grid:
    shape: tuple[int, ...]
    affine: Array  # voxel index -> millimetres, in the RAS convention

    @property
    def spacing(self) -> Array:
        return np.linalg.norm(self.affine[:3, :3], axis=0)

    def corners(self) -> Array:
        indices = np.array(list(product(*((0, size - 1) for size in self.shape), (1,))))
        return indices @ self.affine[:3].T

    def box(self, start: Array, stop: Array) -> "Grid":
        """The part from one voxel index up to another."""
        affine = self.affine.copy()
        affine[:3, 3] += affine[:3, :3] @ start
        return Grid(tuple((stop - start).tolist()), affine)

    def displacement(self, other: "Grid") -> float:
        """How far apart, in millimetres, the two grids put the same corner."""
        return float(np.linalg.norm(self.corners() - other.corners(), axis=1).max())

    def __str__(self) -> str:
        axes = "".join(("RAS", "LPI")[int(v[abs(v).argmax()] < 0)][abs(v).argmax()] for v in self.affine[:3, :3].T)
        spacing, origin = (", ".join(f"{x + 0:.5g}" for x in part) for part in (self.spacing, self.affine[:3, 3]))
        return f"{' x '.join(map(str, self.shape))} voxels of ({spacing}) mm, axes {axes}, origin ({origin})"


def volume_shape(shape: tuple[int, ...], item_size: int) -> tuple[int, ...]:
    """The shape as three axes, if it is a single volume within the limits."""
    voxels = float(np.prod(shape, dtype=float))
    if not shape or min(shape) < 1:
        raise InputError(
            f"the image has the shape {shape}, which contains no voxels. Its header is damaged, so export it again."
        )
    if voxels > MOST_VOXELS or voxels * item_size > MOST_IMAGE_BYTES:
        raise InputError(
            f"the header gives the shape {shape}, which exceeds the limit of {MOST_VOXELS:,} voxels and "
            f"{MOST_IMAGE_BYTES >> 20:,} MB. If the header is correct, crop or downsample the image."
        )
    if any(size > 1 for size in shape[3:]):
        raise InputError(
            f"the image has the shape {shape}, so it contains more than one volume. Save each volume as its own file. "
            "A 4-D image from the Medical Segmentation Decathlon can be read if it stays in the folder imagesTr, next "
            "to the dataset.json that names its volumes."
        )
    return (*shape, 1, 1)[:3]


@dataclass(frozen=True)
class Reorientation:
    axes: tuple[int, ...]
    flips: tuple[int, ...]

    @classmethod
    def towards(cls, grid: Grid, affine: Array) -> "Reorientation":
        """The permutation and flips that bring the grid's axes closest to those of ``affine``."""
        cosines = np.linalg.solve(affine[:3, :3], grid.affine[:3, :3])
        strength, axes = abs(cosines) / np.linalg.norm(cosines, axis=0), [0, 0, 0]
        for _ in range(3):
            new, old = np.unravel_index(strength.argmax(), (3, 3))
            axes[new] = int(old)
            strength[new, :] = strength[:, old] = -1
        return cls(tuple(axes), tuple(new for new, old in enumerate(axes) if cosines[new, old] < 0))

    @property
    def needed(self) -> bool:
        return self.axes != (0, 1, 2) or bool(self.flips)

    def of_voxels(self, voxels: Array) -> Array:
        return np.flip(voxels.transpose(self.axes), self.flips)

    def of_grid(self, grid: Grid) -> Grid:
        shape, affine = tuple(grid.shape[axis] for axis in self.axes), grid.affine[:, [*self.axes, 3]]
        for axis in self.flips:
            affine[:, 3] += affine[:, axis] * (shape[axis] - 1)
            affine[:, axis] *= -1
        return Grid(shape, affine)


def lossless_match(grid: Grid, reference: Grid, tolerance_mm: float) -> Reorientation | None:
    turn = Reorientation.towards(grid, reference.affine)
    turned = turn.of_grid(grid)
    within = min(tolerance_mm, reference.spacing.min() / 2)
    return turn if turned.shape == reference.shape and turned.displacement(reference) <= within else None


def is_crop(grid: Grid, reference: Grid) -> bool:
    """Whether the grid is a box of the reference's own voxels, and not just a shifted copy of it."""
    turned = Reorientation.towards(grid, reference.affine).of_grid(grid)
    steps = np.linalg.solve(reference.affine, turned.affine)[:3]
    whole = np.column_stack([np.eye(3), np.round(steps[:, 3])])
    return turned.shape != reference.shape and bool((abs(steps - whole) @ [*turned.shape, 1]).max() < 0.05)


def share_outside(places: Array, grid: Grid, reference: Grid) -> float:
    """Of some of the grid's voxels, counted in Fortran order."""
    indices = np.array(np.unravel_index(places[:: 1 + len(places) // 10**6], grid.shape, order="F"))
    steps = np.linalg.solve(reference.affine, grid.affine)[:3]
    moved = indices.T @ steps[:, :3].T + steps[:, 3]
    return float(((moved < -0.5) | (moved >= np.array(reference.shape) - 0.5)).any(axis=1).mean()) if len(places) else 0


def resample_labels(labels: Array, grid: Grid, reference: Grid) -> Array:
    """Nearest neighbour; zero outside the mask's own grid."""
    from scipy.ndimage import affine_transform

    to_source = np.linalg.solve(grid.affine, reference.affine)
    return affine_transform(labels, to_source, output_shape=reference.shape, order=0, mode="grid-constant")


def resample_places(places: Array, grid: Grid, reference: Grid) -> Array:
    """A region's voxels on the reference's grid, by nearest neighbour. Both are counted in Fortran order."""
    if not len(places):
        return places
    indices = np.array(np.unravel_index(places, grid.shape, order="F"))
    box = grid.box(first := indices.min(axis=1) - 1, indices.max(axis=1) + 2)
    inside = np.zeros(box.shape, np.uint8)
    inside[tuple(indices - first[:, None])] = 1
    corners = np.linalg.solve(reference.affine[:3, :3], (box.corners() - reference.affine[:3, 3]).T)
    start = np.clip(np.floor(corners.min(axis=1)).astype(int), 0, np.array(reference.shape) - 1)
    stop = np.clip(np.ceil(corners.max(axis=1)).astype(int) + 1, start + 1, reference.shape)
    found = np.array(np.nonzero(resample_labels(inside, box, reference.box(start, stop)))) + start[:, None]
    return np.sort(np.ravel_multi_index(tuple(found), reference.shape, order="F"))


def resample_image(volume: Array, grid: Grid, reference: Grid) -> Array:
    """Linear, in Fortran order; NaN outside the image's own grid."""
    from scipy.ndimage import affine_transform

    # With the axes reversed, scipy walks both arrays in the order of their memory.
    to_source, shape = np.linalg.solve(grid.affine, reference.affine)[[2, 1, 0, 3]][:, [2, 1, 0, 3]], reference.shape
    # The outermost slices reach half a voxel beyond their centres, which matters where they are thick.
    moved = affine_transform(volume.T, to_source, 0, shape[::-1], np.float32, order=1, mode="nearest")
    covered = resample_labels(np.ones(grid.shape, np.uint8), grid, reference)
    return np.where(covered.T, moved, np.float32("nan")).T
