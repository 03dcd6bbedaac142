import json
from itertools import zip_longest

import pytest

from radiosel import InputError, gsva
from radiosel.io.expression import read_expression
from radiosel.io.gene_sets import read_gene_sets
from radiosel.study.config import resolve, tables_of, validation_config
from radiosel.study.duplicates import Outcome
from radiosel.study.genes import read_genes
from tests.inputs.small_study import EXPRESSION, GENES, GMT, SETS, frame, study
from tests.support import read
from tests.support.spellings import rows_of, saved, text

EXPECTED = {name: sorted(genes) for name, genes in SETS.items()}
PAIRS = [[name, gene] for name, genes in SETS.items() for gene in genes]
COLUMNS = [list(row) for row in zip_longest(*SETS.values(), fillvalue="")]
LAYOUTS = {
    "GMX": [list(SETS), ["na"] * 4, *COLUMNS],
    "GMX with descriptions": [list(SETS), ["Hypoxia", "Growth", "Repair", "Death"], *COLUMNS],
    "a set a column": [list(SETS), *COLUMNS],
    "R's set a column": [["", *SETS], *([k, *(cell or "NA" for cell in row)] for k, row in enumerate(COLUMNS, 1))],
    "pairs": PAIRS,
    "pairs under a title": [["Table S2"], ["term", "gene"], *PAIRS],
    "pairs, genes first": [pair[::-1] for pair in PAIRS],
    "pairs with any header": [["my list", "my genes"], *PAIRS],
    "msigdbr": [
        ["gs_cat", "gs_name", "entrez_gene", "gene_symbol"],
        *(["H", s, k, g] for k, (s, g) in enumerate(PAIRS)),
    ],
    "pairs with weights": [[*pair, k / 8] for k, pair in enumerate(PAIRS)],
    "lists in a cell": [[name, ", ".join(genes)] for name, genes in SETS.items()],
    "lists in a cell, with a header": [["Term", "Size", "Genes"], *([n, 6, ";".join(g)] for n, g in SETS.items())],
    "lists in GMT's third field": [[name, "na", ",".join(genes)] for name, genes in SETS.items()],
    "lists parted by spaces": [[name, "na", " ".join(genes)] for name, genes in SETS.items()],
    "lists parted by bars": [["pathway", "genes"], *([name, "|".join(genes)] for name, genes in SETS.items())],
    "clusterProfiler": [["ID", "pvalue", "geneID"], *([name, 0.01, "/".join(genes)] for name, genes in SETS.items())],
    "Python's lists": [["", 0], *([name, str(genes)] for name, genes in SETS.items())],
    "R's vectors": [["term", "genes"], *([name, f"c({json.dumps(genes)[1:-1]})"] for name, genes in SETS.items())],
    "pairs under R's short header": [["gs_name", "gene_symbol"], *([k, *pair] for k, pair in enumerate(PAIRS, 1))],
    "GMT under a header": [["Pathway", "Description", "Gene 1", "Gene 2"], *GMT],
    "a set a row, from pandas": [["", *range(7)], *([name, *genes, "NA"][:8] for name, genes in SETS.items())],
    "no descriptions": [[name, *genes] for name, genes in SETS.items()],
    "weights": [[name, "", *(f"{gene},1.0" for gene in genes)] for name, genes in SETS.items()],
    "weights after a colon": [[name, "", *(f"{gene}:0.25" for gene in genes)] for name, genes in SETS.items()],
    "weights in cells": [[name, "", *(c for gene in genes for c in (gene, 0.5))] for name, genes in SETS.items()],
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts_give_the_same_sets_and_say_so(tmp_path, layout, said):
    assert study(tmp_path, sets=LAYOUTS[layout]).sets == EXPECTED
    assert "sets.txt: " in said()


@pytest.mark.parametrize("content", [SETS, {name: {"pmid": "1", "geneSymbols": own} for name, own in SETS.items()}])
@pytest.mark.parametrize(("form", "encoding"), [("{}", "utf-8"), ("{}", "utf-16"), ("// mine\n{}", "utf-8-sig")])
def test_json(tmp_path, content, form, encoding):
    (path := tmp_path / "sets.json").write_text(form.format(json.dumps(content)), encoding)
    assert study(tmp_path, sets=path).sets == EXPECTED


def test_sets_named_or_described_by_genes_are_still_gmt(tmp_path):
    named = [[GENES[-1 - k], "", *genes] for k, genes in enumerate(SETS.values())]
    described = [[f"{row[0]}_TARGETS", row[0], *row[2:]] for row in named]
    for rows in (named, described):
        assert list(study(tmp_path, sets=rows).sets.values()) == list(EXPECTED.values())


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (
            [["gene", "pathways"], *([gene, f"{name}; ALL"] for name, gene in PAIRS)],
            EXPECTED | {"ALL": sorted(gene for _, gene in PAIRS)},
        ),
        (
            [["STANDARD_NAME", "SET_A"], ["COLLECTION", "H"], ["GENE_SYMBOLS", ",".join(SETS["SET_A"])]],
            {"SET_A": EXPECTED["SET_A"]},
        ),
        ([["SET_A"], ["> its description"], *([gene] for gene in SETS["SET_A"])], {"SET_A": EXPECTED["SET_A"]}),
    ],
)
def test_a_gene_s_sets_in_one_cell_and_msigdbs_files_of_one_set(tmp_path, rows, expected):
    assert study(tmp_path, sets=rows).sets == expected


@pytest.mark.parametrize(
    ("rows", "found"),
    [
        *(
            (
                [["gene", *SETS], *([gene, *(marks[gene in own] for own in SETS.values())] for gene in GENES)],
                "is a matrix",
            )
            for marks in ((0, 1), (False, True), ("", "x"))
        ),
        ([[f"{name}: {', '.join(genes)}"] for name, genes in SETS.items()], "first gene in one cell"),
        ([[cell] for name, genes in SETS.items() for cell in (f">{name}", *genes)], "lines such as '>SET_A'"),
        ([[gene, f"R-{name}", "a link", name, "TAS", "Homo sapiens"] for name, gene in PAIRS], "its layout"),
    ],
)
def test_other_layouts_are_named(tmp_path, rows, found):
    with pytest.raises(InputError, match=f"sets.txt: .*{found}.*Provide a GMT file"):
        study(tmp_path, sets=rows)


IDS = [f"ENSG{k:011d}" for k in range(40)]
PROBES = [f"{1000 + k}_s_at" for k in range(40)]
HGNC = [
    ["hgnc_id", "symbol", "alias_symbol", "prev_symbol", "ensembl_gene_id", "entrez_id"],
    *([f"HGNC:{k}", gene, f"ALSO{k}|SHARED", f"OLD-{k}", IDS[k], 7000 + k] for k, gene in enumerate(GENES)),
]
MAPS = {
    "Ensembl": ([f"{name}.5" for name in IDS], HGNC),
    "Entrez": ([str(7000 + k) for k in range(40)], HGNC),
    "R's Entrez": ([f"X{7000 + k}" for k in range(40)], HGNC),
    "R's dots in former symbols": ([f"OLD.{k}" for k in range(40)], HGNC),
    "aliases": ([f"ALSO{k}" for k in range(40)], HGNC),
    "platform": (PROBES, [["#ID = probe"], ["ID", "GB_ACC", "Gene Symbol"], *zip(PROBES, IDS, GENES, strict=True)]),
    "GENCODE": (IDS, [["id", "gene", "chrom"], *([f"{i}.2", g, "chr1"] for i, g in zip(IDS, GENES, strict=True))]),
    "GTF": (IDS, [[*"12345678", f"gene_id {i}.2; gene_name {g};"] for i, g in zip(IDS, GENES, strict=True)]),
    "two columns": (PROBES, list(zip(PROBES, GENES, strict=True))),
    "two columns the other way": (PROBES, [["to", "from"], *zip(GENES, PROBES, strict=True)]),
}


@pytest.mark.parametrize("kind", MAPS)
def test_a_map_gives_the_symbols_matrix_as_advised(tmp_path, kind, said):
    names, rows = MAPS[kind]
    with pytest.raises(InputError, match="genomics.gene_map.*genenames.org"):
        study(tmp_path, EXPRESSION.set_axis(names))
    path = saved(tmp_path / "map", rows)
    assert study(tmp_path, EXPRESSION.set_axis(names), genomics__gene_map=path).expression.equals(EXPRESSION)
    assert "26 are now measured, compared with 0 without" in said()


def test_sets_are_renamed_too_but_never_by_an_ambiguous_name(tmp_path):
    rows = [*HGNC, ["HGNC:99", "NEW", "GENE3", "", "", ""]]
    table = EXPRESSION.rename({"GENE38": "OLD-1", "GENE39": "SHARED"})
    sets = [*GMT, ["MIXED", "", "OLD-0", "7002", "SHARED", "GENE3", "OLD-1"]]
    found = study(tmp_path, table, sets=sets, genomics__gene_map=saved(tmp_path / "map", rows))
    assert found.sets["MIXED"] == ["GENE0", "GENE2", "GENE3", "OLD-1", "SHARED"] and found.expression.equals(table)


def test_the_map_is_watched_and_inherited():
    config = resolve(
        {
            "genomics": {"expression": "a", "gene_sets": "s", "gene_map": "map"},
            "clinical": {"table": "c"},
            "outcome": {"model": "cox", "time": "t", "event": "e"},
            "validation": [{"name": "other", "genomics": {"expression": "b"}, "clinical": {"table": "d"}}],
        }
    )
    assert "map" in tables_of(config) and "map" in tables_of(validation_config(config, config["validation"][0]))


def test_freije_under_ensembl_names_scores_as_under_its_symbols(data, tmp_path):
    path, files = data / "gene_names/hgnc_complete_set.tsv.gz", [data / "gene_sets/h.all.v6.2.symbols.gmt"]
    hgnc = read(path, index_col="symbol", dtype=str).ensembl_gene_id.dropna().drop_duplicates(keep=False)
    table = read(data / "cohorts/glioma_arrays/Freije_expression.tsv.gz").iloc[:, :12]
    table = table[table.index.isin(hgnc.index)]
    renamed = saved(tmp_path / "ensembl.tsv", rows_of(table.rename(hgnc), "gene"))
    genomics = {"expression": renamed, "gene_sets": files, "gene_map": path, "scale": "log"}
    matrix, sets = read_genes(genomics, (), Outcome([], []))
    assert frame(matrix).T.equals(table) and gsva(frame(matrix), sets).equals(gsva(table, sets))
    before = read_gene_sets(files)
    assert all(own & {*hgnc.index} <= sets[name] for name, own in before.items())
    assert (
        "ATP5B" in before["HALLMARK_OXIDATIVE_PHOSPHORYLATION"]
        and "ATP5F1B" in sets["HALLMARK_OXIDATIVE_PHOSPHORYLATION"]
    )


@pytest.mark.parametrize(
    ("delimiter", "rows"),
    [
        (",", [["Term", "Genes"], *([name, ";".join(genes)] for name, genes in SETS.items())]),
        (",", [["Genes", "Term"], *([";".join(genes), name] for name, genes in SETS.items())]),
        (",", [[name, ";".join(genes)] for name, genes in SETS.items()]),
        (",", [[name, ",".join(genes)] for name, genes in SETS.items()]),
        (";", [[name, ",".join(genes)] for name, genes in SETS.items()]),
        (",", [[name, "up; in vitro", *genes] for name, genes in SETS.items()]),
        (",", [["term", "gene", "remark"], [*PAIRS[0], "a\ttab"], *PAIRS[1:]]),
        ("\t", [["Sets, by hand"], ["Made, once"], ["Read, twice"], ["Kept, since"], ["Sorted, by name"], *GMT]),
    ],
)
def test_the_mark_between_cells_is_told_from_one_within_them(tmp_path, delimiter, rows):
    (path := tmp_path / "sets.csv").write_text(text(rows, delimiter))
    assert study(tmp_path, sets=path).sets == EXPECTED


def test_remarks_among_the_members_are_named(tmp_path, data, said):
    read_genes(
        {
            "expression": data / "lgg61/expression_2127_genes.tsv",
            "scale": "log",
            "gene_sets": list(data.glob("gene_sets/*.gmt")),
        },
        [],
        Outcome([], []),
    )
    assert "member" not in said().replace("repeated member", "")
    study(tmp_path, sets=[[*GMT[0], "checked"], *GMT[1:]])
    assert "match no gene: checked." in said()


def test_entrez_ids_under_a_score_are_still_gmt(tmp_path):
    rows = [[name, 0.01 * k + 0.005, *range(100 + 9 * k, 109 + 9 * k)] for k, name in enumerate(SETS)]
    assert read_gene_sets([saved(tmp_path / "sets.gmt", rows)]) == {row[0]: set(map(str, row[2:])) for row in rows}


def test_no_human_gene_is_set_aside_by_its_name(tmp_path, data):
    symbols = read(data / "gene_names/hgnc_complete_set.tsv.gz", dtype=str, keep_default_na=False).symbol.tolist()
    by_subject = [["subject", *symbols], *([name, *[k + 0.5] * len(symbols)] for k, name in enumerate("abc"))]
    assert read_expression(saved(tmp_path / "wide.tsv", by_subject), {"TP53"}).rows == symbols
