import numpy as np
import pytest
import scipy.stats
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.cohort_checks import site_warnings
from radiosel.ranks import ranks
from radiosel.reasons import Cause, Reason
from radiosel.study.characteristics import flow
from radiosel.study.components import components_of
from radiosel.study.exclusions import fisher_p
from radiosel.study.sites import chi_squared_tail
from radiosel.study.subjects import match
from tests.inputs.larger_study import CLINICAL, EXPRESSION, FEATURES, SIZE, checked

RANDOM = np.random.default_rng(5)
SITE = np.arange(SIZE) % 2
SHIFTED = (EXPRESSION + RANDOM.normal(0, 0.25, (len(EXPRESSION), 1)) * SITE).round(3)
MOVED = FEATURES.add(1.5 * SITE, axis=0)


def test_a_sound_study_has_no_warning(tmp_path):
    assert not checked(tmp_path, clinical=CLINICAL.assign(site=SITE), features=FEATURES).warnings


@pytest.mark.parametrize(
    ("files", "changes", "lost"),
    [
        ({"clinical": CLINICAL.assign(t=CLINICAL.t.where(CLINICAL.e == 1))}, {}, CLINICAL.e == 0),
        ({"clinical": CLINICAL.assign(e=CLINICAL.e.where(CLINICAL.e == 1))}, {}, CLINICAL.e == 0),
        (
            {"clinical": CLINICAL.assign(age=CLINICAL.age.mask(early := (CLINICAL.t < 900) & (CLINICAL.e == 1)))},
            {"clinical": {"covariates": ["age"]}},
            early,
        ),
        ({"expression": EXPRESSION.loc[:, ~early]}, {}, early),
        ({"features": FEATURES[CLINICAL.t > 800]}, {"cohort": "complete"}, CLINICAL.t <= 800),
        (
            {"clinical": CLINICAL.rename(lambda name: name if name < "P030" else f"{name}b")},
            {},
            CLINICAL.index >= "P030",
        ),
    ],
)
def test_a_loss_that_is_selective_or_large_gives_one_warning_with_its_size(tmp_path, files, changes, lost):
    found = checked(tmp_path, changes, **files)
    assert found.cohort.followed.subjects == CLINICAL.index[~lost].tolist()
    assert len(found.warnings) == 1 and f" {lost.sum()} " in found.warnings[0]


def test_a_small_loss_at_random_and_patients_without_imaging_give_no_warning(tmp_path):
    assert not checked(tmp_path, clinical=CLINICAL[10:], features=FEATURES[CLINICAL.t > 1200]).warnings


@given(st.lists(st.integers(0, 30), min_size=4, max_size=4).filter(lambda cells: min(map(sum, (cells[:2], cells[2:])))))
def test_fishers_test_is_scipys(cells):
    a, b, c, d = cells
    tails = [scipy.stats.fisher_exact([[a, b], [c, d]], side).pvalue for side in ("less", "greater")]
    assert fisher_p(a, a + b, a + c, sum(cells)) == pytest.approx(min(2 * min(tails), 1))


@given(st.integers(1, 60), st.floats(0, 500))
def test_the_tail_of_chi_squared_is_scipys(freedom, value):
    assert chi_squared_tail(freedom, value) == pytest.approx(scipy.stats.chi2.sf(value, freedom), rel=1e-9)


def test_ranks_are_scipys_and_components_numpys():
    tied = RANDOM.integers(0, 6, (30, 4))
    assert np.array_equal(ranks(tied) + 1, scipy.stats.rankdata(tied, axis=0))
    values = RANDOM.uniform(size=(90, 3)) @ RANDOM.normal(size=(3, 400)) + RANDOM.uniform(size=(90, 400))
    left, sizes, _ = np.linalg.svd(scipy.stats.zscore(values), full_matrices=False)
    found = components_of(values)
    assert np.allclose(abs(found.scores[:, :3]), abs(left * sizes)[:, :3], atol=1e-6)
    assert np.allclose(found.shares[:3], sizes[:3] ** 2 / (sizes**2).sum())


@pytest.mark.parametrize(
    ("original", "changed"),
    [
        (["0012", "0340", "0007"], ["12", "340", "7"]),
        (["12", "340"], ["12.0", "340.0"]),
        (["1234567", "1234568"], ["1,234,567", "1,234,568"]),
        (["123456789012", "223456789012", "12E10"], ["1.23457E+11", "2.23457E+11", "1.20E+11"]),
        (["3-12", "MAR1", "SEPT9"], ["12-Mar", "1-Mar", "9-Sep"]),
    ],
)
def test_names_that_a_spreadsheet_changed_are_matched(original, changed):
    assert match(original, changed, "").pairs == dict(zip(original, changed, strict=True))
    assert match(changed, original, "").pairs == dict(zip(changed, original, strict=True))


@pytest.mark.parametrize(
    ("wanted", "offered"),
    [(["123456789012", "123456789013"], ["1.23457E+11"]), (["1-2"], ["2-1"]), (["1234567"], ["1234568", "1E+30"])],
)
def test_but_only_one_to_one(wanted, offered):
    assert not match(wanted, offered, "").pairs


def barcodes(table):
    return table.rename(
        {
            name: f"TCGA-{'AB'[site]}Z-{1000 + k}"
            for k, (name, site) in enumerate(zip(CLINICAL.index, SITE, strict=True))
        }
    )


@pytest.mark.parametrize(
    ("files", "adjusted"),
    [
        ({"clinical": CLINICAL.assign(Hospital=np.array(["north", "south"])[SITE])}, {"covariates": ["Hospital"]}),
        (
            {"features": MOVED.assign(ScannerID=SITE + 1)},
            {"table": ["clinical.tsv", "features.tsv"], "covariates": ["ScannerID"]},
        ),
        ({"features": MOVED.assign(site=SITE).T}, None),
        (
            {"expression": barcodes(SHIFTED.T).T, "clinical": barcodes(CLINICAL), "features": barcodes(MOVED)},
            {"covariates": ["tcga_site"]},
        ),
    ],
)
def test_a_site_that_moves_both_is_warned_of_until_it_is_adjusted_for(tmp_path, files, adjusted):
    files = {"expression": SHIFTED, "features": MOVED} | files
    found = checked(tmp_path, **files)
    (site,), (warning,) = found.study.checks.sites, found.warnings
    assert site.name in warning and len(found.inputs.phenotypes.columns) == 12
    if adjusted:
        found = checked(tmp_path, {"clinical": adjusted}, **files)
        assert not found.warnings and np.unique(found.cohort.imaged.covariates, return_counts=True)[1].tolist() == [
            40,
            40,
        ]


@pytest.mark.parametrize(("expression", "features"), [(SHIFTED, FEATURES), (EXPRESSION, MOVED)])
def test_a_site_that_moves_one_is_not(tmp_path, expression, features):
    assert not checked(tmp_path, expression=expression, clinical=CLINICAL.assign(site=SITE), features=features).warnings


def test_the_site_of_a_tumour_is_no_hospital(tmp_path):
    assert not checked(tmp_path, clinical=CLINICAL.assign(tumor_site=SITE, primary_site=SITE)).study.checks.sites


def test_a_site_that_moves_nothing_is_rarely_warned_of():
    assert site_warnings(60, 4, 0, 0, replicates=100) <= 0.05 < 0.9 < site_warnings(60, 4, 1.5, 1.5, replicates=20)


@pytest.mark.parametrize("sizes", [(40, 40), (70, 10), (30, 25, 25)])
def test_merged_platforms_are_warned_of_until_the_batch_is_adjusted_for(tmp_path, sizes):
    batch = np.repeat(np.arange(len(sizes)), sizes)
    files = {
        "expression": (EXPRESSION + RANDOM.normal(size=(len(EXPRESSION), 3))[:, batch]).round(3),
        "clinical": CLINICAL.assign(batch=batch),
    }
    (warning,) = checked(tmp_path, **files).warnings
    assert "'batch'" in warning and any(f"of {size} (" in warning for size in sizes)
    assert not checked(tmp_path, {"clinical": {"covariates": ["batch"], "categorical": ["batch"]}}, **files).warnings


def test_counts_that_follow_the_depth_are_warned_of_until_they_are_normalized(tmp_path):
    counts = (2**EXPRESSION * np.exp(RANDOM.uniform(0, np.log(6), SIZE))).round().astype(int)
    for scale, table in (("counts", counts), ("linear", counts), ("log", np.log2(counts + 1))):
        assert len(checked(tmp_path, {"genomics": {"scale": scale}}, expression=table).warnings) == 1
    assert not checked(tmp_path, {"genomics": {"scale": "linear"}}, expression=1e6 * counts / counts.sum()).warnings
    counts.iloc[0] *= RANDOM.integers(1, 2000, SIZE)  # one abundant gene lowers all the others' shares
    assert not checked(tmp_path, expression=np.log2(1e6 * counts / counts.sum() + 1)).warnings


@pytest.mark.parametrize(
    ("title", "days_per_unit", "unit", "warned"),
    [
        ("t", 30.4, "days", 1),
        ("t", 1, "months", 1),
        ("t", 30.4, "years", 1),
        ("t", 30.4, "months", 0),
        ("os_months", 1, "days", 1),
    ],
)
def test_follow_up_must_be_plausible_in_its_unit(tmp_path, title, days_per_unit, unit, warned):
    clinical = CLINICAL.assign(**{title: CLINICAL.t / days_per_unit})
    assert len(checked(tmp_path, {"outcome": {"time": title, "time_unit": unit}}, clinical=clinical).warnings) == warned


def test_the_flow_does_not_blame_a_missing_phenotype_for_a_loss_from_the_outcome_analysis(tmp_path):
    clinical, features = CLINICAL.assign(death=CLINICAL.t.where(CLINICAL.e == 1)), FEATURES.copy()
    patient = clinical.death.first_valid_index()
    clinical.loc[patient, "death"] = features.loc[patient, "texture0"] = np.nan
    cohort = checked(tmp_path, {"outcome": {"time": ["death", "t"]}}, clinical=clinical, features=features).cohort
    reason, stage = Reason(Cause.UNDATED_EVENT, ("death",)), flow(cohort)[-1]
    assert (stage.lost, stage.excluded) == ({str(reason): 1}, {reason.label: 1})
