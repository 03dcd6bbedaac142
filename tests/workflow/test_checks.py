import numpy as np
import pytest

from tests.inputs.larger_study import CLINICAL, EXPRESSION, tables, write
from tests.support import read
from tests.support.running import snakemake
from tests.support.studies import write_study

pytestmark = pytest.mark.slow


def test_every_bad_validation_cohort_stops_the_run_before_anything_is_computed(tmp_path):
    other = tables(2, "V")[1]
    write(tmp_path, copy=EXPRESSION.set_axis(other.index, axis=1), other=other, short=other[["t"]])
    cohorts = [
        {"name": name, "genomics": {"expression": "copy.tsv"}, "clinical": {"table": f"{name}.tsv"}}
        for name in ("other", "short")
    ]
    config = {
        "genomics": {"expression": "expression.tsv", "gene_sets": ["*.gmt"]},
        "clinical": {"table": ["clinical.tsv"]},
        "outcome": {"model": "cox", "time": "t", "event": "e"},
        "validation": cohorts,
    }
    output = snakemake(tmp_path, config, fails=True)
    assert f"V000 as {CLINICAL.index[0]}" in output and "short.tsv" in output
    assert not list(tmp_path.glob("results/*/*.tsv"))


def test_each_feature_table_is_a_family(tmp_path):
    config = write_study(tmp_path, 60)
    table = read(tmp_path / "phenotypes.tsv")
    table.iloc[:, :3].to_csv(tmp_path / "part_t1.csv")
    table.iloc[:, 3:].to_csv(tmp_path / "part_t2.csv")
    snakemake(tmp_path, config | {"imaging": {"phenotypes": "part_*.csv"}}, "results/signature/imaging.tsv")
    assert read(tmp_path / "results/signature/imaging.tsv").index.tolist() == ["part_t1", "part_t2"]


def test_a_site_in_the_sample_sheet_is_tested_and_described_columns_are_shown(tmp_path):
    config = write_study(tmp_path, 10, scans=True)
    sheet, clinical = read(tmp_path / "samples.tsv"), read(tmp_path / "clinical.tsv")
    sheet.assign(scanner=["old", "new"] * 5).to_csv(tmp_path / "samples.tsv", sep="\t")
    clinical[[]].assign(Gender=["f"] * 6 + ["m"] * 2 + [np.nan] * 2).to_csv(tmp_path / "more.tsv", sep="\t")
    config["clinical"] = {"table": ["clinical.tsv", "more.tsv"], "rename": {"Gender": "sex"}, "describe": ["sex"]}
    snakemake(tmp_path, config)
    assert "&#39;scanner&#39; (2 groups of imaged patients)" in (tmp_path / "results/report.html").read_text()
    imaged = read(tmp_path / "results/cohort/characteristics.tsv").imaged
    assert imaged[["Patients", "sex f, %", "sex not known"]].tolist() == [10, 75, 2]
