"""Runs the outside tools that messages name: pytest -m converters. docs/developing.md lists them."""

import re
import shutil
import subprocess
from importlib.util import find_spec
from pathlib import Path

import pytest
import SimpleITK as sitk

from tests.inputs.small_study import EXPRESSION
from tests.mends import tables, test_images
from tests.mends.bench import case, run_line, try_mends
from tests.mends.test_files import by_r, stored
from tests.mends.test_images import BY_REGION, FILED, S, named
from tests.support import need

pytestmark = pytest.mark.converters
REGIONS = {"ED": 2, "NC": 1, "ET": 4}  # in another order than the config's


def tool(line):
    need(shutil.which(line.split()[0]), line.split()[0])
    subprocess.run(line.split(), check=True, capture_output=True)


def module(name):
    need(find_spec(name), name)
    return __import__(name)


def as_dicom():
    """Both converters take a series' slices in rising order."""
    for name in ("T1", *REGIONS.values()):
        sitk.WriteImage(sitk.DICOMOrient(sitk.ReadImage(f"a_{name}.nii"), "LPS"), f"upright_{name}.nii")
    tool("plastimatch convert --input upright_T1.nii --output-dicom series")


def seg(path):
    as_dicom()
    code = '{"CodeValue": "85756007", "CodingSchemeDesignator": "SCT", "CodeMeaning": "Tissue"}'
    segments = ", ".join(
        f'[{{"labelID": 1, "SegmentLabel": "{name}", "SegmentAlgorithmType": "MANUAL", '
        f'"SegmentedPropertyCategoryCodeSequence": {code}, "SegmentedPropertyTypeCodeSequence": {code}}}]'
        for name in REGIONS
    )
    Path("about.json").write_text(f'{{"SeriesNumber": "2", "InstanceNumber": "1", "segmentAttributes": [{segments}]}}')
    files = ",".join(f"upright_{label}.nii" for label in REGIONS.values())
    tool(
        f"itkimage2segimage --inputImageList {files} --inputDICOMDirectory series --inputMetadata about.json "
        f"--outputDICOM {path}"
    )


def rtstruct(path):
    as_dicom()
    Path("parts").mkdir()
    for name, label in REGIONS.items():
        shutil.copy(f"upright_{label}.nii", f"parts/{name}.nii")
    tool("plastimatch convert --input-prefix parts --referenced-ct series --output-dicom contours")
    next(Path("contours").glob("rtss*")).rename(path)


def with_files(files):
    return {S: [BY_REGION[0], [*BY_REGION[1][:3], *(files[name] for name in ("NC", "ED", "ET"))], *BY_REGION[2:]]}


def by_dcmqi(message):
    Path("out").mkdir()
    tool(re.search("segimage2itkimage[^`]*", message)[0].replace("FILE", "m.dcm").replace("FOLDER", "out"))
    pairs = re.findall(r'"SegmentLabel" : "(\w+)".*?"labelID" : (\d+)', Path("out/meta.json").read_text(), re.S)
    return with_files({name: f"out/{number}.nrrd" for name, number in pairs}) | {"imaging__resample_mask": True}


def by_plastimatch(message):
    line = re.search("plastimatch convert[^`]*", message)[0]
    tool(line.replace("FILE", "m.dcm").replace("FOLDER", "out").replace("IMAGE", "a_T1.nii"))
    return with_files({name: f"out/{name}.nii.gz" for name in REGIONS})


@pytest.mark.parametrize(
    ("fault", "mends"),
    [
        case("a DICOM SEG", named("mask", "m.dcm", seg), by_dcmqi),
        case("a DICOM RTSTRUCT", named("mask", "m.dcm", rtstruct), by_plastimatch),
    ],
)
def test_a_segmentation_comes_back_voxel_for_voxel(tmp_path, fault, mends):
    try_mends(tmp_path, test_images.SOUND | FILED, fault, mends)


def within(package, maker, getter):
    def mend(message):
        line = message.replace('readRDS("x.rds")', f'{package}::{getter}(readRDS("x.rds"))')
        return {"genomics__expression": run_line(line)}

    def write(path):
        need(shutil.which("Rscript") and not subprocess.call(["Rscript", "-e", f"find.package('{package}')"]), package)
        by_r(f"saveRDS({package}::{maker}(x), to)")(path)

    return {"x.rds": write, "genomics__expression": "x.rds"}, mend


def h5ad(path):
    module("anndata").AnnData(EXPRESSION.T).write_h5ad(path)


def spss(path):
    module("pyreadstat").write_sav(tables.CLINICAL.rename_axis("subject").reset_index(), path)


@pytest.mark.parametrize(
    ("fault", "mends"),
    [
        case("to_csv", *stored("genomics__expression", "x.h5ad", h5ad)),
        case("to_csv", *stored("clinical__table", "x.sav", spss)),
        case("its assay()", *within("SummarizedExperiment", "SummarizedExperiment", "assay")),
        case("its exprs()", *within("Biobase", "ExpressionSet", "exprs")),
    ],
)
def test_a_table_comes_back_whole(tmp_path, fault, mends):
    try_mends(tmp_path, tables.SOUND, fault, mends)
