"""FreeSurfer's .mgh and .mgz, which hold their voxels as NIfTI does, after another header."""

from pathlib import Path

from radiosel.io.images.grids import Grid, volume_shape
from radiosel.io.images.nifti import Packed, first_bytes
from radiosel.messages import InputError, located

_HEADER_BYTES = 284


def open_mgh(path: Path) -> Packed:
    from nibabel.freesurfer.mghformat import MGHHeader

    block, compressed = first_bytes(path, _HEADER_BYTES)
    if len(block) < _HEADER_BYTES or block[:4] != b"\0\0\0\1":
        raise InputError(
            f"{path}: the file is not an MGH image; it starts with {block[:12]!r}. Copy or export it again."
        )
    try:
        header = MGHHeader(block[:90], check=False)
        shape, dtype, affine = tuple(map(int, header.get_data_shape())), header.get_data_dtype(), header.get_affine()
    except Exception as error:  # nibabel has many ways to refuse a header
        raise InputError(f"{path}: the file has a damaged header ({error!r}). Export it again.") from None
    with located(path):
        grid = Grid(volume_shape(shape, dtype.itemsize), affine.astype(float))
    return Packed(path, grid, dtype, _HEADER_BYTES, 1.0, 0.0, compressed, oriented=block[28:30] != b"\0\0")
