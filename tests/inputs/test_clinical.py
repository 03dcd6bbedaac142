import numpy as np
import pandas as pd
import pytest

from radiosel import InputError
from radiosel.io.clinical import read_clinical
from radiosel.study.config import resolve
from radiosel.study.covariates import encode
from tests.support import read
from tests.support.spellings import SPELLINGS, saved

ROWS = [
    ["Subject", "OS days", "os_event", "age", "site"],
    ["007", 1335.5, 1, 44, "Zürich"],
    ["b", 12.25, 0, 50, "Bern"],
]
EXPORTS = {
    "cbioportal_pancan2018_data_clinical_patient.txt": ("PATIENT_ID", "OS_MONTHS", "OS_STATUS", 30.417),
    "gdc_2020-08-14_clinical.tsv": (
        "case_submitter_id",
        ["days_to_death", "days_to_last_follow_up"],
        "vital_status",
        1,
    ),
    "tcga_cdr_2018_LGG.tsv": ("bcr_patient_barcode", ["death_days_to", "last_contact_days_to"], "vital_status", 1),
}


def clinical(path, subject="subject", covariates=(), categorical=(), **outcome):
    settings = {"table": path, "subject": subject, "covariates": covariates, "categorical": categorical}
    config = resolve(
        {"clinical": settings, "outcome": {"model": "log_time", "time": "os_days", "event": "os_event"} | outcome}
    )
    return read_clinical(config["clinical"], config["outcome"])


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_any_spelling(tmp_path, spelling):
    found = clinical(saved(tmp_path / "table", ROWS, spelling), covariates=["age", "site"])
    assert (found.outcome, found.event) == ({"007": 1335.5, "b": 12.25}, {"007": 1, "b": 0})
    assert found.covariates == {"age": {"007": 44, "b": 50}, "site": {"007": "Zürich", "b": "Bern"}}


@pytest.mark.parametrize("name", EXPORTS)
def test_real_exports_give_all_61_times_and_events(data, name):
    subject, time, event, days = EXPORTS[name]
    # The GDC gives one of the 61, who is censored in the other two exports, the status Not Reported.
    coding = {"event_coding": {"event": ["Dead"], "censored": ["Alive", "Not Reported"]}} if "gdc" in name else {}
    found = clinical(data / "clinical" / name, subject, time=time, event=event, **coding)
    expected = read(data / "lgg61/clinical.tsv")
    np.testing.assert_allclose(pd.Series(found.outcome)[expected.index] * days, expected.os_days, rtol=1e-8)
    np.testing.assert_array_equal(pd.Series(found.event)[expected.index], expected.os_event)
    assert not found.unusable.keys() & set(expected.index)


def test_linkedomics_layout(data):
    path = data / "clinical/linkedomics_layout_BRCA.csv"
    found, expected = clinical(path, time="overall_survival", event="status"), pd.read_csv(path, index_col=0).T
    assert found.outcome == expected.overall_survival.dropna().astype(float).to_dict()
    assert found.event == expected.status.dropna().astype(float).to_dict()


def test_unusable_subjects_get_their_reason(tmp_path):
    rows = [["c", 0, 1, 1, ""], ["d", -3, 1, 1, ""], ["e", "[Discrepancy]", 1, 1, ""], ["f", 5, "'--", "NA", ""]]
    unusable = clinical(saved(tmp_path / "table", ROWS + rows), covariates=["age"]).unusable
    assert {name: str(reason) for name, reason in unusable.items()} == {
        "c": "has a time of 0, which is not positive",
        "d": "has a time of -3, which is not positive",
        "e": "has no value for os_days",
        "f": "has no value for os_event, age",
    }


def test_events_coded_one_and_two_ask_for_the_coding(tmp_path):
    path = saved(tmp_path / "table", [ROWS[0][:3], ["a", 5, 1], ["b", 6, 2]])
    with pytest.raises(InputError, match="column 'os_event': .* 1, 2.*event_coding"):
        clinical(path)
    assert clinical(path, event_coding={"event": [2], "censored": [1]}).event == {"a": 0, "b": 1}


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([*ROWS, ["b", 99, 0, 50, "Bern"]], "line 4: .*os_days of b .*'99'.*'12.25'"),
        ([*ROWS, ["c", ">100", 0, 50, "Bern"]], "column 'os_days', patient c: '>100' is not a number"),
        ([["subject", "os_dayz", "os_event"], ["a", 1, 1]], "no column 'os_days'. Did you mean 'os_dayz'"),
    ],
)
def test_refusals(tmp_path, rows, message):
    with pytest.raises(InputError, match=message):
        clinical(saved(tmp_path / "table", rows))


def test_numbers_can_be_declared_categories(tmp_path):
    path = saved(tmp_path / "table", [[*ROWS[0][:3], "grade"], *([k, 5, 1, 2 + k % 3] for k in range(6))])
    for categorical, columns in (([], 1), (["grade"], 2)):
        grades = clinical(path, covariates=["grade"], categorical=categorical).covariates["grade"]
        assert encode({"grade": list(grades.values())}, 6).shape == (6, columns)


def test_categories_ignore_spelling_and_a_lone_one_is_queried(said):
    assert encode({"sex": ["male", "Male.", "MALE", "female", "female", "femal"]}, 6).sum(axis=0).tolist() == [2, 3]
    assert "only one patient: femal." in said()


def test_a_summary_row_is_skipped_with_a_note(tmp_path, said):
    assert clinical(saved(tmp_path / "table", [*ROWS, ["Total", 1347.75, 1, 94, ""]])).subjects == ["007", "b"]
    assert "summary row 'Total'" in said()
