"""The commonest NIfTI headers, read without nibabel, whose import takes a quarter of a subject's job.

Anything that nibabel would repair, refuse or round differently is left to it.
"""

import math
import struct
from dataclasses import dataclass

import numpy as np

from radiosel.arrays import Array

_TYPES = {2: "u1", 4: "<i2", 8: "<i4", 16: "<f4", 64: "<f8", 256: "i1", 512: "<u2", 768: "<u4"}


@dataclass(frozen=True)
class Header:
    shape: tuple[int, ...]
    dtype: np.dtype
    offset: int
    slope: float
    intercept: float
    affine: Array
    second_affine: Array | None  # the qform, where there is an sform too
    oriented: bool


def _qform(quaternion: tuple[float, ...], origin: tuple[float, ...], steps: tuple[float, ...]) -> Array:
    b, c, d = quaternion
    a = math.sqrt(1 - b * b - c * c - d * d)
    turn = np.array([[0, -d, c], [d, 0, -b], [-c, b, 0]])
    affine = np.eye(4)
    affine[:3, :3] = (np.eye(3) + 2 * a * turn + 2 * turn @ turn) * steps
    affine[:3, 3] = origin
    return affine


def plain_header(block: bytes) -> Header | None:
    if block[:4] != struct.pack("<i", 348) or block[344:348] != b"n+1\0":
        return None
    (axes, *sizes), (code,) = struct.unpack_from("<8h", block, 40), struct.unpack_from("<h", block, 70)
    handedness, x, y, z, *_, offset, slope, intercept = struct.unpack_from("<11f", block, 76)
    has_qform, has_sform = struct.unpack_from("<2h", block, 252)
    numbers = struct.unpack_from("<18f", block, 256)
    if slope == 0 or not math.isfinite(slope):
        slope, intercept = 1, 0
    if (
        not (axes == 3 and min(sizes[:3]) > 1 and code in _TYPES and (has_qform or has_sform) and min(x, y, z) > 0)
        or not all(map(math.isfinite, (x, y, z, offset, intercept, *numbers)))
        or (has_qform and sorted(map(abs, numbers[:3])) not in ([0, 0, 0], [0, 0, 1]))
    ):
        return None
    forms = [np.vstack([np.reshape(numbers[6:], (3, 4)), [0, 0, 0, 1]])] if has_sform else []
    forms += [_qform(numbers[:3], numbers[3:6], (x, y, -z if handedness < 0 else z))] if has_qform else []
    second = forms[1] if len(forms) == 2 else None
    return Header(
        tuple(sizes[:3]), np.dtype(_TYPES[code]), max(int(offset), 352), slope, intercept, forms[0], second, True
    )
