import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from lifelines import KaplanMeierFitter
from lifelines.statistics import multivariate_logrank_test

from radiosel import InputError, restricted_mean
from radiosel.outcomes import model_of
from radiosel.outcomes.protocol import Recorded
from radiosel.outcomes.survival_curves import confidence_band, log_rank
from tests.support import read


def area_by_lifelines(time, event, horizon):
    steps = np.unique([0, *time[time < horizon], horizon])
    return KaplanMeierFitter().fit(time, event).survival_function_at_times(steps[:-1]).to_numpy() @ np.diff(steps)


def jackknife(time, event, horizon):
    others = [area_by_lifelines(np.delete(time, i), np.delete(event, i), horizon) for i in range(len(time))]
    return len(time) * area_by_lifelines(time, event, horizon) - (len(time) - 1) * np.array(others)


@given(st.lists(st.tuples(st.integers(1, 6), st.integers(0, 1)), min_size=3, max_size=10), st.sampled_from([2, 3.5, 6]))
def test_tied_times_match_lifelines(subjects, horizon):
    time, event = np.array(subjects, dtype=float).T
    assume(horizon <= time.max() and event[time < horizon].any())
    np.testing.assert_allclose(restricted_mean(time, event, horizon), jackknife(time, event, horizon), atol=1e-9)


def test_the_real_cohort_matches_lifelines_and_warns_of_few_events(data, said):
    clinical = read(data / "lgg61/clinical.tsv")
    expected = jackknife(clinical.os_days.to_numpy(), clinical.os_event.to_numpy(), 1460)
    np.testing.assert_allclose(restricted_mean(clinical.os_days, clinical.os_event[::-1], 1460), expected, atol=1e-7)
    assert "events occurred before the horizon of 1460" in said()


def test_without_censoring_they_are_the_capped_times():
    time = pd.Series(np.random.default_rng(0).exponential(size=40))
    np.testing.assert_allclose(restricted_mean(time, np.ones(40)), np.minimum(time, time.quantile(0.75)))


@pytest.mark.parametrize(
    ("time", "event", "horizon", "message"),
    [
        ([1, 2, 3], [1, 0, 1], 4, "outside the follow-up, which ends at 3"),
        ([1, 2, 3], [0, 0, 1], 2, "no event before"),
        ([1, 2, 3], [1, 2, 1], 2, "Code a death as 1"),
        ([0, 2, 3], [1, 0, 1], 2, "zero or negative"),
    ],
)
def test_refusals(time, event, horizon, message):
    with pytest.raises(InputError, match=message):
        restricted_mean(time, event, horizon)


def test_log_time_counts_the_censored(said):
    model_of({"model": "log_time"}).response(Recorded(np.array([1.0, 2, 3]), np.array([0, 1, 0])))
    assert "2 of 3 survival times are censored" in said()


@given(st.integers(0, 9999), st.integers(2, 3))
def test_the_confidence_band_and_the_log_rank_test_match_lifelines(seed, count):
    generator, groups = np.random.default_rng(seed), np.arange(30) % count
    time, event = np.ceil(5 * generator.exponential(1 + groups)), (generator.random(30) < 0.7).astype(float)
    peer = KaplanMeierFitter().fit(time, event).confidence_interval_.loc[np.unique(time[event == 1])]
    np.testing.assert_allclose(np.transpose(confidence_band(time, event)), peer, atol=1e-9)
    assert log_rank(time, event, groups) == pytest.approx(multivariate_logrank_test(time, groups, event).p_value)
    assert np.isnan(log_rank(time, event, 0 * groups))
