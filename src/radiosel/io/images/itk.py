"""NRRD, MetaImage and DICOM series, through SimpleITK. Opening one reads its header, and not its voxels."""

import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, partial
from pathlib import Path

import numpy as np
import SimpleITK as sitk

from radiosel.arrays import Array
from radiosel.io.images.companions import data_files
from radiosel.io.images.grids import Grid, volume_shape
from radiosel.io.images.image import Image, Mask, Segment
from radiosel.messages import InputError, counted, located

_POSITION = "0020|0032"


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    sitk.ProcessObject.SetGlobalWarningDisplay(False)
    with located(path):
        try:
            yield
        except RuntimeError as error:
            raise InputError(
                f"the image cannot be read ({str(error).strip().splitlines()[-1]}). Provide a complete NIfTI, NRRD, "
                "MHA or MGZ file, or a folder with one DICOM series."
            ) from None


def _files(path: Path) -> list[str]:
    if not path.is_dir():
        return [str(path)]
    series = sitk.ImageSeriesReader.GetGDCMSeriesIDs(str(path))
    if len(series) != 1:
        raise InputError(
            f"the folder contains {len(series)} DICOM series. Provide a folder with the slices of exactly one series."
        )
    return list(sitk.ImageSeriesReader.GetGDCMSeriesFileNames(str(path), series[0]))


def _affine(image: sitk.Image | sitk.ImageFileReader) -> Array:
    dimension = image.GetDimension()
    axes = min(dimension, 3)
    affine = np.eye(4)
    affine[:axes, :axes] = (np.reshape(image.GetDirection(), (dimension, -1)) * image.GetSpacing())[:axes, :axes]
    affine[:axes, 3] = image.GetOrigin()[:axes]
    affine[:2] *= -1  # ITK's axes point left and back, NIfTI's right and forward
    return affine


def _position(file: str) -> Array:
    reader = sitk.ImageFileReader()
    reader.SetFileName(file)
    reader.ReadImageInformation()
    return np.array(reader.GetMetaData(_POSITION).split("\\"), dtype=float)


def _require_one_image_a_position(files: list[str]) -> None:
    positions = len(np.unique(np.round([_position(file) for file in files], 2) + 0, axis=0))
    if len(files) >= 1.5 * positions:
        raise InputError(
            f"the series has {len(files)} images at {counted(positions, 'slice position')}, so it contains several "
            "volumes (echoes, time points, b-values, magnitude and phase, or copies). Split it with a converter such "
            "as dcm2niix, and use the one volume that you need."
        )


def _stack(files: list[str]) -> tuple[sitk.Image, Array]:
    """The slices, and the gaps between them."""
    # Slices may each have their own rescaling, which the first slice's integer type could not hold.
    series = sitk.ImageSeriesReader()
    series.SetFileNames(files)
    series.SetOutputPixelType(sitk.sitkFloat32)
    series.MetaDataDictionaryArrayUpdateOn()
    image = series.Execute()
    positions = [series.GetMetaData(index, _POSITION).split("\\") for index in range(len(files))]
    return image, np.linalg.norm(np.diff(np.array(positions, dtype=float), axis=0), axis=1)


def _whole_series(files: list[str]) -> sitk.Image:
    image, gaps = _stack(files)
    if not np.ptp(gaps) < 0.1 * gaps.mean():
        _require_one_image_a_position(files)
        raise InputError(
            "the series has unevenly spaced slices, so one is probably missing or repeated. Copy the series again."
        )
    return image


def _open_series(path: Path, files: list[str], shape: tuple[int, ...]) -> Image:
    gap, length = (np.linalg.norm(_position(files[index]) - _position(files[0])) for index in (1, -1))
    if not abs(length - gap * (len(files) - 1)) < gap / 2:
        _require_one_image_a_position(files)
        _whole_series(files)
    ends = _stack([files[0], files[-1]])[0]
    ends.SetSpacing((*ends.GetSpacing()[:2], ends.GetSpacing()[2] / (len(files) - 1)))

    def voxels() -> Array:
        with _reading(path):
            return sitk.GetArrayFromImage(_whole_series(files)).T.reshape(shape, order="F")

    return Image(path, Grid(shape, _affine(ends)), voxels)


def _seems_whole(path: Path, size: int) -> bool:
    """Whether the file is long enough for ``size`` bytes of voxels, or ends as a compressed stream of them does."""
    parts = [Path(part) for part in data_files(str(path))]
    if path.suffix.lower() == ".img":
        parts = [path]
    with path.open("rb") as file:
        if packed := re.search(rb"^CompressedDataSize *= *(\d+)", file.read(4096), re.M):
            size = int(packed[1])
    with (parts or [path])[-1].open("rb") as file:
        file.seek(max(file.seek(0, 2) - 4, 0))
        inflated = int.from_bytes(file.read(), "little")
    return inflated == size or sum(part.stat().st_size for part in parts or [path]) >= size


def _segments(header: sitk.ImageFileReader) -> list[Segment]:
    """3D Slicer's. Before version 4.11, each has a layer to itself and no LabelValue."""

    def number(key: str, default: int) -> int:
        text = header.GetMetaData(key).strip() if header.HasMetaDataKey(key) else ""
        return int(text) if text.isdecimal() else default

    places = sorted(int(m[1]) for key in header.GetMetaDataKeys() if (m := re.fullmatch(r"Segment(\d+)_Name", key)))
    layered = header.GetNumberOfComponents() > 1
    return [
        Segment(
            header.GetMetaData(f"Segment{n}_Name").encode(errors="replace").decode(),
            number(f"Segment{n}_Layer", n if layered else 0),
            number(f"Segment{n}_LabelValue", 1 if layered else n + 1),
        )
        for n in places
    ]


def open_itk(path: Path, layered: bool) -> Mask:
    """With ``layered``, a Slicer segmentation may have several layers. Anything else has one."""
    with _reading(path):
        files = _files(path)
        header = sitk.ImageFileReader()
        header.SetFileName(files[0])
        header.ReadImageInformation()
        segments, count = _segments(header), header.GetNumberOfComponents()
        if count != 1 and not (layered and count <= len(segments)):
            raise InputError(f"the image has {count} values per voxel. Save each volume as its own file.")
        item_size = count * sitk.Image([1, 1], header.GetPixelID()).GetSizeOfPixelComponent()
        if len(files) > 1:
            return Mask([_open_series(path, files, volume_shape((*header.GetSize()[:2], len(files)), item_size))], [])
        shape = volume_shape(header.GetSize(), item_size)
        codes = [header.GetMetaData(key) for key in ("qform_code", "sform_code") if header.HasMetaDataKey(key)]

    def read() -> Array:
        with _reading(path):
            return sitk.GetArrayFromImage(header.Execute()).reshape(*shape[::-1], count).T

    whole = cache(read) if count > 1 else read

    def layer(index: int) -> Array:
        return np.asfortranarray(whole()[index])

    if not _seems_whole(Path(files[0]), math.prod(shape) * item_size):
        whole()  # only reading it can tell
    # Another format may carry on the codes of the NIfTI file that it was made from.
    oriented = set(codes) != {"0"} or path.suffix.lower() not in (".hdr", ".img", ".gz")
    grid = Grid(shape, _affine(header))
    return Mask([Image(path, grid, partial(layer, index), oriented) for index in range(count)], segments)
