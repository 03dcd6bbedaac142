"""Two public studies with no file edited, against pandas' reading of the same files."""

import numpy as np
import pandas as pd

from radiosel.messages import collect
from radiosel.study.config import resolve
from radiosel.study.inspection import inspect, review_cohort
from tests.inputs.small_study import frame
from tests.support import read


def inspected(data, phenotypes, expression, **sections):
    genomics = {"expression": data / expression, "gene_sets": sorted(data.glob("gene_sets/*.gmt"))}
    config = resolve({"cohort": "all", "imaging": {"phenotypes": data / phenotypes}, "genomics": genomics} | sections)
    with collect() as messages:
        cohort = review_cohort(study := inspect(config), config)
    return study.inputs, cohort, [message["text"] for message in messages if message["level"] == "warning"]


def test_bakas_features_with_all_of_tcga_lgg(data):
    features, table = "cohorts/lgg_radiomics/TCGA_LGG_radiomicFeatures.csv", data / "clinical/tcga_cdr_2018_LGG.tsv"
    inputs, cohort, warnings = inspected(
        data,
        features,
        "lgg61/expression_2127_genes_511_subjects.tsv.gz",
        clinical={
            "table": table,
            "subject": "bcr_patient_barcode",
            "covariates": "age_at_initial_pathologic_diagnosis",
        },
        outcome={"model": "cox", "time": "OS.time", "event": "OS"},
    )
    assert (len(cohort.imaged.subjects), len(cohort.followed.subjects), inputs.set_aside) == (65, 507, ["Date"])
    expected = pd.read_csv(data / features, index_col=0, na_values="#DIV/0!", float_precision="round_trip")
    assert frame(inputs.phenotypes).equals(expected.drop(columns="Date").astype(float).replace(np.inf, np.nan))
    assert cohort.outcome.values.tolist() == read(table)["OS.time"][cohort.followed.subjects].tolist()
    assert len(warnings) == 1 and "(20 in all)" in warnings[0]


def test_nsclc_from_pyradiomics_output_and_dates(data):
    features, table = "cohorts/nsclc/pyradiomics_batch.csv", data / "cohorts/nsclc/clinical.csv"
    time = ["Date of Death", "Date of Last Known Alive"]
    inputs, cohort, warnings = inspected(
        data,
        features,
        "cohorts/nsclc/expression_zscores.csv",
        clinical={"table": table, "subject": "Case ID", "covariates": "Age at Histological Diagnosis"},
        outcome={"model": "cox", "start": "CT Date", "time": time, "event": "Survival Status"},
    )
    assert (len(cohort.imaged.subjects), len(cohort.followed.subjects), cohort.outcome.event.sum()) == (60, 130, 45)
    expected = pd.read_csv(data / features, float_precision="round_trip")
    expected = expected.set_axis(expected.Image.str.split("/").str[3]).filter(regex="^(original|log|wavelet)")
    assert frame(inputs.phenotypes).equals(expected.astype(float)) and len(inputs.set_aside) == 38
    rows = pd.read_csv(table, index_col=0).loc[cohort.followed.subjects]
    days = (pd.to_datetime(rows[time[0]].fillna(rows[time[1]])) - pd.to_datetime(rows["CT Date"])).dt.days
    assert cohort.outcome.values.tolist() == days.tolist()
    assert len(warnings) == 1 and "3-Mar" in warnings[0]
