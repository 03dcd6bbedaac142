"""Each pathway by itself and all of them together, against lifelines, scikit-learn, SciPy and closed forms."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from lifelines import CoxPHFitter
from scipy import stats
from sklearn.linear_model import LogisticRegression

from radiosel.outcomes.cox import Hazards
from radiosel.outcomes.gaussian import Gaussian
from radiosel.outcomes.logistic import Binary
from radiosel.selection.design import standardize
from radiosel.verdict.associations import associations, clusters

_RANDOM = np.random.default_rng(0)
AGE = _RANDOM.normal(60, 10, (120, 1))
SCORES = _RANDOM.standard_normal((120, 6)) * np.arange(1, 7) + AGE / 10
RISK = 0.8 * SCORES[:, 0] - 0.05 * AGE[:, 0] - 2
TIME, EVENT = np.ceil(8 * _RANDOM.exponential(np.exp(-RISK))), (_RANDOM.random(120) < 0.7).astype(float)


def found(response, scores=SCORES, covariates=AGE):
    design = standardize(scores, [f"p{j:03d}" for j in range(scores.shape[1])], 1, covariates)
    return associations(design, working := response.on(design)), working.each_alone()[0]


@given(st.integers(0, 9999), st.sampled_from([1, 4, 1000]))
def test_the_expansion_has_the_likelihoods_derivatives(seed, resolution):
    generator = np.random.default_rng(seed)
    time, event = np.ceil(resolution * generator.exponential(size=20)), (generator.random(20) < 0.7).astype(float)
    rows, predictor = generator.standard_normal((3, 20)), 2 * generator.standard_normal(20)
    for response in (Hazards(time, event), Binary(event)):
        ours = (here := response.expand(predictor)).value, here.score(rows), here.information(rows)
        for one, other in zip(ours, response.derivatives(rows.T, predictor), strict=True):
            np.testing.assert_allclose(one, other, atol=1e-9)


def test_each_effect_is_the_ordinary_fit_per_standard_deviation():
    cox, logistic, linear = (
        found(each)[1] for each in (Hazards(TIME, EVENT), Binary(1.0 * (TIME < 8)), Gaussian(TIME))
    )
    for j in (0, 5):
        full = np.column_stack([SCORES[:, j] / SCORES[:, j].std(ddof=1), AGE, np.ones(120)])
        peer = CoxPHFitter().fit(pd.DataFrame({"x": full[:, 0], "age": AGE[:, 0], "t": TIME, "e": EVENT}), "t", "e")
        assert (cox.estimate[j], cox.error[j]) == pytest.approx((peer.params_.x, peer.standard_errors_.x), abs=1e-5)
        peer = LogisticRegression(C=np.inf, solver="newton-cholesky", tol=1e-12).fit(full[:, :2], TIME < 8)
        variance = np.linalg.inv(full.T * peer.predict_proba(full[:, :2]).prod(axis=1) @ full)[0, 0]
        assert (logistic.estimate[j], logistic.error[j] ** 2) == pytest.approx((peer.coef_[0, 0], variance), rel=1e-5)
        (slope, *_), (left,), *_ = np.linalg.lstsq(full, TIME)
        variance = left / 117 * np.linalg.inv(full.T @ full)[0, 0]
        assert (linear.estimate[j], linear.error[j] ** 2) == pytest.approx((slope, variance))


@pytest.mark.parametrize(("spread", "tests"), [(1e3, 20), (1e-3, 1)])
def test_the_critical_value_is_sidaks_for_independent_pathways_and_plain_for_near_copies(spread, tests):
    generator = np.random.default_rng(1)
    scores = generator.standard_normal((400, 1)) + spread * generator.standard_normal((400, 20))
    result, fit = found(Gaussian(generator.standard_normal(400)), scores, None)
    expected = stats.t.isf((1 - 0.95 ** (1 / tests)) / 2, 398)
    np.testing.assert_allclose((result.upper - result.estimate) / fit.error, expected, atol=0.06)
    np.testing.assert_allclose(result.familywise_p, 1 - (1 - result.p_values) ** tests, atol=0.03)


@given(st.integers(0, 9999), st.integers(1, 60))
def test_an_interval_excludes_zero_and_has_a_lead_exactly_when_p_is_small(seed, count):
    generator = np.random.default_rng(seed)
    shared = generator.standard_normal((30, 1))
    scores, outcome = shared + generator.standard_normal((30, count)), shared[:, 0] + generator.standard_normal(30)
    response = (Gaussian(outcome), Hazards(np.exp(outcome), np.ones(30)))[seed % 2]
    result = found(response, scores, None)[0]
    assert np.array_equal(result.lower * result.upper > 0, significant := result.familywise_p < 0.05)
    assert np.array_equal(result.lead >= 0, significant) and result.global_p <= 2 * result.familywise_p.min()


def test_many_small_effects_are_seen_together_as_by_the_f_test():
    generator = np.random.default_rng(2)
    basis = np.linalg.qr(np.column_stack([np.ones(60), generator.standard_normal((60, 31))]))[0]
    outcome = 1e4 * (basis[:, 1:31].sum(axis=1) + 4 * basis[:, 31])
    result = found(Gaussian(outcome), basis[:, 1:31], None)[0]
    assert result.familywise_p.min() > 0.9
    assert result.global_p == pytest.approx(2 * stats.f.sf(29 / 16, 30, 29), abs=0.02)


def test_a_lead_takes_the_significant_pathways_that_correlate_with_it():
    angles = np.radians([0, 50, 100, 185, 10])
    lead = clusters(np.array([np.cos(angles), np.sin(angles)]), np.array([9, 8, 7, 6, 1]), np.arange(5) < 4)
    assert lead.tolist() == [0, 0, 2, 0, -1]


def test_a_pathway_that_separates_the_outcomes_is_found_and_named(said):
    result = found(Binary(1.0 * (SCORES[:, 3] > 6)))[0]
    assert 0 < result.lower[3] < result.upper[3] < 50 and result.lead[3] == 3 and "p003" in said()


def test_a_gaussian_outcomes_familywise_p_is_exact_among_few_subjects():
    generator = np.random.default_rng(3)
    scores, outcomes = (
        generator.standard_normal((12, 3)) + generator.standard_normal((12, 1)),
        generator.standard_normal((20_000, 12)),
    )
    scores = scores @ generator.standard_normal((3, 200))
    largest = abs(stats.zscore(outcomes, axis=1) @ stats.zscore(scores)).max(axis=1)
    borderline = outcomes[np.argsort(largest)[18_000]]
    assert found(Gaussian(borderline), scores, None)[0].familywise_p.min() == pytest.approx(0.1, abs=0.012)
