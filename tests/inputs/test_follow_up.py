import re

import pandas as pd
import pytest
import yaml

from radiosel import InputError
from radiosel.study.covariates import categories
from tests.inputs.small_study import CLINICAL, SUBJECTS, study
from tests.support.spellings import rows_of

TIMES, EVENTS = CLINICAL.t.to_dict(), CLINICAL.e.to_dict()
START = pd.Series(pd.date_range("2001-01-20", periods=24, freq="17D"), SUBJECTS)
END = START + pd.to_timedelta(CLINICAL.t, unit="D")


@pytest.mark.parametrize(
    "title", ["censorship", "Censored", "CNSR", "alive", "is_living", "status (1=alive)", "survived"]
)
@pytest.mark.parametrize("words", [(0, 1), ("No", "Yes")])
def test_a_backwards_title_asks_and_each_answer_is_taken(tmp_path, title, words):
    table = CLINICAL[["t"]].assign(**{title: [words[1 - event] for event in CLINICAL.e]})
    with pytest.raises(InputError, match="outcome.event_coding") as error:
        study(tmp_path, clinical=table, outcome__event=title)
    usual, reverse = (yaml.safe_load(text) for text in re.findall(r"\{.*?\}", str(error.value)))
    assert study(tmp_path, clinical=table, outcome__event=title, outcome__event_coding=reverse).clinical.event == EVENTS
    assert (
        study(tmp_path, clinical=table, outcome__event=title, outcome__event_coding=usual).cohort.outcome.event.sum()
        == 8
    )


@pytest.mark.parametrize(
    ("title", "words"),
    [
        ("Censor (alive=0; dead=1)", (0, 1)),
        ("alive", ("Ａｌｉｖｅ", "Dead\xa0")),
        ("Survival Status", (0, 1)),
        ("survival_event", (0, 1)),
        ("censor", ("0:LIVING", "1:DECEASED")),
    ],
)
def test_a_coding_that_explains_itself_is_read(tmp_path, title, words):
    table = CLINICAL[["t"]].assign(**{title: [words[event] for event in CLINICAL.e]})
    assert study(tmp_path, clinical=table, outcome__event=title).clinical.event == EVENTS


def test_yaml_booleans_stand_for_yes_and_no(tmp_path):
    table = CLINICAL.assign(e=CLINICAL.e.map({1: "No", 0: "Yes"}))
    coding = yaml.safe_load("{event: [No], censored: [Yes]}")
    assert study(tmp_path, clinical=table, outcome__event_coding=coding).clinical.event == EVENTS


@pytest.mark.parametrize("titles", [("days_to_death", "seen"), ("a", "b")])
@pytest.mark.parametrize("step", [1, -1])
def test_a_death_is_never_dated_by_the_last_follow_up(tmp_path, titles, step, said):
    death, seen = CLINICAL.t.where(CLINICAL.e == 1), CLINICAL.t.where(CLINICAL.e == 0, 20)
    death.iloc[0] = None
    table = CLINICAL.assign(**dict(zip(titles, (death, seen), strict=True)))
    found = study(tmp_path, clinical=table, outcome__time=titles[::step])
    assert found.cohort.subjects == SUBJECTS[1:] and found.cohort.outcome.values.tolist() == CLINICAL.t.tolist()[1:]
    assert re.search(f"no value for {titles[0]}.*: R01-000", said())


@pytest.mark.parametrize(
    "form",
    ["%Y-%m-%d", "%m/%d/%Y", "%d/%m/%Y", "%d.%m.%y", "%d-%b-%Y", "%B %d, %Y", "%Y%m%d", "%Y-%m-%d 09:30:00", "%d%b%Y"],
)
def test_dates_give_days_as_advised(tmp_path, form):
    table = CLINICAL.assign(t=END.dt.strftime(form), scanned=START.dt.strftime(form))
    with pytest.raises(InputError, match="contains dates.*outcome.start"):
        study(tmp_path, clinical=table)
    assert study(tmp_path, clinical=table, outcome__start="scanned").clinical.outcome == TIMES


@pytest.mark.parametrize("model", ["cox", "restricted_mean", "log_time"])
def test_every_survival_model_takes_dates_even_as_a_spreadsheet_counts_them(tmp_path, model):
    table = CLINICAL.assign(t=(END - pd.Timestamp("1899-12-30")).dt.days, s=["", "1900-01-01", *START[2:]])
    found = study(tmp_path, clinical=table, outcome__start="s", outcome__model=model).cohort
    assert found.outcome.values.tolist() == CLINICAL.t.tolist()[2:] and str(found.left_out["R01-000"][0]).endswith(
        "for s"
    )


def test_day_and_month_are_settled_by_a_column_or_asked_for(tmp_path):
    table = CLINICAL.assign(s="01/02/2001", t=[f"{k % 12 + 1:02d}/03/2002" for k in range(24)])
    with pytest.raises(InputError, match="the day or the month could come first"):
        study(tmp_path, clinical=table, outcome__start="s")
    table.loc["R01-023", "t"] = "13/03/2002"
    assert study(tmp_path, clinical=table, outcome__start="s").clinical.outcome["R01-000"] == 365 + 28
    table.loc["R01-022", "t"] = "03/14/2002"
    with pytest.raises(InputError, match="different orders"):
        study(tmp_path, clinical=table, outcome__start="s")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"outcome__start": "s", "outcome__time_unit": "months"}, "in days"),
        ({"clinical__covariates": "t"}, "the outcome"),
    ],
)
def test_contradictions_in_the_config_stop(tmp_path, changes, message):
    with pytest.raises(InputError, match=message):
        study(tmp_path, **changes)


@pytest.mark.parametrize(
    "further",
    [
        [["bcr_patient_barcode", "days_to_death", "vital_status"], ["CDE_ID:2003301", "CDE_ID:3165475", "CDE_ID:5"]],
        [["", "days", "1=dead"]],
        [["Patient number", "(days)", "0/1"]],
    ],
)
def test_further_headers_are_skipped(tmp_path, further, said):
    header, *rows = rows_of(CLINICAL)
    found = study(tmp_path, clinical=[header, *further, *rows]).clinical
    assert (found.subjects, found.outcome) == (SUBJECTS, TIMES) and "line 2: this row is an additional header" in said()


def test_biotab_with_words_for_the_status(tmp_path):
    header, *rows = rows_of(CLINICAL.assign(e=CLINICAL.e.map({1: "Dead", 0: "Alive"})))
    further = [["subject", "days_to_death", "vital_status"], ["CDE_ID:2003301", "CDE_ID:3165475", "CDE_ID:5"]]
    assert study(tmp_path, clinical=[header, *further, *rows]).clinical.event == EVENTS


def test_the_table_is_found_behind_a_cover_and_a_list_of_its_columns(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "book.xlsx") as book:
        pd.DataFrame({"column": ["subject", "t", "e"], "means": "x"}).to_excel(book, sheet_name="Key", index=False)
        CLINICAL.rename_axis("subject").to_excel(book, sheet_name="Patients")
    assert study(tmp_path, clinical=path).clinical.outcome == TIMES


@pytest.mark.parametrize(
    ("values", "levels"),
    [
        (["+", "-", ""], ["+", "-"]),
        (["null", "present", "NA"], ["null", "present"]),
        (["NA", "EU", ""], ["eu", "na"]),
        (["NA", "CR", "PD"], ["cr", "pd"]),
        (["-", "yes", "no"], ["no", "yes"]),
        (["stage\xa0I", "Ｓｔａｇｅ  I\u200b", "stage II"], ["stage i", "stage ii"]),
    ],
)
def test_the_column_decides_what_is_a_category(tmp_path, values, levels):
    found = study(tmp_path, clinical=CLINICAL.assign(c=sorted(values * 8)), clinical__covariates="c")
    assert sorted(set(categories(list(found.cohort.covariates["c"].values())))) == levels


def test_a_minus_is_a_no_and_an_untested_patient_is_not(tmp_path):
    table = CLINICAL.assign(idh=["+", "-", "Not collected"] * 8, weight=["Not Collected"] * 3 + list(range(70, 91)))
    outcome = {"model": "logistic", "column": "idh", "positive": "+"}
    found = study(tmp_path, clinical=table, outcome=outcome, clinical__covariates="weight").cohort
    assert found.outcome.values.tolist() == [1, 0] * 7 and found.covariates["weight"]["R01-003"] == 70
