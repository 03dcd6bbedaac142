import numpy as np
from arviz_stats.base import array_stats
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lfilter

from radiosel.inference.diagnostics import diagnose


def assert_as_arviz(draws):
    ours, each = diagnose(draws, np.zeros(1)), np.moveaxis(draws, 2, 0)
    with np.errstate(all="ignore"):
        np.testing.assert_allclose(ours.rhat, array_stats.rhat(each), rtol=1e-10)
        np.testing.assert_allclose(ours.ess_bulk, array_stats.ess(each, method="bulk"), rtol=1e-10)
        np.testing.assert_allclose(ours.ess_tail, array_stats.ess(each, method="tail", prob=0.05), rtol=1e-10)
    return ours


@given(st.integers(0, 999), st.integers(2, 5), st.integers(10, 400), st.floats(-0.9, 0.99), st.floats(0, 2))
def test_the_diagnostics_are_arvizs(seed, chains, length, memory, offset):
    generator = np.random.default_rng(seed)
    draws = lfilter([1], [1, -memory], generator.standard_normal((chains, length, 3)), axis=1)
    draws[0, :, 1] += offset
    draws[..., 2] = draws[..., 2].round(1)  # rejected proposals repeat a value
    assert_as_arviz(draws)


def test_chains_that_never_move_or_that_differ_in_spread_have_not_mixed():
    draws = np.random.default_rng(0).standard_normal((4, 1000, 5))
    draws[..., 1], draws[..., 2], draws[0, 0, 4] = 1.0, np.arange(4)[:, None], np.nan
    draws[0, :, 3] *= 3
    assert assert_as_arviz(draws).mixed.tolist() == [True, False, False, False, False]
