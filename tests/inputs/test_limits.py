import bz2
import gzip
import io
import lzma
import re
import resource
import subprocess
import sys
import zipfile

import nibabel
import numpy as np
import pandas as pd
import pyarrow
import pyarrow.feather
import pyarrow.parquet
import pytest

from tests.support.studies import write_study

ZEROS = gzip.compress(bytes(2**24))
ONES = gzip.compress((b"1\t" * 8191 + b"1\n") * 1024, 1)  # 16 MB
GEO_MARKS = b"!series_matrix_table_begin\n!series_matrix_table_end\n"


def header(shape):
    block = nibabel.Nifti1Header()
    block.set_data_shape(shape)
    return block.binaryblock + bytes(4)


def parquet(column):
    content = io.BytesIO()
    table = pyarrow.table(dict.fromkeys(map(str, range(101)), column) if len(column) > 10**5 else {"gene": column})
    pyarrow.parquet.write_table(table, content, store_schema=False)
    return content.getvalue()


def zip_bomb(member="xl/worksheets/sheet1.xml"):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(member, b"0")
        archive.filelist[0].file_size = 2**31 - 2
    return content.getvalue()


def mgh(shape):
    block = nibabel.freesurfer.mghformat.MGHHeader()
    block.set_data_shape(shape)
    return gzip.compress(block.binaryblock.ljust(284, b"\0"))


def feather(column):
    pyarrow.feather.write_feather(pyarrow.table({"gene": column}), content := io.BytesIO())
    return content.getvalue()


def stata(rows):
    """The release 114, with a thousand variables of one byte."""
    pd.DataFrame(np.zeros((1, 1000), np.int8)).add_prefix("v").to_stata(content := io.BytesIO(), write_index=False)
    head = content.getvalue()[:-1000]
    return gzip.compress(head[:6] + rows.to_bytes(4, "little") + head[10:]) + gzip.compress(bytes(10**6)) * (
        rows // 1000
    )


def rds(*numbers):
    return gzip.compress(b"X\n" + np.array([2, 0x40300, 0x20300, *numbers], ">u4").tobytes())


FILES = {
    "terabyte.nii": lambda: header((6500, 6500, 6500)),
    "endless.nii.gz": lambda: gzip.compress(header((40, 48, 36))) + ZEROS * 1000,
    "terabyte.nrrd": lambda: (
        b"NRRD0004\ntype: float\ndimension: 3\nsizes: 6500 6500 6500\nendian: little\nencoding: raw\n\n"
    ),
    "terabyte.mgz": lambda: mgh((6500, 6500, 6500)),
    "endless.mgz": lambda: mgh((40, 48, 36)) + ZEROS * 1000,
    "terabyte.mha": lambda: b"NDims = 3\nDimSize = 6500 6500 6500\nElementType = MET_FLOAT\nElementDataFile = LOCAL\n",
    "channels_mask.nii": lambda: header((400, 480, 360, 3000)),
    "layers_mask.seg.nrrd": lambda: (
        b"NRRD0004\ntype: uint8\ndimension: 4\nsizes: 900000 40 48 36\nkinds: list domain domain domain\n"
        b"encoding: raw\n\n"
    ),
    "endless.tsv.gz": lambda: ZEROS * 1000,
    "wide.tsv": lambda: b"1\t" * 600_000 + b"\n",
    "long.tsv.gz": lambda: gzip.compress((b"1\t" * 999 + b"1\n") * 1000) * 110,
    "bomb.xlsx": zip_bomb,
    "many.gmt": lambda: b"".join(b"S\t%b\n" % b"\t".join(b"%d.%d" % (k, j) for j in range(999)) for k in range(1600)),
    "many.map": lambda: b"probe\tgene\n" * 1_600_000,
    "endless.bz2": lambda: bz2.compress(bytes(2**24)) * 1000,
    "long.geo.gz": lambda: gzip.compress(b"!series_matrix_table_begin\n") + ONES * 60,
    "large.json.gz": lambda: gzip.compress(b'{"a": [') + gzip.compress(b'"b",' * 2**22) * 60,
    "gdc/star.tsv": lambda: (
        gzip.compress(b"gene_id\tgene_name\ttpm_unstranded" + b"\tmore" * 6 + b"\n")
        + gzip.compress((b"ENSG1\tG1" + b"\t1.25" * 7 + b"\n") * 1_600_000)
    ),
    "dataset.json": lambda: gzip.compress(b"[" + b"[]," * 2**22) * 80,
    "bomb.zip": lambda: zip_bomb("table.tsv"),
    "endless.xz": lambda: lzma.compress(bytes(2**24), preset=0) * 1000,
    "long.parquet": lambda: parquet(pyarrow.nulls(10**6, pyarrow.int8())),
    "wordy.feather": lambda: feather(pyarrow.chunked_array([pyarrow.array(["x" * 2**24])] * 70)),
    "long.dta": lambda: stata(101_000),
    "long.rds": lambda: rds(14, 17 * 2**21) + ZEROS * 17,
    "wordy.rds": lambda: rds(16, 2**20) + gzip.compress(b"\0\4\0\x09\0\0\0\1x" * 2**20),
    "wordy.geo.gz": lambda: gzip.compress(b"!Sample_title\t") + ONES * 2 + gzip.compress(GEO_MARKS),
    "wordy.parquet": lambda: parquet(pyarrow.DictionaryArray.from_arrays(np.zeros(200, np.int8), ["x" * 2**24])),
}
KEYS = {"many.gmt": "gene_sets", "large.json.gz": "gene_sets", "many.map": "gene_map"}


@pytest.mark.parametrize("name", FILES)
@pytest.mark.slow
def test_a_file_past_a_limit_is_refused_within_2_gb(tmp_path, name):
    config = write_study(tmp_path, 6, scans=True)
    (tmp_path / name).parent.mkdir(exist_ok=True)
    (tmp_path / name).write_bytes(FILES[name]())
    sheet = tmp_path / "samples.tsv"
    if name == "dataset.json":
        (tmp_path / "labelsTr").mkdir()
        (tmp_path / "0_mask.nii.gz").rename(tmp_path / "labelsTr/0_mask.nii.gz")
        sheet.write_text(sheet.read_text().replace("0_mask", "labelsTr/0_mask"))
    elif name.startswith("gdc"):
        (tmp_path / "gdc/sheet.tsv").write_text("File ID\tFile Name\tCase ID\tSample ID\nx\tstar.tsv\ta\ta-1\n")
        config["genomics"]["expression"] = "gdc"
    elif name == "wordy.geo.gz":
        config["clinical"]["table"] = name
    elif re.search(r"\.(nii|nrrd|mgz|mha)", name):
        replaced = "0_mask.nii.gz" if "mask" in name else "0_T1.nii.gz"
        sheet.write_text(sheet.read_text().replace(replaced, name))
    else:
        config["genomics"][KEYS.get(name, "expression")] = name
    (tmp_path / "config.yaml").write_text(str(config))
    finished = subprocess.run(
        [sys.executable, "-m", "radiosel", "check"],
        cwd=tmp_path,
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31)),
    )
    assert finished.returncode == 1 and finished.stderr.startswith(f"Error: {name}: ")
    assert re.search("limit|longer than it should be|900000 values per voxel", finished.stderr)
