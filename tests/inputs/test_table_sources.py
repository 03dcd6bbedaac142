"""GEO's and the GDC's clinical data, tables in several parts, other programs' formats, and values against names."""

from contextlib import chdir
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from radiosel import InputError
from radiosel.study.config import resolve, tables_of
from radiosel.study.covariates import categories
from tests.inputs import small_study as small
from tests.inputs.larger_study import CLINICAL, EXPRESSION, FEATURES, SIZE, checked, tables
from tests.inputs.small_study import frame, study
from tests.mends.test_files import by_r
from tests.support.spellings import saved


def has_the_outcome(cohort):
    return np.array_equal([cohort.outcome.values, cohort.outcome.event], CLINICAL[["t", "e"]].T)


def series_matrix(traits, values=True):
    def line(title, cells):
        return "\t".join([title, *(f'"{cell}"' for cell in cells)]) + "\n"

    head = line("!Series_title", ["A study"]) + line("!Sample_title", CLINICAL.index + " tumour")
    head += line("!Sample_geo_accession", CLINICAL.index)
    lines = pd.DataFrame(traits).fillna("").T.to_numpy()
    head += "".join(line("!Sample_characteristics_ch1", cells) for cells in lines)
    table = EXPRESSION[: None if values else 0].rename_axis("ID_REF").to_csv(sep="\t")
    return f"{head}!series_matrix_table_begin\n{table}!series_matrix_table_end\n"


@pytest.mark.parametrize("values", [True, False], ids=["array", "sequencing"])
@pytest.mark.parametrize("mark", [None, "; ", ", "])
def test_a_series_matrix_is_a_clinical_table(tmp_path, values, mark):
    traits = [[f"age: {age} years"] * (age % 2) + [f"t: {t}", f"E: {e}"] for t, e, age in CLINICAL.to_numpy().tolist()]
    geo = series_matrix([[mark.join(own)] for own in traits] if mark else traits, values)
    found = checked(
        tmp_path, {"clinical": {"describe": ["age"]}}, clinical=geo, expression=geo if values else EXPRESSION
    )
    assert (
        has_the_outcome(found.cohort) and found.cohort.described["age"] == CLINICAL.age[CLINICAL.age % 2 == 1].to_dict()
    )
    assert np.array_equal(found.inputs.genomics.values, EXPRESSION.T)


def test_the_gdcs_export_gives_the_primary_disease_and_the_latest_follow_up(tmp_path):
    primary = pd.DataFrame(
        {
            "demographic.days_to_death": CLINICAL.t.where(CLINICAL.e == 1),
            "demographic.vital_status": CLINICAL.e.map({1: "Dead", 0: "Alive"}),
            "diagnoses.age_at_diagnosis": CLINICAL.age,
            "diagnoses.diagnosis_is_primary_disease": "true",
        }
    )
    later = primary.assign(**dict(zip(primary.columns[2:], (99, "false"), strict=True)))[::2]
    visits = pd.concat([CLINICAL.t // 2, CLINICAL.t, CLINICAL.t * np.nan, CLINICAL.t // 3]).to_frame(
        "days_to_follow_up"
    )
    changes = {
        "clinical": {"table": ["clinical.tsv", "follow*.tsv"], "covariates": ["diagnoses.age_at_diagnosis"]},
        "outcome": {"time": [primary.columns[0], "days_to_follow_up"], "event": primary.columns[1]},
    }
    found = checked(tmp_path, changes, clinical=pd.concat([later, primary, primary]), follow_up=visits)
    assert has_the_outcome(found.cohort) and found.cohort.followed.covariates[:, 0].tolist() == CLINICAL.age.tolist()


def test_a_later_visit_outdates_alive_but_never_dead(tmp_path):
    last = CLINICAL.rename(columns={"t": "followup"})
    changes = {"clinical": {"table": ["clinical.tsv", "visits.tsv"]}, "outcome": {"time": "followup"}}
    visits = last.rename(str.lower).rename_axis("case")
    assert has_the_outcome(checked(tmp_path, changes, clinical=last.assign(followup=9, e=0), visits=visits).cohort)
    with pytest.raises(InputError) as raised:
        checked(tmp_path, changes, clinical=last.assign(followup=9, e=1), visits=visits)
    assert len(raised.value.problems) == 1


def test_a_list_of_errors_is_capped_kind_by_kind():
    text = str(InputError(*(f"line {k}: is wrong. Correct it." for k in range(1000)), "other.tsv: is empty. Fill it."))
    assert len(text.splitlines()) == 13 and "990 more" in text and "other.tsv" in text


def test_renaming_does_not_hide_a_backwards_title(tmp_path):
    with pytest.raises(InputError, match="event_coding"):
        checked(tmp_path, {"clinical": {"rename": {"alive": "e"}}}, clinical=CLINICAL.rename(columns={"e": "alive"}))


FLAIR = tables(3)[2]
BOTH = FLAIR.add_prefix("flair_").join(FEATURES.add_prefix("t1_"))


@pytest.mark.parametrize(
    ("files", "expected", "families"),
    [
        ({"t1": BOTH.iloc[:, 12:], "flair": BOTH.iloc[::-1, :12].T}, BOTH, ["flair"] * 12 + ["t1"] * 12),
        ({"flair": FLAIR, "t1": FEATURES.rename(str.lower)}, BOTH, ["flair"] * 12 + ["t1"] * 12),
        ({"north": FEATURES[:30], "south": FEATURES[30:]}, FEATURES, ["north"] * 12),
        ({"long": pd.concat([FEATURES.assign(image="t1"), FLAIR.assign(image="flair")])}, BOTH, ["long"] * 24),
        (
            {
                "long": pd.concat(
                    [
                        own.assign(Image="in/" + own.index + f"_{k}.nii.gz")
                        for k, own in (("t1", FEATURES), ("flair", FLAIR))
                    ]
                )
            },
            BOTH,
            ["long"] * 24,
        ),
        (
            {"long": pd.concat([FEATURES.assign(Label=1), FLAIR.assign(Label=4)[1:]])},
            FEATURES.add_prefix("1_").join(FLAIR.add_prefix("4_")[1:]),
            ["long"] * 24,
        ),
    ],
)
def test_features_in_parts_are_joined_by_subject(tmp_path, files, expected, families):
    inputs = checked(tmp_path, {"imaging": {"phenotypes": [f"{name}.tsv" for name in files]}}, **files).inputs
    assert frame(inputs.phenotypes).sort_index().sort_index(axis=1).equals(expected.sort_index(axis=1))
    assert [inputs.families[name] for name in expected] == families


def test_wildcards_and_folders_name_their_files(tmp_path):
    with chdir(tmp_path):
        Path("sets").mkdir()
        for name in ("sets/b.gmt", "sets/a.gmt", "sets/terms.txt", "f[1]_b.csv", "f[1]_a.csv"):
            Path(name).touch()
        config = {
            "imaging": {"phenotypes": "f[1]_*.csv"},
            "genomics": {"expression": "x", "gene_sets": ["sets", "no*"]},
        }
        assert tables_of(resolve(config)) == ["f[1]_a.csv", "f[1]_b.csv", "no*", "sets/a.gmt", "sets/b.gmt", "x"]
    assert len(checked(tmp_path, {"genomics": {"gene_sets": "*.gmt"}}).inputs.gene_sets) == 9


def test_codes_are_set_aside_by_their_values_and_features_are_kept_whatever_their_name(tmp_path):
    codes = np.arange(SIZE) % 3
    kept = FEATURES.assign(Mean=FLAIR.texture0, CenterOfMass=FLAIR.texture1.round() + 9, Sum=FLAIR.texture2)
    table = kept.assign(Institution=codes, IDH=codes % 2, when=20120315 + codes, Total=kept.sum(axis=1)).T
    found = checked(tmp_path, features=table)
    assert frame(found.inputs.phenotypes).equals(kept) and not found.warnings
    assert "Klinik" in checked(tmp_path, features=FEATURES.assign(Klinik=codes)).warnings[0]
    assert not checked(
        tmp_path, {"imaging": {"columns": ["*", "Klinik"]}}, features=FEATURES.assign(Klinik=codes)
    ).warnings


@pytest.mark.parametrize(
    ("values", "count"), [(["AA", "Aa", "aa"], 3), (["A", "a"], 2), (["II", "ii"], 1), (["M", "m", "F"], 2)]
)
def test_case_parts_categories_only_where_it_must(values, count):
    assert len(set(categories(values))) == count


def test_categories_that_begin_as_numbers_are_pointed_to_their_key(tmp_path):
    clinical = CLINICAL.assign(cluster=["1", "2", "3", "4ER+", "4ER-"] * 16)
    with pytest.raises(InputError, match="clinical.categorical"):
        checked(tmp_path, {"clinical": {"covariates": ["cluster"]}}, clinical=clinical)
    found = checked(tmp_path, {"clinical": {"covariates": ["cluster"], "categorical": ["cluster"]}}, clinical=clinical)
    assert found.cohort.followed.covariates.shape == (SIZE, 4)


@pytest.mark.parametrize("rows", ["ID", "Gene ID"])
@pytest.mark.parametrize("members", ["ORF", "Gene ID"])
def test_a_platforms_numbers_and_descriptions_are_not_confused(tmp_path, rows, members):
    count = len(small.GENES)
    platform = pd.DataFrame(
        {"ID": range(1, count + 1), "GENE_NAME": "a protein", "ORF": small.GENES, "Gene ID": range(2 * count, 0, -2)}
    )
    platform.to_csv(tmp_path / "map", sep="\t", index=False)
    names = dict(zip(small.GENES, platform[members], strict=True))
    sets = [[name, "na", *map(names.get, genes)] for name, genes in small.SETS.items()]
    if members == "Gene ID":  # the sets then give no hint of the symbols' column
        platform.rename(columns={"ORF": "Symbol"}).to_csv(tmp_path / "map", sep="\t", index=False)
    found = study(tmp_path, small.EXPRESSION.set_axis(platform[rows]), sets=sets, genomics__gene_map=tmp_path / "map")
    assert found.expression.equals(small.EXPRESSION) and found.sets == {n: sorted(g) for n, g in small.SETS.items()}


def test_rs_files_are_read(tmp_path):
    expected = study(tmp_path)
    with chdir(tmp_path):
        saved(Path("sets.gmt"), small.GMT)
        by_r(
            'saveRDS(x, "x.rds"); saveRDS(sets, "sets.rds", compress="xz"); p <- read.delim("clinical.tsv"); '
            'p$e <- factor(p$e, labels=c("Alive", "Dead")); p$from <- as.Date("2010-01-01"); p$t <- p$from + p$t; '
            'p$e[1] <- NA; notes <- "x"; save(notes, x, p, file=to); saveRDS(1:2e9, "endless.rds")'
        )(Path("all.RData"))
        found = study(tmp_path, Path("x.rds"), Path("all.RData"), sets=Path("sets.rds"), outcome__start="from")
        with pytest.raises(InputError, match="limit"):
            study(tmp_path, Path("endless.rds"))
    assert found.expression.equals(expected.expression) and found.sets == expected.sets
    assert found.clinical.outcome == expected.clinical.outcome
    assert found.clinical.event == small.CLINICAL.e[1:].to_dict()


@pytest.mark.parametrize("kind", ["feather", "dta", "sas7bdat"])
def test_feather_stata_and_sas_are_read(tmp_path, kind):
    path, table = tmp_path / f"table.{kind}", small.CLINICAL.rename_axis("subject")
    if kind == "sas7bdat":
        path = Path(__file__).parents[1] / "fixtures/synthetic_clinical.sas7bdat.gz"
    else:
        table.to_stata(path, version=118) if kind == "dta" else table.to_feather(path)
    assert study(tmp_path, clinical=path).clinical == study(tmp_path).clinical


def test_parquet_keeps_an_index_that_is_only_in_its_metadata(tmp_path):
    numbers = pd.RangeIndex(101, 125, name="subject")
    small.CLINICAL.set_axis(numbers).assign(t=pd.to_timedelta(small.CLINICAL.t.to_numpy(), "D")).to_parquet(
        tmp_path / "c"
    )
    found = study(tmp_path, small.EXPRESSION.set_axis(numbers, axis=1), tmp_path / "c")
    assert found.clinical.outcome == dict(zip(map(str, numbers), small.CLINICAL.t, strict=True))
