"""Advice on expression, gene sets and gene names."""

import json
import re
from pathlib import Path

import numpy as np
import pytest

from tests.inputs.small_study import EXPRESSION, GENES, GMT, SETS, SUBJECTS
from tests.mends.bench import Gives, case, edited, try_mends
from tests.mends.tables import ROWS, SOUND, WITHOUT_FIRST
from tests.support.spellings import rows_of, text

E, S = "expression.tsv", "sets.gmt"
IDS = [f"ENSG{k:011d}" for k in range(40)]
PAIRS = [[name, gene] for name, genes in SETS.items() for gene in genes]
MAP = [["from", "to"], *map(list, zip(IDS, GENES, strict=True))]
BY_ID = {E: EXPRESSION.set_axis(IDS), "genomics__gene_map": "map.tsv"}
HYPHENED = {S: edited(GMT, 0, 2, "HLA-A"), E: EXPRESSION.rename({"GENE0": "HLA-A"})}
HGNC = [
    ["hgnc_id", "symbol", "prev_symbol", "ensembl_gene_id"],
    ["HGNC:1", "HLA-A", "", "ENSG1"],
    ["HGNC:2", "B", "", "ENSG2"],
]
UP, DOWN = ([f"{gene},{weight}" for gene in genes] for genes, weight in zip(SETS.values(), (1.5, -0.5), strict=False))


def geo(kind, rows):
    return f"!{kind}_table_begin\n{text(rows)}!{kind}_table_end\n"


SERIES = '!Series_title\t"Synthetic"\n' + geo("series_matrix", rows_of(EXPRESSION.set_axis(IDS), "ID_REF"))
PLATFORM = "^PLATFORM = GPL1\n" + geo("platform", [["ID", "GB_ACC", "Gene Symbol"], *([k, "a", g] for k, g in MAP[1:])])
FROM_GEO = {E: SERIES, "map.tsv": PLATFORM, "genomics__gene_map": "map.tsv"}


def scale_in(message):
    return {"genomics__scale": re.search(r"genomics.scale: (\w+)", message)[1]}


SETS_AND_NAMES = [
    case("holds no gene set", {S: text(GMT, " ")}),
    case(
        "a gene set has no name",
        {S: edited(GMT, 1, 0, "")},
        Gives({S: [GMT[0], ["", "na"], *GMT[2:]]}, {S: [GMT[0], *GMT[2:]]}),
    ),
    case("Rename one", {S: edited(GMT, 1, 0, "SET_A")}),
    case(
        "does not give each set's name", {S: json.dumps([{"name": name, "genes": own} for name, own in SETS.items()])}
    ),
    case(
        "Give a GMT file, or two columns",
        {S: [["gene", *SETS], *([g, *(int(g in own) for own in SETS.values())] for g in GENES)]},
        {S: PAIRS},
    ),
    case("replace them with na", {S: [[name, GENES[-1 - k], *own] for k, (name, own) in enumerate(SETS.items())]}),
    case(
        "weights of both signs",
        {S: [["AB", "na", *UP, *DOWN]]},
        Gives({S: [["SET_A", "na", *UP], ["SET_B", "na", *DOWN]]}, {S: GMT[:2]}),
    ),
    case("several names in one member", {S: [[*GMT[0][:2], " ".join(GMT[0][2:4]), *GMT[0][4:]], *GMT[1:]]}),
    case("could name the sets too", {S: [[*pair, "ab"[k % 2]] for k, pair in enumerate(PAIRS)]}, {S: PAIRS}),
    case("look like dates", {E: EXPRESSION.rename({"GENE39": "2-Sep"})}),
    case("measures of one sample", {E: [["Name", "TPM", "NumReads"], ["GENE1", 1.5, 3]]}),
    case(
        "genes appear in the gene sets",
        {E: EXPRESSION.set_axis(IDS)},
        {"map.tsv": MAP, "genomics__gene_map": "map.tsv"},
        FROM_GEO,
    ),
    case(
        "genes appear in the gene sets",
        {E: EXPRESSION.rename(str.title)},
        {"map.tsv": [[gene.title(), gene] for gene in GENES], "genomics__gene_map": "map.tsv"},
    ),
    case(
        "R's dots",
        HYPHENED | {E: EXPRESSION.rename({"GENE0": "HLA.A"})},
        Gives({"map.tsv": HGNC, "genomics__gene_map": "map.tsv"}, HYPHENED),
    ),
    case("Keep just two", BY_ID | {"map.tsv": [[*row, "x"] for row in MAP]}, {"map.tsv": MAP}),
    case("pairs no names", BY_ID | {"map.tsv": [["id", "symbol", "remark"], ["", "GENE1", "x"]]}, {"map.tsv": MAP}),
    case("what is no gene or subject", {E: EXPRESSION.assign(exons=np.arange(40) * 37)}),
    case("what is no gene or subject", {E: [*ROWS, ["depth", *np.arange(24) * 1e6]]}),
    case("values are no logarithms", {E: edited(ROWS, 1, 1, 80.5)}, Gives(scale_in)),
    case("Set genomics.scale", {E: 2**EXPRESSION}, Gives(scale_in)),
    case("Set genomics.scale", {E: (2**EXPRESSION).round()}, Gives(scale_in)),
    case("Set genomics.scale", {"genomics__scale": "counts"}, scale_in),
    case(
        "have no logarithm",
        {E: 2**EXPRESSION - 8},
        Gives(lambda message: scale_in(message) | {E: (2**EXPRESSION - 8).clip(lower=0)}),
    ),
    case("ends before its table", FROM_GEO | {E: SERIES[:900]}, FROM_GEO),
    case("matrix without values", {E: "!Series_title\ta\n" + geo("series_matrix", ROWS[:1])}),
    case("Name the series matrix instead", {E: "^DATABASE = GeoMiame\n" + PLATFORM}, FROM_GEO),
    case("family of several platforms", FROM_GEO | {"map.tsv": "^DATABASE = GeoMiame\n" + 2 * PLATFORM}, FROM_GEO),
]


@pytest.mark.parametrize(("fault", "mends"), SETS_AND_NAMES)
def test_the_mend_works(tmp_path, fault, mends):
    try_mends(tmp_path, SOUND, fault, mends)


def star(subject):
    values = zip(IDS, GENES, np.exp2(EXPRESSION[subject]), strict=True)
    return [["# gene-model: GENCODE v36"], ["gene_id", "gene_name", "tpm_unstranded"], ["N_unmapped", "", ""], *values]


SHEET, FILE = "gdc/sheet.tsv", f"gdc/{SUBJECTS[0]}/star.tsv"
SAMPLES = [
    ["File ID", "File Name", "Case ID", "Sample ID", "Sample Type"],
    *([name, "star.tsv", name, f"{name}-1", "Primary Tumor"] for name in SUBJECTS),
]
DOWNLOAD = {SHEET: SAMPLES, "genomics__expression": "gdc"} | {f"gdc/{name}/star.tsv": star(name) for name in SUBJECTS}
ROW_REMOVED = Gives({SHEET: [SAMPLES[0], *SAMPLES[2:]]}, WITHOUT_FIRST)


def unpacked(message):
    assert not Path(FILE).exists()
    return {FILE.replace("gdc", "gdc/gdc_download_1"): star(SUBJECTS[0])}


@pytest.mark.parametrize(
    ("fault", "mends"),
    [
        case("is not the GDC's table", {FILE: [["miRNA_ID", "reads", "mapped"], ["let-7", 1, "N"]]}, ROW_REMOVED),
        case("is cut short. Download", {FILE: text(star(SUBJECTS[0]))[:-22]}),
        case("lists no gene expression", {SHEET: text(SAMPLES).replace("Primary Tumor", "Metastatic")}),
        case("files that are not there", {FILE: None}, unpacked, ROW_REMOVED),
        case("lists several files", {SHEET: [*SAMPLES, [*SAMPLES[2][:2], *SAMPLES[1][2:]]]}),
        case("Download both again", {FILE: star(SUBJECTS[0])[:-1]}, ROW_REMOVED),
        case("keep its one sample sheet", {"gdc/older.tsv": SAMPLES}, Gives({"genomics__expression": E})),
    ],
)
def test_the_mend_for_a_gdc_download_works(tmp_path, fault, mends):
    try_mends(tmp_path, SOUND | DOWNLOAD, fault, mends)
