"""Real downloads, each against a reading of its own in pandas."""

import gzip

import numpy as np
import pandas as pd
import pytest

from radiosel.io.clinical import read_clinical
from radiosel.io.expression import read_expression
from radiosel.io.gene_map import read_gene_map
from radiosel.io.matrices import read_by_subject

pytestmark = pytest.mark.slow
DEATH, STATUS = "demographic.days_to_death", "demographic.vital_status"
COVARIATES = ["diagnoses.ajcc_pathologic_stage", "diagnoses.age_at_diagnosis"]


def clinical(tables, subject, outcome, covariates=()):
    settings = {"table": list(map(str, tables)), "subject": subject, "covariates": covariates, "categorical": []}
    found = read_clinical(settings, outcome)
    return found, sorted(set(found.subjects) - found.unusable.keys())


def gdc(path):
    return pd.read_csv(path, sep="\t", na_values="'--", index_col="cases.submitter_id", low_memory=False)


@pytest.mark.parametrize(("project", "complete", "deaths"), [("LIHC", 346, 116), ("CRC", 570, 113)])
def test_the_gdcs_exports_with_stage_and_age(data, project, complete, deaths):
    paths = sorted(data.glob(f"downloads/{project}_*"))
    table = gdc(paths[0])
    table = table[table["diagnoses.diagnosis_is_primary_disease"]].groupby(level=0).first()
    last = "follow_ups.days_to_follow_up" if paths[1:] else "diagnoses.days_to_last_follow_up"
    time = table[DEATH].where(table[STATUS] == "Dead", gdc(paths[-1])[last].groupby(level=0).max())
    followed = (time > 0) & table[STATUS].isin(["Dead", "Alive"])
    found, kept = clinical(paths, "cases.submitter_id", {"time": [DEATH, last], "event": STATUS}, COVARIATES)
    assert kept == table.index[followed & table[COVARIATES].notna().all(axis=1)].tolist()
    assert [found.outcome[name] for name in kept] == time[kept].tolist()
    assert (len(kept), sum(map(found.event.get, kept))) == (complete, deaths)
    for column in COVARIATES:
        assert found.covariates[column] == table[column].dropna().to_dict()
        assert all(column in str(found.unusable[name]) for name in table.index[followed & table[column].isna()])
    if project == "LIHC":
        found, kept = clinical(paths, "cases.submitter_id", {"time": [DEATH, last], "event": STATUS})
        assert (len(kept), sum(map(found.event.get, kept))) == (372, 132)


def test_metabric(data):
    table = pd.read_csv(path := data / "downloads/metabric_portal_download.tsv", sep="\t", index_col="Patient ID")
    time, event = "Overall Survival (Months)", "Overall Survival Status"
    found, kept = clinical([path], "Patient ID", {"time": [time], "event": event})
    table = table[table[time] > 0].dropna(subset=event).sort_index()
    assert kept == table.index.tolist() and sum(map(found.event.get, kept)) == (table[event] == "1:DECEASED").sum()


@pytest.mark.parametrize(("series", "key"), [("GSE71868", "cell age"), ("GSE99709", "treated with")])
def test_geos_characteristics(data, series, key):
    with gzip.open(path := data / f"downloads/{series}_series_matrix.txt.gz", "rt", errors="replace") as file:
        lines = [[cell.strip('"\n') for cell in line.split("\t")] for line in file if line.startswith("!Sample")]
    names = next(cells[1:] for cells in lines if cells[0] == "!Sample_geo_accession")
    values = next([cell.split(": ")[1] for cell in cells[1:]] for cells in lines if cells[1].startswith(key))
    assert clinical([path], "subject", None, [key])[0].covariates[key] == dict(zip(names, values, strict=True))


def test_geos_values_and_platform(data):
    path = data / "downloads/GSE71868_series_matrix.txt.gz"
    table, found = pd.read_csv(path, sep="\t", comment="!", index_col=0, encoding="latin-1"), read_expression(path, ())
    assert found.rows == table.index.tolist() and np.allclose(found.values, table, equal_nan=True)
    with gzip.open(path := data / "downloads/GPL20769.soft.gz", "rt") as file:
        genes = [line.split("\t")[0] for line in file if line[0] not in "^!#"][1:]
    gene_map = read_gene_map(path, {"A1BG", "A1CF"})
    assert len(genes) > 19_000 and list(map(gene_map.symbol, genes)) == genes and gene_map.symbols.keys() >= {"A1BG"}


def test_captks_features(data):
    table = pd.read_csv(path := data / "downloads/Radiomic_Features_CaPTk_segm_FLAIR_NC.csv", index_col=0)
    found = read_by_subject(path, "phenotype")
    assert (found.rows, found.columns) == (table.index.tolist(), table.columns.tolist())
    assert np.allclose(found.values, table, equal_nan=True)
