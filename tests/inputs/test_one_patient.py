import pandas as pd
import pytest

from radiosel import InputError
from tests.inputs.small_study import CLINICAL, EXPRESSION, FEATURES, SUBJECTS, study

PATIENTS = [f"TCGA-ZZ-{1000 + k}" for k in range(18)]
PRIMARY = [f"{name}-01A" for name in PATIENTS]
# Normal tissue and recurrences of imaged and other patients, and a patient who has normal tissue only.
FURTHER = [*(f"{PATIENTS[k]}-{kind}" for k, kind in [(0, "11A"), (1, "02A"), (15, "11A"), (16, "02A"), (17, "10B")])]
SAMPLES = [*PRIMARY, *FURTHER, "TCGA-ZZ-2000-11A"]


def by_sample(tmp_path, names=SAMPLES, measured=SAMPLES, **options):
    return study(tmp_path, EXPRESSION.set_axis(measured, axis=1), CLINICAL.set_axis(names), **options).cohort


def test_samples_in_the_clinical_table_count_once(tmp_path):
    cohort = by_sample(tmp_path)
    assert cohort.subjects == PRIMARY and cohort.outcome.values.tolist() == CLINICAL.t.tolist()[:18]
    assert all("not a primary tumour" in str(reason) for (reason,) in cohort.left_out.values())


@pytest.mark.parametrize(("kind", "followed"), [("complete", range(9)), ("all", range(18)), ("separate", range(9, 18))])
@pytest.mark.parametrize("imaged", [PATIENTS[:9], [*PRIMARY[:9], *FURTHER[:2]]])
def test_a_patient_counts_once_under_every_cohort(tmp_path, kind, followed, imaged):
    cohort = by_sample(tmp_path, features=FEATURES[: len(imaged)].set_axis(imaged), cohort=kind)
    assert cohort.imaged.subjects == imaged[:9]
    assert [name[:12] for name in cohort.followed.subjects] == [PATIENTS[k] for k in followed]
    assert cohort.outcome.values.tolist() == CLINICAL.t.iloc[list(followed)].tolist()


def test_of_two_primaries_the_measured_one_counts_and_two_measured_stop(tmp_path):
    names = [*SAMPLES[:-1], f"{PATIENTS[3]}-01B"]
    assert by_sample(tmp_path, names).subjects == PRIMARY
    with pytest.raises(InputError, match="1 patient: TCGA-ZZ-1003-01A, TCGA-ZZ-1003-01B. Keep one"):
        by_sample(tmp_path, names, names)
    kept = study(tmp_path, EXPRESSION.set_axis(names, axis=1), CLINICAL.set_axis(names).drop(PRIMARY[3])).cohort
    assert len(kept.subjects) == 18 and names[-1] in kept.subjects


def test_two_vials_whose_rows_agree_are_one_patient(tmp_path):
    table = CLINICAL.iloc[[*range(18), 3]].set_axis([*PRIMARY, f"{PATIENTS[3]}-01B"])
    expression = EXPRESSION.iloc[:, :18].set_axis(PATIENTS, axis=1)
    assert study(tmp_path, expression, table).cohort.subjects == PRIMARY
    table.iloc[-1, 0] += 1
    with pytest.raises(InputError, match="more than one sample"):
        study(tmp_path, expression, table)


def test_a_study_of_metastases_keeps_them(tmp_path):
    names = [f"TCGA-ZZ-{1000 + k}-06A" for k in range(24)]
    assert by_sample(tmp_path, names, names).subjects == names


@pytest.mark.parametrize("pair", [("UCSF-PDGM-0429", "UCSF-PDGM-0429_FU003d"), ("sub-01_ses-1", "sub-01_ses-2")])
def test_two_visits_are_told(tmp_path, pair, said):
    by_sample(tmp_path, SUBJECTS, SUBJECTS)
    assert "visits" not in said()
    names = pd.Index([*pair, *SUBJECTS[2:]])
    by_sample(tmp_path, names, names)
    assert " and ".join(pair) in said()
