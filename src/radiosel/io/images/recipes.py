"""Lines of Python that fix an image, whatever its format. Each writes a new file."""

import json
from pathlib import Path

from radiosel.io.copies import copy_name
from radiosel.io.images.image import MGH_ENDINGS, NIFTI_ENDINGS, Image


def _loading(name: str, path: Path) -> str:
    quoted = json.dumps(path.as_posix(), ensure_ascii=False)
    if path.name.lower().endswith(NIFTI_ENDINGS + MGH_ENDINGS):
        return f"{name} = nibabel.load({quoted})"
    files = f"sitk.ImageSeriesReader.GetGDCMSeriesFileNames({quoted})" if path.is_dir() else quoted
    copy = json.dumps(copy_name(path, ".nii"))
    return f"import SimpleITK as sitk; sitk.WriteImage(sitk.ReadImage({files}), {copy}); {name} = nibabel.load({copy})"


def _recipe(image: Image, other: Image, fixed: str) -> str:
    if not (image.path.exists() and other.path.exists()):
        return ""  # given as objects
    steps = ["import nibabel.processing", _loading("a", image.path), _loading("b", other.path)]
    copy = copy_name(image.path, "_fixed.nii.gz", other.path)
    return f'In Python, run `{"; ".join(steps)}; nibabel.save({fixed}, "{copy}")` and use {copy} instead.'


def resampling(image: Image, other: Image, order: int) -> str:
    """``order`` is 0 for labels, and 1 for intensities."""
    return _recipe(image, other, f"nibabel.processing.resample_from_to(a, (b.shape[:3], b.affine), order={order})")


def header_copying(image: Image, other: Image) -> str:
    """Empty where the shapes rule it out. SimpleITK's arrays have their axes in reverse."""
    if image.grid.shape == other.grid.shape:
        order, voxels = "the same order as", "a.get_fdata()"
    elif image.grid.shape == other.grid.shape[::-1]:
        order, voxels = "the reverse order of", "a.get_fdata().T"
    else:
        return ""
    recipe = _recipe(image, other, f"nibabel.Nifti1Image({voxels}, b.affine)")
    return f"If its voxels are stored in {order} the other image's, copy that image's header to it. {recipe}".strip()
