import inspect
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import radiosel
from radiosel.messages import collect
from radiosel.study.config import resolve


def normal(seed, *shape):
    return np.random.default_rng(seed).standard_normal(shape)


PATHWAYS = pd.DataFrame(normal(0, 50, 30)).add_prefix("p").add_prefix("s", axis=0)
OUTCOME = 1.5 * PATHWAYS.p1 - PATHWAYS.p2 + normal(1, 50)
PHENOTYPES = (PATHWAYS[["p1", "p2"] * 3] + normal(2, 50, 6)).set_axis(list("abcdef"), axis=1)


def fit(pathways=PATHWAYS, outcome=OUTCOME, phenotypes=PHENOTYPES, **options):
    return radiosel.fit(pathways, outcome, phenotypes, **{"seed": 1, "draws": 500} | options)


def test_the_result_has_the_promised_shape():
    result = fit(always_include=["p29"])
    assert {"p1", "p2"} <= set(result.selected) and result.selected[-1] == "p29"
    assert result.draws.shape == (4, 500, len(result.selected))
    assert list(result.intervals(0.9)) == ["lower", "upper"] and list(result.intervals(0.9).index) == result.selected
    row = result.summary().loc["p2"]
    assert row.prob_positive < 0.01 and row.p_value < 0.01 and row.mle == pytest.approx(row.flat_estimate, abs=0.05)
    assert list(result.candidates()) == ["multiplicity", "frequency"] and result.candidates().frequency.p1 > 0.95
    assert not result.summary().selected_by_lasso.p29


@given(st.permutations(list(PATHWAYS.index)), st.permutations(list(PATHWAYS)))
def test_order_never_matters(subjects, names):
    shuffled = fit(PATHWAYS.loc[subjects, names], OUTCOME[::-1], PHENOTYPES.iloc[::-1, ::-1])
    assert shuffled.intervals().equals(fit().intervals())


@given(st.floats(1e-6, 1e6), st.sampled_from(["carving", "isotropic"]), st.sampled_from(["scaled_lasso", "sd"]))
def test_rescaling_the_outcome_rescales_the_intervals(factor, randomization, sigma):
    options = {"randomization": randomization, "sigma": sigma}
    original, scaled = fit(**options).intervals(), fit(outcome=factor * (OUTCOME + 7), **options).intervals()
    pd.testing.assert_frame_equal(scaled / factor, original, atol=0.05)


def test_effects_are_per_standard_deviation():
    pd.testing.assert_frame_equal(fit(PATHWAYS * np.arange(1, 31) + 100).intervals(), fit().intervals(), atol=0.02)


def test_adjusted_effects_match_least_squares_with_the_covariates():
    covariates = pd.DataFrame({"age": 2 * PATHWAYS.p1 + PATHWAYS.p9, "site": list("abcde") * 10})
    options = {"covariates": covariates, "outcome_penalty": 99, "always_include": ["p1"], "prior": "flat"}
    row = fit(PATHWAYS[["p1"]], OUTCOME, None, sigma="residual", **options).summary().loc["p1"]
    matrix = np.column_stack([PATHWAYS.p1 / PATHWAYS.p1.std(), covariates.age, pd.get_dummies(covariates.site)])
    slopes, squares = np.linalg.lstsq(matrix, OUTCOME)[:2]
    error = np.sqrt(squares[0] / (50 - 7) * np.linalg.inv(matrix.T @ matrix)[0, 0])
    assert row.naive_estimate == pytest.approx(slopes[0], abs=0.1 * error)
    assert row.naive_upper_80 - row.naive_lower_80 == pytest.approx(2 * 1.2816 * error, rel=0.07)


def test_what_covariates_explain_changes_neither_stage():
    age = pd.Series(normal(3, 50), PATHWAYS.index)
    moved, original = (
        fit(PATHWAYS, OUTCOME + 9 * age, PHENOTYPES.add(5 * age, axis=0), covariates=age),
        fit(covariates=age),
    )
    pd.testing.assert_frame_equal(moved.candidates(), original.candidates())
    pd.testing.assert_frame_equal(moved.intervals(), original.intervals(), atol=0.02)


def test_subjects_that_are_left_out_are_named():
    with pytest.warns(radiosel.RadioselWarning) as caught:
        fit(outcome=OUTCOME.drop("s3"), covariates=PATHWAYS.p9.mask(PATHWAYS.index == "s4"))
    assert {"Left out 1 subject not in outcome: s3.", "Left out 1 subject with missing values in covariates: s4."} <= {
        str(warning.message) for warning in caught
    }


def test_identical_and_constant_pathways_are_accounted_for(said):
    assert fit(PATHWAYS.assign(twin=PATHWAYS.p1, level=3.0)).intervals().equals(fit().intervals())
    assert "twin into p1" in said() and "do not vary: level" in said()


@pytest.mark.parametrize("penalty", ["imaging_penalty", "outcome_penalty"])
def test_an_empty_selection_is_a_result(penalty, said):
    result = fit(**{penalty: 50})
    assert result.selected == [] and result.draws.shape == (4, 500, 0) and result.summary().empty
    assert f"selection.{penalty}" in said()


def test_the_permutation_test_tells_linked_imaging_from_noise():
    linked = PATHWAYS.iloc[:, :15] + 0.5 * normal(4, 50, 15)
    assert fit(phenotypes=linked, imaging_penalty=1.5).screening_p_value() == 1 / 200
    unlinked = [fit(phenotypes=normal(k, 50, 15), imaging_penalty=1).screening_p_value(39) for k in range(10, 30)]
    assert np.median(unlinked) > 0.25


def test_prognostic_imaging_warns_and_points_to_the_direct_model(said):
    false_alarms = 0
    for seed in range(10, 30):
        with collect() as messages:
            fit(outcome=1.5 * PATHWAYS.p1 - PATHWAYS.p2 + normal(seed, 50))
        false_alarms += any("prognostic" in message["text"] for message in messages)
    assert false_alarms <= 4
    own = np.random.default_rng(5).standard_normal(50)
    fit(outcome=OUTCOME + 2 * own, phenotypes=PHENOTYPES.assign(size=own))
    assert "for them, size has a correlation" in said() and "direct model" in said()


def test_small_cohorts_warn_and_tiny_ones_stop(said):
    fit(PATHWAYS[:15])
    assert "only 15 patients" in said()
    with pytest.raises(radiosel.InputError, match="Only 4 patients"):
        fit(PATHWAYS[:4])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"prior": "laplce"}, "Did you mean 'laplace'"),
        ({"sigma": -1}, "positive number"),
        ({"seed": None}, "whole number"),
        ({"always_include": ["p111"]}, "Did you mean 'p11'"),
        ({"outcome": np.ones(50)}, "same for every patient"),
        ({"outcome": np.ones(49)}, "has 49 rows"),
        ({"pathways": PATHWAYS.reset_index()}, "no patient in common"),
        ({"phenotypes": None, "imaging_components": 1}, "there is no imaging"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(radiosel.InputError, match=message):
        fit(**options)


def test_defaults_are_the_configs():
    config, parameters = resolve({}), inspect.signature(radiosel.fit).parameters
    shared = {key: value for key, value in (config["selection"] | config["inference"]).items() if key in parameters}
    assert len(shared) == 12 and shared == {key: parameters[key].default for key in shared} | {"always_include": []}


@pytest.mark.parametrize(
    ("module", "heavy"),
    [
        ("radiosel.pipeline.preflight", "pandas numba scipy"),
        ("radiosel.pipeline.subject", "pandas numba scipy"),
    ],
)
def test_what_every_job_imports_stays_light(module, heavy):
    loaded = subprocess.check_output([sys.executable, "-c", f"import sys, {module}; print(*sys.modules)"], text=True)
    assert not set(heavy.split()) & set(loaded.split())
