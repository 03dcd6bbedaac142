"""DICOM's two kinds of segmentation. They are refused by name, as ITK would read a SEG's frames as slices."""

from itertools import islice
from pathlib import Path

from radiosel.messages import InputError

_SEG = (
    "a DICOM SEG, which radiosel cannot read directly. Convert it with dcmqi: `segimage2itkimage --inputDICOM FILE "
    "--outputDirectory FOLDER`, where FOLDER already exists. The meta.json that this writes says which file is which "
    "region. The files cover only the slices with tumour, so set imaging.resample_mask: true"
)
_KINDS = {
    b"1.2.840.10008.5.1.4.1.1.66.4": _SEG,
    b"1.2.840.10008.5.1.4.1.1.66.7": _SEG,
    b"1.2.840.10008.5.1.4.1.1.481.3": (
        "a DICOM RTSTRUCT, which has contours instead of voxels. Convert it with `plastimatch convert --input FILE "
        "--fixed IMAGE --xor-contours --output-prefix FOLDER --prefix-format nii.gz` (without --xor-contours, holes in "
        "a region are filled)"
    ),
}


def _dicom_head(path: Path) -> bytes:
    """Empty for any other file."""
    try:
        with path.open("rb") as file:
            head = file.read(1024)
    except OSError:
        return b""  # the reader says what is wrong with it
    return head if head[128:132] == b"DICM" or head[:2] in (b"\2\0", b"\x08\0") else b""


def is_dicom(path: Path) -> bool:
    return bool(_dicom_head(path))


def _kind(path: Path) -> str | None:
    head = _dicom_head(path)
    return next((kind for sop_class, kind in _KINDS.items() if sop_class in head), None)


def refuse_outlines(path: Path) -> None:
    files = list(islice(path.iterdir(), 8)) if path.is_dir() else [path]
    # A structure set that lies among the slices of a series does no harm.
    if (kinds := [kind for file in files if (kind := _kind(file))]) and len(files) - len(kinds) <= 1:
        raise InputError(
            f"{path}: this is {kinds[0]}. The conversion gives one file for each region. List these in the sample "
            "sheet in columns such as mask_ET, instead of the column mask."
        )
