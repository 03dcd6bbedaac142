"""Advice on outcomes, covariates, phenotypes and subjects."""

import re

import numpy as np
import pandas as pd
import pytest
import yaml

from tests.inputs.small_study import EXPRESSION, FEATURES, SUBJECTS
from tests.mends.bench import Gives, case, edited, try_mends
from tests.mends.tables import CLINICAL, FIRST, SOUND, WITHOUT_FIRST
from tests.support.spellings import rows_of

C, F, E = "clinical.tsv", "features.tsv", "expression.tsv"
ZERO = pd.Timestamp("2001-01-02")
ENDS = ZERO + pd.to_timedelta(CLINICAL.t, "D")
DATES = CLINICAL.assign(t=ENDS.dt.date, first=ZERO.date())
DATED = {C: DATES, "outcome__start": "first"}
SERIALS = CLINICAL.assign(t=CLINICAL.t + 37_000, first=37_000)
DEAD = CLINICAL.e == 1
TWO_TIMES = CLINICAL.assign(days_to_death=CLINICAL.t.where(DEAD), t=CLINICAL.t - 9 * DEAD)
BY_TWO = {C: TWO_TIMES, "outcome__time": ["days_to_death", "t"]}
WORDS = CLINICAL.assign(e=CLINICAL.e.map({1: "Dead", 0: "Alive"}))
LOGISTIC = {"outcome": {"model": "logistic", "column": "e"}}
CONTINUOUS = {"outcome": {"model": "continuous", "column": "t"}}
MEAN = {"outcome__model": "restricted_mean"}
ROW_REMOVED = Gives(WITHOUT_FIRST, WITHOUT_FIRST)


def coding(which):
    return lambda message: {"outcome__event_coding": yaml.safe_load(re.findall(r"\{event.*?\}", message)[which])}


def horizon(more):
    return lambda message: {"outcome__horizon": float(message.rstrip(".").split()[-1]) + more}


OUTCOMES = [
    case("Name the column of the date", {C: DATES}, {"outcome__start": "first"}),
    case("as a spreadsheet's dates do", {C: SERIALS}, {"outcome__start": "first"}),
    case("over 120 years after", DATED | {C: edited(DATES, 1, 1, "2201-01-02")}, DATED),
    case(
        "is not a whole date",
        DATED | {C: edited(DATES, 1, 1, "May 2003")},
        DATED,
        Gives({C: edited(DATES, 1, 1, "")}, WITHOUT_FIRST),
    ),
    case("is not a whole date", DATED | {C: DATES.assign(t=CLINICAL.t)}, {"outcome__start": None}),
    case("in different orders", DATED | {C: edited(edited(DATES, 1, 1, "13/05/2003"), 2, 1, "05/13/2003")}, DATED),
    case("could come first", DATED | {C: DATES.assign(first="01/02/2001")}, DATED),
    case(
        "either could mark the event",
        {C: CLINICAL.rename(columns={"e": "Censor"}), "outcome__event": "Censor"},
        coding(0),
    ),
    case(
        "either could mark the event",
        {C: CLINICAL.assign(alive=(~DEAD).map({True: "Yes", False: "No"})), "outcome__event": "alive"},
        coding(1),
    ),
    case("too many values for an event", {"outcome__event": "age", "clinical__covariates": ["sex"]}),
    case("look like calendar years", {C: CLINICAL.assign(t=2001 + CLINICAL.t // 365)}, DATED),
    case("mark an event is not certain", {C: CLINICAL.assign(e=CLINICAL.e + 1)}, coding(0)),
    case(
        "Is it backwards?",
        {C: WORDS, "outcome__event_coding": {"event": ["Alive"], "censored": ["Dead"]}},
        {"outcome__event_coding": {"event": ["Dead"], "censored": ["Alive"]}},
    ),
    case(
        "as both event and censored. Remove it from one",
        {C: WORDS, "outcome__event_coding": {"event": ["Dead"], "censored": ["Alive", "dead"]}},
        {"outcome__event_coding__censored": ["Alive"]},
    ),
    case("Fill it in if it is known", BY_TWO | {C: edited(TWO_TIMES, 1, -1, "")}, BY_TWO),
    case("as censored despite", BY_TWO | {C: edited(TWO_TIMES, 1, 2, 0)}, BY_TWO),
    case("mean yes is not certain", LOGISTIC | {C: WORDS}, Gives({"outcome__positive": ["Dead"]}, LOGISTIC)),
    case(
        "Correct outcome.positive",
        LOGISTIC | {C: WORDS, "outcome__positive": ["Died"]},
        Gives({"outcome__positive": ["Dead"]}, LOGISTIC),
    ),
    case(
        "too many values for a yes-or-no",
        {"outcome": {"model": "logistic", "column": "t", "positive": [60]}},
        Gives(LOGISTIC, LOGISTIC),
        Gives({"outcome__model": "continuous", "outcome__positive": None}, CONTINUOUS),
    ),
    case("log_time treats them", {"outcome__model": "log_time"}, Gives(MEAN, MEAN)),
    case("Check its coding, or add", {C: CLINICAL.assign(e=[1] * 3 + [0] * 21)}),
    case("lies outside the follow-up", MEAN | {"outcome__horizon": 9000}, Gives(horizon(0), MEAN)),
    case("Choose a horizon later", MEAN | {"outcome__horizon": 1}, Gives(horizon(1), MEAN)),
    case("Check how the events are coded", MEAN | {C: CLINICAL.assign(e=0)}, Gives({C: CLINICAL}, MEAN)),
]
SITES = CLINICAL.assign(site=["a", "b", "c"] * 8)
BY_SITE = {"clinical__covariates": ["site"]}
COVARIATES = [
    case(
        "give it another name",
        {C: CLINICAL.replace("f", "unknown")},
        {C: CLINICAL.replace("f", "undisclosed").replace("m", "w")},
    ),
    case(
        "write numbers without units",
        {C: CLINICAL.assign(age=CLINICAL.age.map("{} y".format))},
        Gives({C: CLINICAL.assign(age=(CLINICAL.age > 55).map({True: "old", False: "young"}))}),
    ),
    *(
        case(
            "Remove it from the covariates",
            {C: CLINICAL.assign(z=copy), "clinical__covariates": ["age", "sex", "z"]},
            {"clinical__covariates": ["age", "sex"]},
        )
        for copy in (CLINICAL.t / 30, WORDS.e)
    ),
    case("empty those cells", {C: edited(CLINICAL, 1, 3, 999)}, Gives({C: edited(CLINICAL, 1, 3, "")}, WITHOUT_FIRST)),
    case(
        "empty those cells", {C: edited(CLINICAL, 1, 1, 99999)}, Gives({C: edited(CLINICAL, 1, 1, "")}, WITHOUT_FIRST)
    ),
    case("Is it misspelt?", {C: edited(CLINICAL, 1, 4, "ff")}),
    case("To use them, merge it", BY_SITE | {C: SITES}, Gives({C: SITES.replace("c", "b")})),
]
PATCHY = {F: edited(FEATURES, 1, 1, "")}
IGNORED = Gives({"imaging__ignore_columns": ["original_f0"]}, {F: FEATURES.iloc[:, 1:]})
BARCODES = [f"TCGA-AB-{k:04d}" for k in range(24)]
TCGA = {C: CLINICAL.set_axis(BARCODES), F: FEATURES.set_axis(BARCODES), E: EXPRESSION.set_axis(BARCODES, axis=1)}
SAMPLES = [f"{name}-01A" for name in BARCODES]
ONE_SAMPLE = {E: EXPRESSION.set_axis(SAMPLES, axis=1)}
TWO_SAMPLES = {E: ONE_SAMPLE[E].assign(**{"TCGA-AB-0000-01B": 7.5})}
VISITS = ["sub-1_ses-1", "sub-1_ses-2", *SUBJECTS[2:]]
SUBJECT_CASES = [
    case("To do without that phenotype", {F: edited(FEATURES, 1, 1, "about 2")}, IGNORED),
    *(case("exactly the outcome's order", {F: FEATURES.assign(z=own)}) for own in (CLINICAL.t**0.5, CLINICAL.t // 365)),
    case("the genomics' own columns", {F: EXPRESSION.T}),
    case("To keep those subjects", PATCHY, IGNORED, Gives({"cohort": "all"})),
    case("nothing but the outcome", {F: CLINICAL[["t"]].set_axis(["size"], axis=1)}),
    case("has values but no subject", {C: edited(CLINICAL, 1, 0, "")}, ROW_REMOVED),
    case("Keep the right row", {C: [*rows_of(CLINICAL), [FIRST, 5, 1, 40, "f"]]}),
    case("same values under different names", {F: [*rows_of(FEATURES), ["twin", *FEATURES.iloc[0]]]}),
    case("mend the inputs that exclude them", {C: CLINICAL.assign(age=CLINICAL.age[:3])}),
    case("shares no subject", {C: CLINICAL.rename("P{}".format)}),
    case("could be matched with", TCGA | TWO_SAMPLES, Gives(ONE_SAMPLE, TCGA)),
    case(
        "Keep one sample of each",
        TCGA | TWO_SAMPLES | {"imaging": None, "clinical": None, "outcome": None},
        Gives(ONE_SAMPLE),
    ),
    case(
        "keep one visit of each",
        {C: CLINICAL.set_axis(VISITS), F: FEATURES.set_axis(VISITS), E: EXPRESSION.set_axis(VISITS, axis=1)},
        Gives({C: CLINICAL.set_axis(VISITS).drop(VISITS[1])}),
    ),
    case(
        "to keep things as they are",
        {"cohort": None, F: FEATURES[2:]},
        Gives({"cohort": "complete"}, {F: FEATURES[2:]}),
        Gives({"cohort": "all"}),
    ),
]
OTHER = CLINICAL.assign(t=CLINICAL.t + 3).rename("V{}".format)
FURTHER = {"name": "other", "genomics": {"expression": "other.tsv"}, "clinical": {"table": "theirs.tsv"}}
VALIDATED = {
    "validation": [FURTHER],
    "other.tsv": EXPRESSION.set_axis(np.roll(EXPRESSION.index, 1)).add_prefix("V"),
    "theirs.tsv": OTHER,
}


def further(**sections):
    return {"validation": [FURTHER | {name: FURTHER.get(name, {}) | own for name, own in sections.items()}]}


def theirs(table):
    return VALIDATED | {"theirs.tsv": table}


VALIDATION = [
    case(
        "also took part in the study",
        theirs(OTHER.rename({f"V{FIRST}": FIRST}))
        | {"other.tsv": VALIDATED["other.tsv"].rename(columns={f"V{FIRST}": FIRST})},
        {"theirs.tsv": OTHER[1:]},
        VALIDATED,
    ),
    case(
        "paired by their order",
        theirs(OTHER.rename(columns={"age": "years"})) | further(clinical={"covariates": ["years", "sex"]}),
        VALIDATED,
    ),
    case("Code it alike", theirs(OTHER.assign(sex=[0, 1] * 12)), VALIDATED),
    case("Is it in another unit?", theirs(OTHER.assign(age=365 * OTHER.age)), VALIDATED),
    case("Spell the categories as there", theirs(OTHER.replace("f", "female")), VALIDATED),
    case("is not the study's, whose", VALIDATED | further(outcome={"model": "log_time"}), further(outcome={})),
    case("Name that cohort's own table", VALIDATED | {"validation": [FURTHER | {"clinical": {}}]}, VALIDATED),
    case(
        "give outcome.horizon in the cohort's unit",
        MEAN | theirs(OTHER.assign(t=OTHER.t / 30)) | further(outcome={"time_unit": "cycles"}),
        Gives(further(outcome={"time_unit": "cycles", "horizon": 76}), MEAN),
        Gives(further(outcome={"time_unit": "months"}) | {"outcome__time_unit": "days"}, MEAN),
    ),
    case(
        "names two cohorts alike",
        VALIDATED | {"validation": [FURTHER] * 2},
        Gives({"validation": [FURTHER, FURTHER | {"name": "next"}]}, {}, despite="next and other"),
    ),
    case("validation needs the study's", VALIDATED | {"outcome": None}, {"outcome": SOUND["outcome"]}),
]


@pytest.mark.parametrize(("fault", "mends"), OUTCOMES + COVARIATES + SUBJECT_CASES + VALIDATION)
def test_the_mend_works(tmp_path, fault, mends):
    try_mends(tmp_path, SOUND, fault, mends)
