"""NIfTI files. nibabel reads the header, and libdeflate inflates the voxels several times faster than zlib."""

import gzip
import math
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from radiosel.arrays import Array
from radiosel.io.images.grids import Grid, volume_shape
from radiosel.io.text import GZIP_ERRORS, inflated_size, open_inflated
from radiosel.messages import InputError, located, note, warn

if TYPE_CHECKING:
    from nibabel.nifti1 import Nifti1Header

_PADDING = 2**20  # bytes that a file may hold beyond its voxels
_FOOTER = 2**16  # as FreeSurfer appends its history
_MOST_EXTENSION_BYTES = 2**26


@dataclass(frozen=True)
class Packed:
    """Voxels that follow a header, in Fortran order."""

    path: Path
    grid: Grid
    dtype: np.dtype
    offset: int
    slope: float
    intercept: float
    compressed: bool
    oriented: bool
    volumes: int = 1

    @property
    def size(self) -> int:
        return self.offset + self.volumes * math.prod(self.grid.shape) * self.dtype.itemsize

    def require_whole(self) -> None:
        """Cheap for an intact file: gzip's last four bytes give its inflated size."""
        if self.compressed:
            with self.path.open("rb") as file:
                file.seek(-4, 2)
                if 0 <= int.from_bytes(file.read(), "little") - self.size <= _FOOTER:
                    return
        self._require_size()

    def _require_size(self) -> None:
        found = inflated_size(self.path, self.size + _PADDING)
        if not self.size <= found <= self.size + _PADDING:
            raise InputError(
                f"{self.path}: the file is {'truncated' if found < self.size else 'longer than it should be'}. "
                f"According to its header, it should have {self.size:,} bytes. Copy or export it again."
            )

    def content(self) -> bytes | bytearray:
        import deflate

        if self.compressed and self.path.stat().st_size <= self.size + _PADDING:
            try:
                if len(content := deflate.gzip_decompress(self.path.read_bytes(), self.size + _FOOTER)) >= self.size:
                    return content
            except (deflate.DeflateError, ValueError):
                pass  # several gzip members, or damage that the slow path can name
        self._require_size()
        with open_inflated(self.path) as file:
            return file.read(self.size)

    def volume(self, content: bytes | bytearray, index: int) -> Array:
        stored = np.frombuffer(content, self.dtype, self.volumes * math.prod(self.grid.shape), self.offset)
        stored = stored.reshape((*self.grid.shape, self.volumes), order="F")[..., index]
        stored = stored.astype(self.dtype.newbyteorder("="), copy=False)
        return stored if (self.slope, self.intercept) == (1, 0) else stored * np.float64(self.slope) + self.intercept


def first_bytes(path: Path, count: int) -> tuple[bytes, bool]:
    """Also whether the file is compressed."""
    with open_inflated(path) as file:
        try:
            return file.read(count), isinstance(file, gzip.GzipFile)
        except GZIP_ERRORS as error:
            raise InputError(
                f"{path}: the file is truncated or damaged ({error}). Copy or download it again."
            ) from None


def _header(block: bytes, path: Path) -> "Nifti1Header":
    from nibabel.nifti1 import Nifti1Header  # here, as most jobs import this module and open no image
    from nibabel.nifti2 import Nifti2Header

    if block[344:347] == b"n+1":
        header = Nifti1Header(block[:348], check=False)
    elif block[4:7] == b"n+2" and len(block) == 540:
        header = Nifti2Header(block, check=False)
    else:
        raise InputError(
            f"{path}: the file is not a NIfTI image; it starts with {block[:12]!r}. Copy or export it again."
        )
    header["pixdim"][0] = -1 if header["pixdim"][0] < 0 else 1  # as nifti1.h reads a zero there
    return header


def _compare_forms(header: "Nifti1Header", grid: Grid, path: Path) -> None:
    try:
        qform = header.get_qform()
    except Exception:  # nibabel has many ways to refuse a header
        warn(
            f"{path}: one of the two orientations in its header, the qform, is damaged. The other, the sform, was used."
        )
        return
    if not (gap := grid.displacement(Grid(grid.shape, qform))) < 0.5:
        warn(
            f"{path}: the two orientations in its header, the sform and the qform, place the image {gap:.1f} mm apart. "
            "The sform was used."
        )


def open_nifti(path: Path, volumes: int = 1) -> Packed:
    """The file may hold one volume, or else exactly ``volumes``."""
    block, compressed = first_bytes(path, 540)
    header = _header(block, path)
    try:
        shape, dtype = header.get_data_shape(), header.get_data_dtype()
        affine, (slope, intercept) = header.get_best_affine(), header.get_slope_inter()
        offset = max(header.get_data_offset(), header.single_vox_offset)
    except Exception as error:  # nibabel has many ways to refuse a header
        raise InputError(f"{path}: the file has a damaged header ({error!r}). Export it again.") from None
    if not compressed and path.suffix == ".gz":
        note(f"{path}: the file is not compressed, despite its name.")
    if dtype.kind not in "iuf" or offset > _MOST_EXTENSION_BYTES:
        raise InputError(
            f"{path}: the voxels are stored in a way that cannot be read (type {dtype}, starting at byte {offset}). "
            "Export the file as a grey-scale image."
        )
    shape, volumes = (shape[:3], volumes) if shape[3:] == (volumes,) else (shape, 1)
    with located(path):
        grid = Grid(volume_shape(shape, volumes * dtype.itemsize), affine)
    if header["sform_code"] and header["qform_code"]:
        _compare_forms(header, grid, path)
    oriented = bool(header["sform_code"] or header["qform_code"])
    return Packed(path, grid, dtype, offset, slope or 1.0, intercept or 0.0, compressed, oriented, volumes)
