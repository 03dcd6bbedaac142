import numpy as np
import pytest

from radiosel import InputError
from radiosel.io.matrices import read_by_subject
from tests.inputs.small_study import CLINICAL, EXPRESSION, FEATURES, SUBJECTS, frame, study
from tests.support.spellings import rows_of, saved, text


@pytest.mark.parametrize(
    "path",
    [
        "/data/{0}/{0}_ct_scan.nii",
        r"D:\scans 2020\{0}\t1.nii.gz",
        "scans/lung_{0}_0000.nrrd",
        "nsclc/{0}/CT",
        "{0}.mha",
    ],
)
def test_pyradiomics_subjects_come_from_its_paths_and_its_diagnostics_are_set_aside(tmp_path, path):
    extra = {
        "Image": [path.format(name) for name in SUBJECTS],
        "diagnostics_Versions_Python": "3.10",
        "diagnostics_Mask-original_VoxelNum": 9 * np.arange(24) + 5,
    }
    found = study(tmp_path, features=FEATURES.assign(**extra).reset_index(drop=True).rename_axis("").pipe(rows_of, ""))
    assert found.features.equals(FEATURES) and found.inputs.set_aside == list(extra)[1:]


def test_numbered_subjects_are_not_taken_from_row_numbers_or_ages(tmp_path):
    numbers = [str(24 - k) for k in range(24)]
    table = FEATURES.assign(Age=(np.arange(24) + 5) % 24 + 1, ID=numbers).set_axis(range(1, 25))
    found = read_by_subject(saved(tmp_path / "table", rows_of(table, "")), "phenotype", numbers)
    assert frame(found).equals(FEATURES.set_axis(numbers))


def test_two_scans_of_one_patient_stop(tmp_path):
    paths = [f"/data/{name}/visit1.nii" for name in SUBJECTS[:-1]] + ["/data/R01-000/visit2.nii"]
    with pytest.raises(InputError, match="more than once: R01-000"):
        study(tmp_path, features=FEATURES.set_axis(paths))


@pytest.mark.parametrize("transposed", [False, True])
def test_what_is_no_measurement_is_set_aside_by_name_or_by_value(tmp_path, transposed):
    extra = {
        "Age": 40 + np.arange(24) % 7,
        "Survival_days": np.arange(24) ** 2,
        "MRN": 70_000 + 13 * np.arange(24),
        "Scan Date": 19970200 + np.arange(24),
        "acquired": "1997.02.22",
        "software": "1.23.5",
        "X": np.arange(1, 25),
        "e": CLINICAL.e,
        "mystery": (CLINICAL.t / 30.4).round(1),
        "logged": np.log(CLINICAL.t).round(4),
        "unfilled": "",
    }
    table = FEATURES.assign(time_to_peak=FEATURES.original_f0**2, **extra)
    found = study(tmp_path, features=table.T if transposed else table)
    assert list(found.features) == [*FEATURES, "time_to_peak"] and set(found.inputs.set_aside) == set(extra)
    assert found.features[list(FEATURES)].equals(FEATURES)


def test_columns_choose_and_never_bring_back_the_outcome(tmp_path):
    table = FEATURES.assign(**{"Age": np.arange(24) % 7, "Volume [ml]": np.arange(24) % 5, "t": 3, "wavelet": 2})
    options = {"imaging__columns": ["ORIGINAL_*", "Age", "Volume [ml]", "t"], "imaging__ignore_columns": "*f[2"}
    assert list(study(tmp_path, features=table, **options).features) == [*FEATURES, "Age", "Volume [ml]"]
    found = study(tmp_path, features=table.T, imaging__columns="orig*", imaging__ignore_columns=["*f2", "*f3"])
    assert found.features.equals(FEATURES.iloc[:, :2])
    with pytest.raises(InputError, match="'wavlet', which matches no column. Did you mean 'wavelet'"):
        study(tmp_path, features=table, imaging__columns=["orig*", "wavlet"])


def test_a_faulty_column_can_be_ignored_as_advised(tmp_path):
    table = FEATURES.assign(size=["1.May", *range(7, 30)])
    with pytest.raises(InputError, match="column 'size'.*imaging.ignore_columns"):
        study(tmp_path, features=table)
    assert study(tmp_path, features=table, imaging__ignore_columns="size").features.equals(FEATURES)


def test_errors_and_infinities_are_gaps_whose_cost_is_named_and_can_be_undone(tmp_path, said):
    table = FEATURES.assign(ratio=["Inf", "#VALUE!", "-inf", "#DIV/0!", "Err:502", *np.arange(19) / 8])
    found = study(tmp_path, features=table)
    assert found.cohort.subjects == SUBJECTS[5:] and found.features.ratio.isna().sum() == 5
    assert "(2 in all)" in said() and "exclude 5 patients" in said() and "ratio (" in said()
    for advice in ({"imaging__ignore_columns": "ratio"}, {"cohort": "all"}):
        assert study(tmp_path, features=table, **advice).cohort.imaged.subjects == SUBJECTS


@pytest.mark.parametrize("units", [["", "mm3", "%", "1", "a.u."], ["ID", "ml", "ml", "HU", "HU"], ["x", *"abcd"]])
def test_a_row_of_units_is_skipped(tmp_path, units, said):
    header, *rows = rows_of(FEATURES)
    assert study(tmp_path, features=[header, units, *rows]).features.equals(FEATURES)
    assert "line 2: the row contains text" in said()


def test_a_row_of_dashes_for_units_is_no_subject(tmp_path):
    (header, *rows), (titles, *records) = rows_of(FEATURES.assign(Age=50)), rows_of(CLINICAL)
    found = study(tmp_path, clinical=[titles, ["", "-", "-"], *records], features=[header, ["", *"-----"], *rows])
    assert found.features.equals(FEATURES) and found.clinical.subjects == SUBJECTS


def test_equal_data_under_two_names_is_told(tmp_path, said):
    study(tmp_path, features=FEATURES.round().abs().clip(upper=1).assign(flat=5))
    assert "same values" not in said()
    twins = EXPRESSION.assign(**{"R01-005": EXPRESSION["R01-002"]})
    study(tmp_path, twins, features=FEATURES.iloc[[0, *range(23)]].set_axis(SUBJECTS))
    assert "IDs: R01-002 and R01-005." in said() and "IDs: R01-000 and R01-001." in said()


@pytest.mark.parametrize("name", ["a;{}", "a|{}", "Smith, J {}", "12/{}", 'a "b" {}'])
def test_a_separator_inside_every_name_stays_text(tmp_path, name):
    table = FEATURES.set_axis([name.format(k) for k in range(24)])
    (path := tmp_path / "table.csv").write_text(text(rows_of(table), ","))
    assert frame(read_by_subject(path, "phenotype", list(table.index))).equals(table)


@pytest.mark.parametrize(("last", "first"), [("0,125", 1.335), ("2,5", 1.335), ("1,200,000", 1335), ("2.5", 1335)])
def test_the_last_cell_settles_the_decimal_mark_of_the_first(tmp_path, last, first):
    rows = [["subject", "a"], *([f"s{k}", "1,335"] for k in range(3000)), ["z", last]]
    assert set(read_by_subject(saved(tmp_path / "table", rows), "phenotype").values[:-1, 0]) == {first}


def test_points_before_three_digits_are_thousands_where_a_later_comma_proves_it(tmp_path):
    rows = [["subject", "a"], *([f"s{k}", "1.335"] for k in range(3000)), ["z", "2,5"]]
    assert set(read_by_subject(saved(tmp_path / "table", rows), "phenotype").values[:-1, 0]) == {1335}
    (path := tmp_path / "table.csv").write_text(text(rows[:-1], ";"))
    with pytest.raises(InputError, match="'1.335' is ambiguous"):
        read_by_subject(path, "phenotype")
