"""NRRD, MetaImage and DICOM series, through SimpleITK."""

from pathlib import Path

import numpy as np
import SimpleITK as sitk

from radiosel.arrays import Array
from radiosel.io.images.grids import Grid, volume_shape
from radiosel.messages import InputError, located

_POSITION = "0020|0032"


def _files(path: Path) -> list[str]:
    if not path.is_dir():
        return [str(path)]
    series = sitk.ImageSeriesReader.GetGDCMSeriesIDs(str(path))
    if len(series) != 1:
        raise InputError(f"holds {len(series)} DICOM series. Give a folder with the slices of exactly one.")
    return list(sitk.ImageSeriesReader.GetGDCMSeriesFileNames(str(path), series[0]))


def _read(path: Path) -> sitk.Image:
    files = _files(path)
    first = sitk.ImageFileReader()
    first.SetFileName(files[0])
    first.ReadImageInformation()
    if first.GetNumberOfComponents() != 1:
        raise InputError(f"has {first.GetNumberOfComponents()} values a voxel. Save each volume as its own file.")
    item_size = sitk.Image([1, 1], first.GetPixelID()).GetSizeOfPixelComponent()
    if len(files) == 1:
        volume_shape(first.GetSize(), item_size)
        return first.Execute()
    volume_shape((*first.GetSize()[:2], len(files)), item_size)
    # Slices may each have their own rescaling, which the first slice's integer type could not hold.
    series = sitk.ImageSeriesReader()
    series.SetFileNames(files)
    series.SetOutputPixelType(sitk.sitkFloat32)
    series.MetaDataDictionaryArrayUpdateOn()
    image = series.Execute()
    positions = [series.GetMetaData(index, _POSITION).split("\\") for index in range(len(files))]
    gaps = np.linalg.norm(np.diff(np.array(positions, dtype=float), axis=0), axis=1)
    if not np.ptp(gaps) < 0.1 * gaps.mean():
        raise InputError("has unevenly spaced slices, so one is probably missing or repeated. Copy the series again.")
    return image


def read_itk(path: Path) -> tuple[Grid, Array]:
    sitk.ProcessObject.SetGlobalWarningDisplay(False)
    with located(path):
        try:
            image = _read(path)
        except RuntimeError as error:
            raise InputError(
                f"cannot be read ({str(error).strip().splitlines()[-1]}). Give a whole NIfTI, NRRD or MHA file, or a "
                "folder with one DICOM series."
            ) from None
        shape = volume_shape(image.GetSize(), image.GetSizeOfPixelComponent())
    dimension = image.GetDimension()
    axes = min(dimension, 3)
    affine = np.eye(4)
    affine[:axes, :axes] = (np.reshape(image.GetDirection(), (dimension, -1)) * image.GetSpacing())[:axes, :axes]
    affine[:axes, 3] = image.GetOrigin()[:axes]
    affine[:2] *= -1  # ITK's axes point left and back, NIfTI's right and forward
    return Grid(shape, affine), sitk.GetArrayFromImage(image).T.reshape(shape, order="F")
