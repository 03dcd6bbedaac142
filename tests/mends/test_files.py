"""Advice on a table's format, layout and size."""

import gzip
import io
import shutil
import subprocess
import tarfile
import zipfile
from pathlib import Path

import pandas as pd
import pytest
import scipy.io

from tests.inputs.small_study import EXPRESSION, FEATURES, GMT, SETS
from tests.mends.bench import Gives, case, edited, run_line, try_mends
from tests.mends.tables import CLINICAL, FIRST, ROWS, SOUND, WITHOUT_FIRST
from tests.support import need
from tests.support.spellings import rows_of, text, workbook

E = "expression.tsv"
AS_TEXT_OR_XLSX = {E: ROWS}, {E: workbook(ROWS)}
HEADER, *BODY = ROWS
COUNTS = (300 * EXPRESSION).round().astype(int)
LOST = {"features.tsv": edited(FEATURES, 1, 1, "")}


def zipped(**members):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name, own in members.items():
            archive.writestr(name.replace("_", "."), own)
    return content.getvalue()


def tarred(path):
    Path("inner.tsv").write_text(text(ROWS))
    with tarfile.open(path, "w:gz") as archive:
        archive.add("inner.tsv")
    Path("inner.tsv").unlink()


def unpack(kind):
    def mend(message):
        shutil.unpack_archive(E, "out", kind)
        return {"genomics__expression": "out/inner.tsv"}

    return mend


def sheets(*tables):
    def write(path):
        with pd.ExcelWriter(content := io.BytesIO(), engine="openpyxl") as book:
            for number, table in enumerate(tables):
                table.to_excel(book, sheet_name=f"Sheet{number}")
        path.write_bytes(content.getvalue())

    return write


def by_r(statement, wrapped=False):
    def write(path):
        need(shutil.which("Rscript"), "R")
        reading = (
            f'x <- as.matrix(read.delim("{E}", row.names=1, check.names=FALSE)); '
            'lines <- strsplit(readLines("sets.gmt"), "\\t"); '
            "sets <- setNames(lapply(lines, `[`, -(1:2)), sapply(lines, `[`, 1))"
        )
        subprocess.run(["Rscript", "-"], input=f'{reading}; to <- "{path}"; {statement}'.encode(), check=True)
        path.write_bytes(gzip.compress(path.read_bytes()) if wrapped else path.read_bytes())

    return write


def converting(key):
    def mend(message):
        if "Unpack it as x.rds." in message:
            Path("x.rds").write_bytes(gzip.decompress(Path("x.rds.gz").read_bytes()))
        return {key: run_line(message.replace('readRDS("x.rds")', 'readRDS("x.rds")@x'))}

    return mend


def stored(key, name, write):
    return {name: write, key: name}, converting(key)


WITHIN = 'saveRDS(setClass("Set", representation(x="matrix"))(x=x), to)'
FORMATS = [
    case("Of a SummarizedExperiment", *stored("genomics__expression", "x.rds", by_r(WITHIN))),
    case("Unpack it as", *stored("genomics__expression", "x.rds.gz", by_r(WITHIN, wrapped=True))),
    case("to_csv", *stored("genomics__expression", "x.pkl", EXPRESSION.to_pickle)),
    case("a MATLAB file", {E: lambda path: scipy.io.savemat(path, {"x": EXPRESSION.to_numpy()})}),
    case("a PDF", {E: b"%PDF-1.7\n"}, *AS_TEXT_OR_XLSX),
    case("an old or encrypted Excel", {E: b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"}, *AS_TEXT_OR_XLSX),
    case("an OpenDocument file", {E: zipped(mimetype="", content_xml="")}, *AS_TEXT_OR_XLSX),
    case("a tar archive", {E: tarred}, unpack("gztar")),
    case("is a zip archive of", {E: zipped(inner_tsv=text(ROWS), other_tsv="")}, unpack("zip")),
    case("a web page", {E: "<!DOCTYPE html><p>Log in"}),
    case("XML. Give", {"sets.gmt": '<?xml version="1.0"?><MSIGDB/>'}),
    case("a sparse matrix", {E: "%%MatrixMarket matrix coordinate real general\n"}),
    case("a Git LFS pointer", {E: "version https://git-lfs.example/spec/v1\n"}),
    case("damaged or encrypted", {E: zipped(inner_tsv=text(ROWS))[:900]}),
    case("is cut short or damaged", {E: gzip.compress(text(ROWS).encode())[:900]}),
    case("not a readable Parquet", {E: EXPRESSION.to_parquet()[:900]}, {E: EXPRESSION.to_parquet()}),
    case(
        "has a column of lists", {E: EXPRESSION.assign(names=[["a"]] * 40).to_parquet()}, {E: EXPRESSION.to_parquet()}
    ),
    case("not a readable .xlsx", {E: zipped(**{"xl/a": ""})}, {E: workbook(ROWS)}),
    case("could be the table too", {E: sheets(EXPRESSION + 1, EXPRESSION)}, {E: sheets(EXPRESSION)}),
    case("cannot be opened", {"genomics__expression": "nowhere.tsv"}),
    case(
        "mixed or unknown encoding", {E: ("# Данные\n" + text(ROWS)).encode("cp1251")}, {E: "# Данные\n" + text(ROWS)}
    ),
    case("is not text in UTF-8", {E: bytes(range(256))}, *AS_TEXT_OR_XLSX),
]
NAMELESS = [[*HEADER[:-1], "", "more"], *([*row, 1.5 + k] for k, row in enumerate(BODY))]
LAYOUTS = [
    case("no rows under a header", {E: ""}),
    case("no rows under its header", {E: [HEADER, ["# nothing yet"]]}),
    case("holds no rows of numbers", {E: [HEADER, ["total", *BODY[0][1:]]]}),
    case("has no column of measurements", {E: text(ROWS, ":")}, *({E: text(ROWS, mark)} for mark in "\t,;")),
    case("with values. Check", {"features.tsv": FEATURES * float("nan")}),
    case(
        "a column has values but no name",
        {E: NAMELESS},
        {E: [row[:-1] for row in edited(NAMELESS, 0, -2, HEADER[-1])]},
        Gives({E: [row[:-2] for row in NAMELESS]}, {E: EXPRESSION.iloc[:, :-1]}),
    ),
    case(
        "but no name. Give it one, or remove it",
        {"features.tsv": edited(FEATURES, 1, 0, "")},
        Gives({"features.tsv": FEATURES[1:]}, WITHOUT_FIRST),
    ),
    case("appears more than once", {"features.tsv": [*rows_of(FEATURES), [FIRST, 1, 2, 3, 4]]}),
    case(
        "columns are named",
        {"clinical.tsv": pd.concat([CLINICAL, CLINICAL.t + 1], axis=1)},
        {"clinical.tsv": CLINICAL.assign(old_t=CLINICAL.t + 1)},
    ),
    case("stray or missing delimiter", {E: [*ROWS[:-1], BODY[-1][:9]]}),
    case("a quote is opened", {E: text(ROWS).replace("GENE3\t", '"GENE3\t')}),
    case("a quote that is not closed", {E: text(ROWS).replace("GENE3\t", '"GENE3\t') + "x" * 19_999_999 + "\n"}),
    case(
        "no other value settles it",
        {E: text(rows_of(COUNTS.map("{:,}".format))), "genomics__scale": "counts"},
        Gives({E: COUNTS}),
    ),
    case(
        "leave the cell empty if the value",
        {"features.tsv": edited(FEATURES, 1, 1, "about 2")},
        {"features.tsv": FEATURES},
        Gives({E: ROWS, **LOST, "cohort": "all"}),
    ),
    case("too large to be a measurement", {E: edited(ROWS, 1, 1, "1e999")}),
    case("the log of zero gives. Take", {E: edited(ROWS, 1, 1, "-Inf")}, Gives({E: edited(ROWS, 1, 1, 0)})),
]


@pytest.mark.parametrize(("fault", "mends"), FORMATS + LAYOUTS)
def test_the_mend_works(tmp_path, fault, mends):
    try_mends(tmp_path, SOUND, fault, mends)


WIDE = EXPRESSION.join((EXPRESSION + 1).add_prefix("other"))
MICE = [[f"MOUSE_{name}", "na", *(f"{gene}m{k}" for gene in genes for k in range(9))] for name, genes in SETS.items()]


@pytest.mark.parametrize(
    ("limit", "value", "fault", "mends"),
    [
        pytest.param(f"radiosel.io.{limit}", value, *own.values, id=own.id, marks=own.marks)
        for limit, value, own in [
            ("text.MOST_BYTES", 9000, case("MB uncompressed", {E: WIDE})),
            ("tables.delimited.MOST_CELLS", 1500, case("columns, the limit for a table", {E: WIDE})),
            ("tables.workbook.MOST_CELLS", 2000, case("a workbook's limit", {E: workbook(ROWS)})),
            ("gene_sets.MOST_NAMES", 100, case("genes of one species", {"sets.gmt": GMT + MICE})),
            ("gene_sets._MOST_MEMBERS", 200, case("Give fewer gene sets", {"sets.gmt": GMT + MICE})),
            ("gene_sets.MOST_JSON_BYTES", 9, case("for JSON. Give", {"sets.gmt": '{"A": ["GENE1"]}'})),
        ]
    ],
)
def test_the_mend_for_a_limit_works(tmp_path, monkeypatch, limit, value, fault, mends):
    monkeypatch.setattr(limit, value)
    try_mends(tmp_path, SOUND, fault, mends)
