import numpy as np
import pytest

from radiosel import InputError
from radiosel.study.cohort_table import characteristic_rows, flow_rows
from tests.inputs.larger_study import CLINICAL, EXPRESSION, SIZE, checked, tables

THEIRS, OTHER, _ = tables(2, "V")
RENAMED = dict(zip(CLINICAL.index, OTHER.index, strict=True))


def cohort(name="v", **sections):
    own = {"genomics": {"expression": "theirs.tsv"}, "clinical": {"table": "other.tsv"}, "outcome": {}}
    return {"name": name} | {key: part | sections.get(key, {}) for key, part in own.items()}


def validated(folder, changes=None, own=None, **files):
    return checked(
        folder, (changes or {}) | {"validation": [cohort(**own or {})]}, **{"theirs": THEIRS, "other": OTHER} | files
    )


def events(found):
    return found.others[0].cohort.outcome.event.tolist()


@pytest.mark.parametrize(("rename", "event", "own"), [({}, "Censor", {"event": "e"}), ({"Censor": "e"}, "e", {})])
def test_a_coding_goes_with_its_column(tmp_path, rename, event, own):
    changes = {
        "clinical": {"rename": rename},
        "outcome": {"event": event, "event_coding": {"event": [0], "censored": [1]}},
    }
    flipped, theirs = (table.assign(Censor=1 - table.e).drop(columns="e") for table in (CLINICAL, OTHER))
    for found in (
        validated(tmp_path, changes, {"outcome": own}, clinical=flipped),
        validated(tmp_path, changes, clinical=flipped, other=theirs),
    ):
        assert events(found) == OTHER.e.tolist() and not found.warnings


def test_codes_that_only_the_study_explains_are_read_with_a_warning(tmp_path):
    changes, files = (
        {"outcome": {"event_coding": {"event": [2], "censored": [1]}}},
        {"clinical": CLINICAL.assign(e=CLINICAL.e + 1)},
    )
    found = validated(
        tmp_path, changes, {"outcome": {"event": "status"}}, other=OTHER.assign(status=OTHER.e + 1), **files
    )
    assert events(found) == OTHER.e.tolist() and len(found.warnings) == 1


def test_positive_goes_with_its_column(tmp_path):
    outcome = {"model": "logistic", "column": "e", "positive": [0], "time": None, "event": None}
    found = validated(tmp_path, {"outcome": outcome}, {"outcome": {"column": "y"}}, other=OTHER.assign(y=OTHER.e))
    assert found.others[0].cohort.outcome.values.tolist() == OTHER.e.tolist()


@pytest.mark.parametrize(
    ("study", "own", "expected"),
    [
        ({"horizon": 1826.25}, {"time": "m", "time_unit": "months"}, 60),
        ({"horizon": 1826.25}, {"time": "os_months"}, 60),
        ({}, {"time": "m", "time_unit": "Month"}, CLINICAL.t.quantile(0.75) / 30.4375),
        ({"horizon": 1000}, {}, 1000),
        ({"horizon": 1000}, {"time": "m", "time_unit": "months", "horizon": 24}, 24),
        ({"horizon": 1000}, {"time": "m", "time_unit": "months", "horizon": "upper_quartile"}, None),
    ],
)
def test_the_horizon_is_converted(tmp_path, study, own, expected):
    changes = {"outcome": {"model": "restricted_mean", "time_unit": "days"} | study}
    found = validated(tmp_path, changes, {"outcome": own}, other=OTHER.assign(m=OTHER.t / 30, os_months=OTHER.t / 30))
    assert found.others[0].config["outcome"].get("horizon") == pytest.approx(expected)


def test_times_in_an_unstated_other_unit_are_warned_of(tmp_path):
    assert len(validated(tmp_path, other=OTHER.assign(t=OTHER.t / 30)).warnings) == 1


@pytest.mark.parametrize(
    ("theirs", "scale", "count"),
    [
        (EXPRESSION, "log", SIZE),
        (2**EXPRESSION - 1, "linear", SIZE),
        (EXPRESSION.sub(EXPRESSION.mean(axis=1), axis=0).round(2)[::-2], "log", SIZE),
        (EXPRESSION.iloc[:, :3].join(THEIRS.iloc[:, 3:]), "log", 3),
    ],
)
def test_the_studys_samples_under_other_names_stop(tmp_path, theirs, scale, count):
    with pytest.raises(InputError, match=f"{count} patients: V000 as P000, V001 as P001"):
        validated(tmp_path, own={"genomics": {"scale": scale}}, theirs=theirs.rename(columns=RENAMED))


def test_the_same_tumours_measured_again_and_the_same_outcomes_are_warned_of(tmp_path):
    again = THEIRS.copy()
    again.iloc[:, :7] = EXPRESSION.iloc[:, :7].to_numpy() + 0.5 * (THEIRS.iloc[:, :7] - 8)
    (warning,) = validated(tmp_path, theirs=again).warnings
    assert "7 patients" in warning and "V000 as P000" in warning
    assert len(validated(tmp_path, other=CLINICAL.rename(RENAMED)).warnings) == 1


def test_subtypes_and_times_in_whole_months_are_not_the_same_patients(tmp_path):
    random = np.random.default_rng(3)
    axes = random.normal(0, 2, (len(THEIRS), 3))
    files = {
        name: table + axes @ random.normal(size=(3, SIZE))
        for name, table in (("expression", EXPRESSION), ("theirs", THEIRS))
    }
    files |= {name: table.assign(t=table.t // 90 + 1) for name, table in (("clinical", CLINICAL), ("other", OTHER))}
    assert not validated(tmp_path, **files).warnings


def test_two_cohorts_that_share_patients_are_warned_of(tmp_path):
    assert len(checked(tmp_path, {"validation": [cohort("a"), cohort("b")]}, theirs=THEIRS, other=OTHER).warnings) == 1


def test_every_cohorts_problems_come_at_once(tmp_path):
    cohorts = [cohort("a", outcome={"time": "nope"}), cohort("b", genomics={"min_size": 500})]
    with pytest.raises(InputError) as raised:
        checked(
            tmp_path,
            {"validation": cohorts, "clinical": {"covariates": ["age"]}},
            theirs=THEIRS,
            other=OTHER,
            clinical=CLINICAL[["t", "e"]],
        )
    assert [problem.split(":")[0] for problem in raised.value.problems] == [
        "clinical.tsv",
        "validation a",
        "validation b",
    ]


def test_the_studys_horizon_past_a_cohorts_follow_up_is_known_at_the_check(tmp_path):
    with pytest.raises(InputError, match="validation v.*horizon"):
        validated(tmp_path, {"outcome": {"model": "restricted_mean"}}, other=OTHER.assign(t=OTHER.t // 2))


def test_what_a_cohort_lacks_of_the_described_columns_is_left_out(tmp_path):
    changes = {"clinical": {"rename": {"years": "age"}, "covariates": ["age"], "describe": ["sex", "grade"]}}
    clinical = CLINICAL.rename(columns={"age": "years"}).assign(sex="f", grade=[2, 3, None, 3] * 20)
    found = validated(tmp_path, changes, clinical=clinical, other=OTHER.assign(Sex="m").rename_axis("Sample"))
    assert list(found.cohort.covariates["age"].values()) == CLINICAL.age.tolist() and not found.warnings
    assert len(found.cohort.subjects) == SIZE and len(found.cohort.described["grade"]) == 60
    assert found.others[0].cohort.described == {"sex": dict.fromkeys(OTHER.index, "m")}


def test_the_cohorts_side_by_side(tmp_path):
    clinical, other = CLINICAL.assign(sex=["Female", "Male"] * 40), OTHER.assign(sex=["F", "F", "M", None] * 20)
    found = validated(tmp_path, {"clinical": {"describe": ["age", "sex"]}}, clinical=clinical, other=other[4:])
    cohorts = [found.cohort, found.others[0].cohort]
    assert [row[1:] for row in flow_rows(cohorts)] == [["80", "80"], ["0", "4"], ["80", "76"]]
    age, female, male, unknown, deaths, *_ = (row[1:] for row in characteristic_rows(cohorts, ["days", "days"]))
    assert [float(cell.split()[0]) for cell in age] == [CLINICAL.age.median(), OTHER.age[4:].median()]
    assert (female, male, unknown) == (["40 (50%)", "38 (67%)"], ["40 (50%)", "19 (33%)"], ["0", "19"])
    assert [int(cell.split()[0]) for cell in deaths] == [CLINICAL.e.sum(), OTHER.e[4:].sum()]


def test_a_covariate_of_another_name_is_shown_beside_the_studys(tmp_path):
    study, theirs = ({"clinical": {"covariates": [name]}} for name in ("age", "years"))
    found = validated(tmp_path, study, theirs, other=OTHER.rename(columns={"age": "years"}))
    age, deaths, *_ = (row[1:] for row in characteristic_rows([found.cohort, found.others[0].cohort], ["days"] * 2))
    assert [float(cell.split()[0]) for cell in age] == [CLINICAL.age.median(), OTHER.age.median()]
    assert [int(cell.split()[0]) for cell in deaths] == [CLINICAL.e.sum(), OTHER.e.sum()]


def test_the_studys_probe_numbers_are_not_silently_a_cohorts(tmp_path):
    numbers = np.arange(1, len(THEIRS) + 1)
    files = {"expression": EXPRESSION.set_axis(numbers), "theirs": THEIRS.set_axis(numbers)}
    files["map"] = "".join(f"{number}\t{gene}\n" for number, gene in zip(numbers, THEIRS.index, strict=True))
    named = {"genomics": {"gene_map": "map.tsv"}}
    assert len(validated(tmp_path, named, **files).warnings) == 1
    assert not validated(tmp_path, named, named, **files).warnings
