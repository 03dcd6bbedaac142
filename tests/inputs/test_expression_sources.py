import bz2
import lzma
import re
import zipfile

import numpy as np
import pandas as pd
import pytest

from radiosel import InputError, gsva
from radiosel.io.sources import files_of
from tests.inputs.small_study import CLINICAL, EXPRESSION, GENES, SETS, SUBJECTS, study
from tests.support.spellings import rows_of, saved, text

HEADER, *BODY = ROWS = rows_of(EXPRESSION, "gene")
LAYOUTS = {
    "legacy TCGA": [["Hybridization REF", *SUBJECTS], ["gene_id", *["normalized_count"] * 24], *BODY],
    "legacy TCGA with three measures": [
        ["Hybridization REF", *np.repeat(SUBJECTS, 3)],
        ["gene_id", *["raw_count", "scaled_estimate", "transcript_id"] * 24],
        *([row[0], *(cell for value in row[1:] for cell in (value, 1e-6, "uc001.1"))] for row in BODY),
    ],
    "annotations": [HEADER, ["subtype", *["basal", "luminal"] * 12], ["grade", *[2, "G3"] * 12], *BODY],
    "outcome rows": [HEADER, ["OS.time", *range(900, 924)], ["age", *range(40, 64)], *BODY, ["z", *CLINICAL.t]],
    "outcome columns": rows_of(EXPRESSION.T.assign(t=CLINICAL.t, Age=70, **{"Unnamed: 0": range(24)})),
    "subjects second": [["", "Sample", *GENES], *([k, *row] for k, row in enumerate(rows_of(EXPRESSION.T)[1:], 1))],
    "featureCounts": [["Geneid", *(f"/run/7/{name}_Aligned.sortedByCoord.out.bam" for name in SUBJECTS)], *BODY],
    "a folder a sample": [["Geneid", *(f"out/{name}/accepted_hits.bam" for name in SUBJECTS)], *BODY],
    "STAR's summary": [
        ["gene_id", "gene_name", *SUBJECTS],
        ["N_unmapped", "", *range(24)],
        *([f"ENSG{k:011d}.1", *row] for k, row in enumerate(BODY)),
    ],
    "biomaRt's columns": rows_of(EXPRESSION.assign(start_position=10**6, percentage_gene_gc_content=41.5), "gene"),
    "statistics beside the subjects": rows_of(EXPRESSION.assign(baseMean=900.0, padj=0.5, Mean=7.0), "gene"),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts_give_the_clean_matrix(tmp_path, layout):
    assert study(tmp_path, LAYOUTS[layout]).expression.equals(EXPRESSION)


def zipped(path, *names):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in names:
            archive.writestr(name, text(ROWS))


def behind_a_cover(path):
    with pd.ExcelWriter(path, engine="openpyxl") as book:
        pd.DataFrame({"About": ["Patients", "Version"], "": [24, 2]}).to_excel(book, sheet_name="Cover", index=False)
        EXPRESSION.to_excel(book, sheet_name="Values")


GEO = (
    '!Series_title\t"A ""quoted study"\n\n!Sample_title\t"a"\t"b"\n'
    "!series_matrix_table_begin\n{}!series_matrix_table_end\n"
)
FORMATS = {
    "zip": lambda path: zipped(path, "README.txt", "__MACOSX/._a.tsv", "folder/a.tsv"),
    "bz2": lambda path: path.write_bytes(bz2.compress(text(ROWS).encode())),
    "xz": lambda path: path.write_bytes(lzma.compress(text(ROWS).encode())),
    "parquet": EXPRESSION.to_parquet,
    "wide.parquet": EXPRESSION.T.rename_axis("sample").reset_index().to_parquet,
    "geo": lambda path: path.write_text(GEO.format(text([["ID_REF", *SUBJECTS], *BODY]))),
    "wide.geo": lambda path: path.write_text(GEO.format(text(ROWS)), "utf-16"),
    "mac.geo": lambda path: path.write_text(GEO.format(text(ROWS)), newline="\r"),
    "xlsx": behind_a_cover,
}


@pytest.mark.parametrize("kind", FORMATS)
def test_formats_give_the_clean_matrix(tmp_path, kind):
    FORMATS[kind](path := tmp_path / f"table.{kind}")
    assert study(tmp_path, path).expression.equals(EXPRESSION)


@pytest.mark.parametrize(
    ("write", "message"),
    [
        (lambda path: zipped(path, "a.tsv", "b.tsv"), r"zip archive of 2 files \(a.tsv, b.tsv\)"),
        (lambda path: path.write_bytes(b"\x89HDF\r\n\x1a\n\0"), r"h5ad.*to_df\(\)"),
        (lambda path: path.write_text(GEO.format(text([HEADER]))), "no expression values"),
        (lambda path: path.write_text(GEO.format(text(ROWS))[:900]), "ends before its table does"),
        (lambda path: path.write_text(GEO.format(text([*ROWS[:3], ["G", "x", *BODY[0][2:]]]))), "line 8, column"),
        (lambda path: path.write_bytes(EXPRESSION.to_parquet()[:500]), "not a readable Parquet file"),
        (
            lambda path: path.write_text(text([["Name", "TPM", "NumReads"], ["GENE1", 1.5, 3]])),
            "measures of one sample",
        ),
    ],
)
def test_what_cannot_be_read_is_named(tmp_path, write, message):
    write(path := tmp_path / "table")
    with pytest.raises(InputError, match=message):
        study(tmp_path, path)


def download(folder):
    sheet = [["File ID", "File Name", "Case ID", "Sample ID", "Tissue Type", "Tumor Descriptor"]]
    for k, (case, tissue) in enumerate([*((name, "Tumor") for name in SUBJECTS), (SUBJECTS[0], "Normal")]):
        (folder / "files" / f"id{k}").mkdir(parents=True)
        rows = [["gene_id", "gene_name", "gene_type", "unstranded", "tpm_unstranded"], ["N_unmapped", "", "", 9, ""]]
        rows += ([f"ENSG{j}.1", g, "coding", round(50 * x), x] for j, (g, x) in enumerate(EXPRESSION[case].items()))
        (folder / "files" / f"id{k}" / "counts.tsv").write_text("# gene-model: GENCODE v36\n" + text(rows))
        sheet.append([f"id{k}", "counts.tsv", case, f"{case}-{k}", tissue, "Primary"])
    (folder / "gdc_sample_sheet.tsv").write_text(text(sheet))
    return folder / "gdc_sample_sheet.tsv"


def test_a_gdc_download_is_read_by_its_sheet_and_its_files_are_watched(tmp_path):
    sheet = download(folder := tmp_path / "gdc")
    assert study(tmp_path, folder, genomics__scale="counts").expression.equals((50 * EXPRESSION).round())
    assert study(tmp_path, sheet).expression.equals(np.log2(EXPRESSION + 1))
    lost = folder / "files/id3/counts.tsv"
    assert str(lost) in files_of(str(sheet)) and str(lost) in files_of(str(folder))
    with pytest.raises(InputError, match="measures of one sample"):
        study(tmp_path, lost)
    lost.unlink()
    with pytest.raises(InputError, match="do not exist: .*id3.*remove their rows"):
        study(tmp_path, folder)
    sheet.write_text(re.sub("id3\t.*\n", "", sheet.read_text()))
    assert study(tmp_path, folder).cohort.subjects == SUBJECTS[:3] + SUBJECTS[4:]


OUTLIER = (EXPRESSION - 7).mask(EXPRESSION.eq(EXPRESSION.iloc[0, 0]), 87.3)
SCALED = [EXPRESSION, OUTLIER, 2**EXPRESSION, (2**EXPRESSION).round(), 2**EXPRESSION - 30, (2**EXPRESSION - 30).round()]


@pytest.mark.parametrize("values", SCALED)
@pytest.mark.parametrize("scale", ["log", "linear", "counts"])
def test_the_advised_scale_is_taken(values, scale):
    try:
        scores = gsva(values, SETS, scale=scale)
    except InputError as error:
        values = values.clip(lower=0) if "negative values with 0" in str(error) else values
        scores = gsva(values, SETS, scale=(scale := re.search(r"genomics.scale: (\w+)", str(error))[1]))
    assert scores.shape == (24, 4) and (scale == "log") == (values.stack().quantile(0.9) < 50)


@pytest.mark.parametrize("spelling", ["tsv", "xlsx"])
@pytest.mark.parametrize(("values", "scale"), [(EXPRESSION, "log"), ((50 * EXPRESSION).round().astype(int), "counts")])
def test_a_missing_title_never_shifts_the_subjects(tmp_path, spelling, values, scale):
    body = rows_of(values)[1:]
    for rows in (
        [[*SUBJECTS, ""], *body],
        [["gene", *SUBJECTS, ""], *([k, *row] for k, row in enumerate(body))],
        [[*SUBJECTS, ""], *([*row[1:], row[0]] for row in body)],
        [["gene", *SUBJECTS, ""], *([*row, "checked"] for row in body)],
    ):
        found = study(tmp_path, saved(tmp_path / "table", rows, spelling), genomics__scale=scale).expression
        assert found.equals(values.astype(float))
    with pytest.raises(InputError, match="a column has values but no name"):
        study(tmp_path, [["gene", *SUBJECTS, ""], *([*row, sum(row[1:])] for row in body)], genomics__scale=scale)


def test_untitled_remarks_never_shift_the_clinical_columns(tmp_path):
    header, *body = rows_of(CLINICAL)
    for rows in (
        [[*header, ""], *([*row, 7] for row in body)],
        [[*header, ""], *([k, *r] for k, r in enumerate(body))],
    ):
        assert study(tmp_path, clinical=rows).clinical.outcome == CLINICAL.t.to_dict()
