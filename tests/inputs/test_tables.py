import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from radiosel import InputError
from radiosel.io.expression import read_expression
from radiosel.io.gene_sets import read_gene_sets
from radiosel.io.matrices import read_by_subject
from radiosel.io.results import read_records, write_table
from radiosel.study.config import resolve
from radiosel.study.inspection import inspect
from radiosel.study.sample_sheet import read_sample_sheet
from radiosel.study.subjects import match
from tests.support.spellings import SPELLINGS, rows_of, saved, text
from tests.support.studies import OUTCOME, tables

SUBJECTS, GENES = ["007", "1e3", "Müller"], ["NA", "TP53", "EGFR", "NULL"]
EXPRESSION = pd.DataFrame([[1.5, 2.25, 0.0], [3.125, 0.5, 7.0], [9.75, 1.0, 2.5], [4.0, 4.5, 0.25]], GENES, SUBJECTS)
ROWS = rows_of(EXPRESSION, "gene")
every_spelling = pytest.mark.parametrize("spelling", SPELLINGS)


def frame(matrix):
    return pd.DataFrame(matrix.values, matrix.rows, matrix.columns)


def expression(tmp_path, rows, spelling="tsv"):
    return frame(read_expression(saved(tmp_path / "table", rows, spelling), GENES))


@every_spelling
def test_expression_and_its_names_survive_any_spelling(tmp_path, spelling):
    assert expression(tmp_path, ROWS, spelling).equals(EXPRESSION)


@every_spelling
@pytest.mark.parametrize("transposed", [False, True])
def test_scores_and_phenotypes_survive_any_spelling(tmp_path, spelling, transposed):
    path = saved(tmp_path / "table", rows_of(EXPRESSION if transposed else EXPRESSION.T), spelling)
    assert frame(read_by_subject(path, "pathway", SUBJECTS)).equals(EXPRESSION.T)


@every_spelling
def test_gene_sets_survive_any_spelling(tmp_path, spelling):
    rows = [["A_SET", "a description, with commas", "NA", "TP53"], ["B", "", "EGFR"], ["C", "é", *GENES]]
    assert read_gene_sets([saved(tmp_path / "sets", rows, spelling)]) == {row[0]: set(row[2:]) for row in rows}


@every_spelling
def test_the_sample_sheet_survives_any_spelling(tmp_path, spelling):
    rows = [
        ["Subject", "t1", "MASK", "Genomic ID"],
        *([name, f"a b/{name}.nii", f"m{name}.nii", ""] for name in SUBJECTS),
    ]
    sheet = read_sample_sheet(saved(tmp_path / "sheet", rows, spelling), ["T1"])
    assert [(scans.subject, scans.files["T1"]) for scans in sheet] == [(s, f"{tmp_path}/a b/{s}.nii") for s in SUBJECTS]


LAYOUTS = {
    "R's write.table": [SUBJECTS, *ROWS[1:]],
    "R's write.csv": [["", *SUBJECTS], *ROWS[1:]],
    "GCT": [["#1.2"], [4, 3], ["Name", "Description", *SUBJECTS], *([row[0], "na", *row[1:]] for row in ROWS[1:])],
    "LinkedOmics": [["attrib_name", *SUBJECTS], *ROWS[1:]],
    "cBioPortal": [["Hugo_Symbol", "Entrez_Gene_Id", *SUBJECTS], *([r[0], k, *r[1:]] for k, r in enumerate(ROWS[1:]))],
    "Ensembl and symbol": [["id", "gene_name", *SUBJECTS], *([f"ENSG0{k}.2", *r] for k, r in enumerate(ROWS[1:]))],
    "subjects in rows": rows_of(EXPRESSION.T),
    "symbol|entrez": [ROWS[0], *([f"{row[0]}|{k}", *row[1:]] for k, row in enumerate(ROWS[1:]))],
    "names in the last column": [[*row[1:], row[0]] for row in ROWS],
    "a column of remarks": [[*ROWS[0], "Remarks"], *([*row, "checked"] for row in ROWS[1:])],
    "featureCounts": [["Geneid", "Chr", "Length", *SUBJECTS], *([row[0], 1, 900, *row[1:]] for row in ROWS[1:])],
    "aligner's counters": [ROWS[0], ["N_unmapped", 5, 6, 7], *ROWS[1:], ["__no_feature", 1, 2, 3]],
    "row numbers": [["", *ROWS[0]], *([k, *row] for k, row in enumerate(ROWS[1:]))],
    "a lower second row": [ROWS[0], ["TP53", 0.5, 0.25, 0.0], *ROWS[1:]],
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts_give_the_clean_matrix_and_log_their_repairs(tmp_path, layout, said):
    assert expression(tmp_path, LAYOUTS[layout]).loc[:, SUBJECTS].sort_index().equals(EXPRESSION.sort_index())
    assert said() or layout in ("LinkedOmics", "R's write.csv", "names in the last column")


def test_ensembl_versions_are_removed(tmp_path, said):
    path = saved(tmp_path / "table", [ROWS[0], ["ENSG00000141510.17", 1, 2, 3], ["ENSG00000146648.2", 3, 1, 2]])
    assert read_expression(path, {"ENSG00000141510"}).rows == ["ENSG00000141510", "ENSG00000146648"]
    assert "ENSG00000141510.17 as ENSG00000141510" in said()


def test_symbols_that_became_dates_are_listed_and_not_guessed(tmp_path, said):
    assert {"2-Sep", "1-Mar"} < set(expression(tmp_path, [*ROWS, ["2-Sep", 1, 2, 3], ["1-Mar", 1, 2, 3]]).index)
    assert "look like dates" in said() and "1-Mar, 2-Sep" in said()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (text([*ROWS, ["MYC", 1, "high", 2]]), r"line 6, column '1e3': 'high' is not a number"),
        (text([*ROWS, ["MYC", 1, "-inf", 2]]), r"line 6, column '1e3'"),
        (text([*ROWS, ["MYC", 1]]), "line 6: the row has 2 fields, but the header has 4"),
        (text([*ROWS, ["MYC", 1, 2, 3, 4]]), "line 6: the row has 5 fields"),
        (text([["gene", "a", "a", "b"], *ROWS[1:]]), "more than once: a"),
        ("gene\ta\tb\nTP53\t1,335\t2\nEGFR\t12\t7\n", "decimal mark or a thousands separator"),
        ('gene\ta\tb\n"TP53\t1\t2\nEGFR\t1\t7\nNA\t1\t7\n', "line 2: a quote is opened"),
        (text(ROWS[:1]), "no header with rows"),
        ("", "no header with rows"),
        ("\x00\x01\x02\x03\x89PNG", "is not text"),
    ],
)
def test_a_doubtful_table_stops_with_its_file_and_place(tmp_path, content, message):
    (path := tmp_path / "table").write_text(content)
    with pytest.raises(InputError, match=f"^{path}.*{message}"):
        read_expression(path, GENES)


@pytest.mark.parametrize("content", [text(ROWS).encode() + b"\xe9\t1\t2\t3", "gene\tИванов\nNA\t1".encode("cp1251")])
def test_an_unknown_encoding_is_not_taken_for_windows_1252(tmp_path, content):
    (path := tmp_path / "table").write_bytes(content)
    with pytest.raises(InputError, match="line 1: .* mixed or unknown encoding"):
        read_expression(path, GENES)


def test_a_phenotype_may_be_called_length_and_subjects_may_be_numbers(tmp_path):
    matrix = read_by_subject(
        saved(tmp_path / "table", [["no", "length", "note"], [1, 2.5, "ok"], [2, 3, "ok"]]), "phenotype"
    )
    assert (matrix.rows, matrix.columns) == (["1", "2"], ["length"])


def test_repeats_in_gene_sets(tmp_path, said):
    rows = [["A", "", "X", "Y", "X"], ["A", "again", "Y", "X"]]
    assert read_gene_sets([saved(tmp_path / "sets", rows)]) == {"A": {"X", "Y"}}
    assert "1 repeat" in said() and "counted once: A" in said()
    with pytest.raises(InputError, match="line 3: the gene set 'A' .* line 1"):
        read_gene_sets([saved(tmp_path / "sets", [*rows, ["A", "", "Z"]])])


@pytest.mark.parametrize(
    ("wanted", "offered", "expected"),
    [
        ("TCGA-CS-4942", ["TCGA.CS.4942"], "TCGA.CS.4942"),
        ("007", ["X007", "7"], "X007"),
        ("007", ["7"], "7"),
        ("007", ["7", "07"], None),
        ("Müller", ["Mu\u0308ller"], "Mu\u0308ller"),
        ("a-1", ["a.1", "a-1"], "a-1"),
        (
            "TCGA-CS-4942",
            ["TCGA-CS-4942-02", "TCGA-CS-4942-11A", "TCGA-CS-4942-01A-01R-1470-07"],
            "TCGA-CS-4942-01A-01R-1470-07",
        ),
        ("TCGA-CS-4942", ["TCGA-CS-4942-11A"], None),
    ],
)
def test_subjects_are_matched_exactly_first_and_to_the_primary_tumour(wanted, offered, expected):
    assert match([wanted], offered, "file").pairs.get(wanted) == expected


@pytest.mark.parametrize(
    ("wanted", "offered"), [("a-1", ["a.1", "a_1"]), ("TCGA-CS-4942", ["TCGA-CS-4942-01A", "TCGA-CS-4942-01B"])]
)
def test_a_repair_that_is_not_one_to_one_stops(wanted, offered):
    with pytest.raises(InputError, match="could be matched with.*genomic_id"):
        match([wanted], offered, "file")


def test_results_hold_no_formula_and_read_back_whole(tmp_path):
    names = ["=1+1", "-x", 'a"b\tc', "007", "True"]
    write_table(path := tmp_path / "table.tsv", ["pathway", "value"], ((name, -1.5) for name in names))
    assert "\n'=1+1\t-1.5\n'-x\t" in path.read_text()
    assert read_records(path) == [{"pathway": name, "value": -1.5} for name in names]


def parsed_study(folder, seed, spellings):
    """All that the later jobs get to see of the inputs."""
    generator = np.random.default_rng(seed)
    genes, sets, clinical, phenotypes = tables(8)
    for name, table, spelling in zip("ecp", (genes, clinical, phenotypes), spellings, strict=False):
        shuffled = table.sample(frac=1, random_state=generator).sample(frac=1, axis=1, random_state=generator)
        turn = generator.integers(shuffled.shape[1]) if seed else 0  # the names need not come first
        saved(
            folder / name,
            [row[turn:] + row[:turn] for row in rows_of(shuffled, "gene" if name == "e" else "subject")],
            spelling,
        )
    lines = [[name, "", *generator.permutation(sets[name])] for name in generator.permutation(list(sets))]
    config = {
        "imaging": {"phenotypes": folder / "p"},
        "genomics": {"expression": folder / "e", "gene_sets": saved(folder / "g", lines, spellings[3])},
        "clinical": {"table": folder / "c", "covariates": ["age"]},
        "outcome": OUTCOME,
    }
    study = inspect(resolve(config))
    matrices = study.cut("imaging", study.inputs.phenotypes), study.cut("genomics", study.inputs.genomics)
    roster = study.roster(has_outcome=True)
    return (
        roster.reasons,
        roster.outcome,
        roster.event,
        roster.covariates,
        study.inputs.gene_sets,
        [(m.rows, m.columns, m.values.tolist()) for m in matrices],
    )


@given(st.integers(1, 999), st.lists(st.sampled_from(list(SPELLINGS)), min_size=4, max_size=4))
def test_order_and_spelling_never_change_a_study(tmp_path, seed, spellings):
    assert parsed_study(tmp_path, seed, spellings) == parsed_study(tmp_path, 0, ["tsv"] * 4)
