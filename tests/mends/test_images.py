"""Advice on images, masks and the sample sheet. The first subject's job runs too, for what only it can see."""

import gzip
import json
import re
import shutil
import struct
from pathlib import Path

import nibabel
import numpy as np
import pytest
import SimpleITK as sitk

from radiosel.pipeline.subject import measure_subject
from radiosel.simulation.cohort import make_head
from radiosel.study.sample_sheet import read_sample_sheet
from tests.inputs.test_images import converted, moved
from tests.inputs.test_masks import slicer
from tests.mends.bench import Gives, case, edited, run_line, try_mends
from tests.support.studies import AFFINE, save_image

HEADS = {name: make_head(np.zeros(3), np.random.default_rng(k)) for k, name in enumerate("abcd")}
T1, T2, MASK = (HEADS["a"][role] for role in ("T1", "T2", "mask"))
S, M = "samples.tsv", "a_mask.nii"
SHEET = [
    ["subject", "T1", "T2", "mask"],
    *([name, *(f"{name}_{r}.nii" for r in ("T1", "T2", "mask"))] for name in HEADS),
]
SEQUENCES = [{"name": "T1", "peak": "last"}, {"name": "T2", "peak": "largest"}]
SOUND = {S: SHEET, "cohort": "all", "imaging": {"samples": S, "sequences": SEQUENCES}}
SOUND |= {f"{name}_{role}.nii": head[role] for name, head in HEADS.items() for role in ("T1", "T2", "mask")}
WHOLE = nibabel.Nifti1Image(T1, AFFINE).to_bytes()
WITHOUT_A = {S: [SHEET[0], *SHEET[2:]]}
NO_A = Gives(WITHOUT_A, WITHOUT_A)
BRAIN = (T1 > 0).astype(np.uint8)
WITH_BRAIN = {"brain.nii": BRAIN, S: [[*SHEET[0], "brain_mask"], [*SHEET[1], "brain.nii"], *SHEET[2:]]}
UID = b"1.2.826.0.1.3680043.2.1125.1"  # of the series that `converted` writes


def named(role, name, content=None):
    """The first subject's file under another name."""
    return {S: edited(SHEET, 1, SHEET[0].index(role), name)} | ({} if content is None else {name: content})


def placed(volume, affine):
    return lambda path: save_image(path, volume, affine)


def by_line(role, study=SOUND):
    return lambda message: {S: edited(study[S], 1, SHEET[0].index(role), run_line(message))}


def patched(offset, form, *values):
    content = bytearray(WHOLE)
    struct.pack_into(form, content, offset, *values)
    return bytes(content)


def series(*sources, lose=None):
    def write(path):
        path.mkdir(exist_ok=True)
        for old in path.iterdir():
            old.unlink()
        for number, source in enumerate(sources):
            (scratch := Path(f"scratch{number}")).mkdir()
            for file in sorted(converted(Path(source), scratch, "dicom").iterdir()):
                own = file.read_bytes().replace(UID, UID[:-1] + str(number).encode())
                (path / f"{number}_{file.name}").write_bytes(own)
            shutil.rmtree(scratch)
        lose and sorted(path.iterdir())[lose].unlink()

    return write


def regions(**labels):
    return {"imaging__regions": [{"name": name, "labels": own} for name, own in labels.items()]}


def first_job(config):
    scans = next(
        each
        for each in read_sample_sheet(Path(S), [own["name"] for own in config["imaging"]["sequences"]])
        if each.has_imaging
    )
    measure_subject(scans.subject, config["imaging"], scans.files)


DICOM = named("T1", "a.dicom", series("a_T1.nii"))
FILES = [
    case("it is relative to the sheet", named("T1", "scans/a_T1.nii")),
    case("is not a NIfTI image", {"a_T1.nii": "text" * 200}),
    case("is not an MGH image", named("T1", "a.mgz", "text")),
    case("its header promises", {"a_T1.nii": WHOLE[:9000]}),
    case("has a damaged header", {"a_T1.nii": patched(70, "<h", 77)}),
    case("which holds no voxel", {"a_T1.nii": patched(42, "<h", 0)}),
    case("no size or position", {"a_T1.nii": patched(280, "<12f", *[0] * 12)}),
    case("as a grey-scale image", {"a_T1.nii": T1.astype(np.complex64)}),
    case("Give a whole NIfTI", named("T1", "a.nrrd", "NRRD0004\n"), DICOM),
    case("is more than one volume", {"a_T1.nii": np.stack([T1, T2], -1)}),
    case(
        "values a voxel",
        named("T1", "a.nrrd", lambda path: sitk.WriteImage(sitk.Compose([sitk.ReadImage("a_T1.nii")] * 2), path)),
    ),
    case("DICOM series. Give", named("T1", "a.dicom", series("a_T1.nii", "a_T2.nii")), DICOM),
    case("unevenly spaced", named("T1", "a.dicom", series("a_T1.nii", lose=9)), DICOM),
]
SHIFTED = AFFINE + np.outer([0, 0, 88, 0], [0, 0, 0, 1])
THICK = {"a_T2.nii": placed(T2[:, :, ::2], AFFINE * [1, 1, 2, 1])}
FINE = placed(T2.repeat(2, axis=2), AFFINE * [1, 1, 0.5, 1] - np.outer([0, 0, 1, 0], [0, 0, 0, 1]))
MGZ = named("T1", "a.mgz", lambda path: nibabel.save(nibabel.MGHImage(T1, AFFINE), path))


def bare(volume):
    return lambda path: sitk.WriteImage(sitk.GetImageFromArray(volume.T), path)


GRIDS = [
    case("give it that header", {M: placed(MASK, None)}, by_line("mask")),
    case("give it that header", {M: bare(MASK.T)}, by_line("mask")),
    case("give it that header", named("mask", "m.nrrd", bare(MASK)), by_line("mask")),
    case("give it that header", DICOM | {M: bare(MASK[:, :, ::-1])}, by_line("mask", DICOM)),
    case("with its position in space", {M: bare(MASK.swapaxes(0, 1))}),
    case("that it is this subject's", {M: placed(MASK, SHIFTED)}, by_line("mask")),
    case("on another grid", {"a_T2.nii": FINE}, by_line("T2")),
    case("on another grid", MGZ | {"a_T2.nii": FINE}, by_line("T2", MGZ)),
    case("on another grid", DICOM | THICK, Gives(by_line("T2", DICOM))),
    case(
        "If that is only rounding",
        {M: placed(MASK, moved(0.3))},
        lambda message: {"imaging__tolerance_mm": float(message.split()[-1][:-1])},
    ),
    case(
        "aligned in space, set imaging.resample_mask", {M: placed(MASK, moved(0.7))}, {"imaging__resample_mask": True}
    ),
    case(
        "that the image covers the tumour",
        {M: placed(MASK, SHIFTED), "imaging__resample_mask": True},
        Gives(named("mask", ""), WITHOUT_A),
    ),
]
PARTS = {"necrosis": MASK == 1, "edema": MASK == 2, "enhancing": MASK == 4}
BRATS_2024 = {f"{name}_mask.nii": np.array([0, 1, 2, 0, 3], np.uint8)[head["mask"]] for name, head in HEADS.items()}
for labels in BRATS_2024.values():
    labels[19:21, 5:8, 17:19] = 4
SWAPPED = {f"{name}_mask.nii": np.array([0, 2, 1, 0, 4], np.uint8)[head["mask"]] for name, head in HEADS.items()}
CLASSES = {M: np.where((MASK == 0) & (T1 > 0), np.uint8(7), MASK)}
FILED = {
    f"{name}_{label}.nii": (head["mask"] == label).astype(np.uint8)
    for name, head in HEADS.items()
    for label in (1, 2, 4)
}
BY_REGION = [
    ["subject", "T1", "T2", "mask_NC", "mask_ED", "mask_ET"],
    *([*row[:3], *(f"{row[0]}_{n}.nii" for n in (1, 2, 4))] for row in SHEET[1:]),
]


def segmented(**by_subject):
    sheet = [[*row[:3], f"{row[0]}.seg.nrrd"] if row[0] in by_subject else row for row in SHEET]
    return {S: sheet} | {
        f"{name}.seg.nrrd": lambda path, own=own: slicer(path, [own]) for name, own in by_subject.items()
    }


def multiplied(message):
    factor = int(re.search(r"divided by (\d+)", message)[1])
    return {M: (nibabel.load(M).get_fdata() * factor).round().astype(np.uint8)}


REORDERED = {"rim": MASK == 4, "edema": MASK == 2, "necrosis": MASK == 1}
B_MASK = HEADS["b"]["mask"]
DEAD_FIRST, RIM_FIRST = {"dead": MASK == 1, "rim": MASK == 4}, {"rim": B_MASK == 4, "dead": B_MASK == 1}
TWO_LABELS = regions(A=[1], B=[2]) | {"imaging__ignore_labels": [4]}
LABELS = [
    case("Threshold it", {M: MASK * np.float32(0.9)}),
    case("Multiply them back", {M: MASK / np.float32(255)}, multiplied),
    case("Multiply them back", {M: MASK * (MASK > 1) / np.float32(255)}, Gives(multiplied, {M: MASK * (MASK > 1)})),
    case("different values. Is an image", {M: T1}),
    case(" Is an image given as the mask?", {M: (T1 // 8).astype(np.uint8)}),
    case(
        "Add each to a region's labels",
        {M: np.where(MASK == 4, np.uint8(3), MASK)},
        regions(NC=[1], ED=[2], ET=[3, 4]),
        Gives({"imaging__ignore_labels": [3]}, {M: MASK * (MASK < 4)}),
    ),
    case(
        "resection cavity: move it",
        BRATS_2024 | regions(NC=[1], ED=[2], ET=[3, 4]),
        Gives(regions(NC=[1], ED=[2], ET=[3]) | {"imaging__ignore_labels": [4]}, {}),
    ),
    case(
        "nothing but the necrotic core",
        {M: np.sign(MASK)},
        Gives(regions(tumour=[1, 2, 4]), regions(tumour=[1, 2, 4])),
    ),
    case("may be swapped", SWAPPED, regions(NC=[2], ED=[1], ET=[4])),
    case(
        "Give the tumour's mask",
        CLASSES | regions(NC=[1], ED=[2, 7], ET=[4]),
        regions(NC=[1], ED=[2], ET=[4]) | {"imaging__ignore_labels": [7]},
    ),
    case(
        "lies on the background",
        {"a_T2.nii": T2 * (np.arange(36) < 17).astype(T2.dtype)},
        Gives(named("T2", ""), named("T2", "")),
    ),
    case(
        "Add a region of that name",
        segmented(a=REORDERED),
        Gives(regions(NC=[1], ED=[2], ET=[4], rim=[9]), despite="by name|T1_rim"),
        Gives(segmented(a={"necrosis": MASK == 1, "edema": MASK == 2}), {M: MASK * (MASK < 4)}),
    ),
    case(
        "the segments' names",
        segmented(a=DEAD_FIRST, b=RIM_FIRST) | TWO_LABELS,
        Gives(regions(dead=[1], rim=[2]), despite="regions by name"),
    ),
    case(
        "give each a region of its name",
        segmented(a={"dead": MASK == 1}, b={"cyst": B_MASK == 1}) | TWO_LABELS,
        Gives(regions(dead=[1], cyst=[2]), despite="regions by name"),
    ),
    case("is given as the region", FILED | {S: edited(BY_REGION, 1, 3, M)}, {S: BY_REGION}, {S: SHEET}),
    case("not one column each", FILED | {S: edited(SHEET, 0, 3, "labels")}, {S: SHEET}, {S: BY_REGION}),
]


def outlines(sop_class):
    return named("mask", "m.dcm", bytes(128) + f"DICM\2\0\2\0UI\x1c\0001.2.840.10008.5.1.4.1.1.{sop_class}".encode())


def cropped(label):
    return lambda path: sitk.WriteImage((sitk.ReadImage(M) == label)[:, :, 6:30] * label, path)


# With files as the converters write them. test_converters.py runs the converters themselves.
OUTLINES = [
    case(
        "a DICOM SEG",
        outlines("66.4"),
        FILED | {S: BY_REGION, "imaging__resample_mask": True} | {f"a_{n}.nii": cropped(n) for n in (1, 2, 4)},
    ),
    case("a DICOM RTSTRUCT", outlines("481.3"), FILED | {S: BY_REGION}),
]
NOISE = np.random.default_rng(0).rayleigh(20, T1.shape)
RAMP = BRAIN * 1.0
RAMP[T1 > 0] = 1500 - 500 * np.linspace(0.3, 1, BRAIN.sum()) ** 0.5  # ever fewer voxels, the brighter
TISSUES = [
    case("Give a brain mask (", {"a_T1.nii": np.where(T1 > 0, T1, NOISE)}, Gives(WITH_BRAIN)),
    case("Give a brain mask (", {"a_T1.nii": (T1 - T1[T1 > 0].mean()) * BRAIN}, Gives(WITH_BRAIN)),
    case(
        "leaves the background out",
        WITH_BRAIN | {"a_T2.nii": np.where(T1 > 0, T2, NOISE / 9), "brain.nii": 1 + 0 * BRAIN},
        Gives(WITH_BRAIN),
    ),
    case("Is this a mask given as an image?", {"a_T1.nii": BRAIN + MASK}),
    case("marks the brain and not", WITH_BRAIN | {"brain.nii": 1 - BRAIN}, Gives(WITH_BRAIN, WITH_BRAIN)),
    case("covers the whole brain", WITH_BRAIN | {"brain.nii": MASK}, Gives(WITH_BRAIN, WITH_BRAIN)),
    case("no finite voxel", {"a_T2.nii": 0 * T2}),
    case(
        "no white matter to find",
        {"a_T2.nii": RAMP},
        Gives({"imaging__normalization": "none"}, despite="not aligned"),
    ),
]
ALIASED = [[*SHEET[0], "genomic_id"], *([*row, f"G{row[0]}"] for row in SHEET[1:])]
CLINICAL = {
    "clinical.tsv": [["subject", "age"], *([f"G{name}", 50] for name in HEADS)],
    "clinical": {"table": "clinical.tsv"},
}
BARCODED = [SHEET[0], *([f"TCGA-AB-000{row[0]}", *row[1:]] for row in SHEET[1:])]
ALIQUOTS = [f"{row[0]}-01A" for row in BARCODED[1:]]
SCORES = {
    "scores.tsv": [["subject", "SET"], *([name, k / 3] for k, name in enumerate([*ALIQUOTS, "TCGA-AB-000a-01B"]))],
    "genomics": {"scores": "scores.tsv"},
}
VISITS = edited(edited(SHEET, 1, 0, "sub-1_ses-1"), 2, 0, "sub-1_ses-2")
SHEETS = [
    case("has no subject. Name it", {S: edited(SHEET, 1, 0, "")}, NO_A),
    case("again, with other files", {S: [*SHEET, ["a", *SHEET[2][1:]]]}),
    case("names one file in two columns", named("T2", "a_T1.nii")),
    case("has the same genomic_id", {S: edited(ALIASED, 1, 4, "Gb")}, {S: ALIASED}),
    case("Fill in the paths", {S: [SHEET[0], *([*row[:3], ""] for row in SHEET[1:])]}),
    case("share a mask", named("mask", "b_mask.nii")),
    case("are the same image", {"a_T2.nii": T1}),
    case("Subjects have the same images", named("T1", "b_T1.nii"), NO_A),
    case("Keep the row of the scan", {S: VISITS}, Gives({S: [*VISITS[:2], *VISITS[3:]]})),
    case("shares no subject", CLINICAL | {"cohort": "complete"}, {S: ALIASED}),
    case(
        "could be matched with",
        SCORES | {S: BARCODED},
        Gives({S: [[*row, name] for row, name in zip(BARCODED, ["genomic_id", *ALIQUOTS], strict=True)]}),
    ),
    case("chooses among ready phenotypes", {"imaging__columns": ["a"]}, {"imaging__columns": None}),
    case("calls a sequence subject or mask", {"imaging__sequences": [SEQUENCES[0]] * 2}),
    case("has no peak. Add", {"imaging__sequences": [SEQUENCES[0], {"name": "T2"}]}),
]
MANIFEST = {"modality": {"0": "T1", "1": "T2"}}
STACKED = {
    "imagesTr/a.nii": np.stack([T1, T2], -1),
    "dataset.json": json.dumps(MANIFEST),
    S: [SHEET[0], ["a", "imagesTr/a.nii", "imagesTr/a.nii", M], *SHEET[2:]],
}
RENAMED = {S: edited(STACKED[S], 0, 2, "PD"), "imaging__sequences": [SEQUENCES[0], {"name": "PD", "peak": "largest"}]}
STACKS = [
    case("is more than one volume", named("T1", "a.nii", np.stack([T1, T2], -1)), STACKED),
    case("once each, from 0", STACKED | {"dataset.json": json.dumps({"modality": {"1": "T1", "2": "T2"}})}, STACKED),
    case("is no readable JSON", STACKED | {"dataset.json": "{"}, STACKED),
    case("Keep only its channels", STACKED | {"dataset.json": gzip.compress(b" " * 2**22) * 17}, STACKED),
    case(
        "Name the sequence as one of them",
        STACKED | {"dataset.json": json.dumps(MANIFEST).replace("T2", "PD")},
        RENAMED,
    ),
]


@pytest.mark.parametrize(("fault", "mends"), FILES + GRIDS + LABELS + OUTLINES + TISSUES + SHEETS + STACKS)
def test_the_mend_works(tmp_path, fault, mends):
    try_mends(tmp_path, SOUND, fault, mends, first_job)


@pytest.mark.parametrize(("fault", "mends"), [case("crop or downsample", {"a_T2.nii": np.pad(T2, (0, 9))})])
def test_the_mend_for_the_limit_works(tmp_path, monkeypatch, fault, mends):
    monkeypatch.setattr("radiosel.io.images.grids.MOST_VOXELS", T2.size)
    try_mends(tmp_path, SOUND, fault, mends)
