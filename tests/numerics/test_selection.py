import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.linear_model import Lasso as PeerLasso

from radiosel import InputError
from radiosel.analysis import Data, Table, prepare
from radiosel.outcomes.gaussian import Gaussian
from radiosel.selection import lasso
from radiosel.selection.design import standardize, with_imaging_components
from radiosel.selection.noise import noise_sd
from radiosel.selection.screening import screen
from radiosel.selection.settings import SelectionSettings
from radiosel.simulation.designs import autoregressive
from tests.support import read


def design_of(subjects, count, seed=0, covariates=None):
    generator = np.random.default_rng(seed)
    return standardize(
        autoregressive(subjects, count, generator), list(map(str, range(count))), seed, covariates
    ), generator


@given(st.integers(0, 999), st.integers(8, 40), st.integers(1, 80), st.floats(0.2, 3))
def test_weighted_lasso_matches_scikit_learn(seed, subjects, count, penalty):
    design, generator = design_of(subjects, count, seed)
    outcome, weights = 2 * generator.standard_normal(subjects), generator.uniform(0.5, 2, count)
    ours = design.lasso.solve(outcome @ design.columns, penalty * weights)
    peer = PeerLasso(penalty / subjects, fit_intercept=False, tol=1e-13, max_iter=10**6)
    np.testing.assert_allclose(
        ours.coefficients, peer.fit(design.columns / weights, outcome).coef_ / weights, atol=1e-6
    )
    assert ours.kkt_residual < 1e-10


def test_a_full_gram_cache_changes_nothing(monkeypatch):
    design, generator = design_of(20, 900)
    scores = generator.standard_normal((200, 20)) @ design.columns
    expected = design.lasso.solve_many(scores, np.array(0.5))
    monkeypatch.setattr(lasso, "_CACHE_ENTRIES", 1)
    np.testing.assert_allclose(lasso.Lasso(design.columns).solve_many(scores, np.array(0.5)), expected, atol=1e-10)


def test_the_noise_level_of_one_column_is_the_mean_absolute_normal():
    assert design_of(30, 1)[0].noise_level == pytest.approx(np.sqrt(2 / np.pi), rel=0.05)


def test_stage_one_on_the_real_cohort_finds_the_reference_candidates(data):
    scores, phenotypes = read(data / "reference/gsva_R_lgg61.tsv.gz"), read(data / "lgg61/published_phenotypes.tsv")
    scores = (scores if len(scores) == 61 else scores.T).sort_index(axis=1).loc[phenotypes.index]
    design = standardize(scores.to_numpy(), list(scores), 1)
    multiplicity = screen(design, phenotypes.to_numpy(), 0.75).sum(axis=0)
    ours, reference = set(np.array(design.names)[multiplicity > 0]), read(data / "lgg61/candidate_design.tsv").columns
    assert len(design.aliases) == 73 and multiplicity.max() == 7
    assert len(ours & {design.aliases.get(name, name) for name in reference}) > 0.97 * max(len(ours), len(reference))


def prepared(design, outcome, phenotypes, **settings):
    names = list(map(str, range(phenotypes.shape[1])))
    return prepare(Data.complete(design, Table(names, phenotypes)), Gaussian(outcome), SelectionSettings(**settings))


def test_penalties_fall_with_multiplicity():
    design, generator = design_of(50, 40)
    phenotypes = 12 * design.columns[:, [0, 0, 0, 20]] + generator.standard_normal((50, 4))
    study = prepared(design, generator.standard_normal(50), phenotypes)
    weighted = study.problem.penalties * study.first.multiplicity[study.first.candidates]
    assert study.first.multiplicity[0] == 3 and np.ptp(weighted) < 1e-12


def test_stage_one_never_sees_the_outcome():
    design, generator = design_of(50, 40)
    phenotypes = generator.standard_normal((50, 9))
    first, second = (prepared(design, y, phenotypes).first for y in generator.standard_normal((2, 50)))
    assert first.multiplicity.any() and np.array_equal(first.multiplicity, second.multiplicity)


@pytest.mark.parametrize(("name", "most"), [("scaled_lasso", 1.35), ("refitted_lasso", 1.15), ("residual", 1.05)])
def test_noise_estimates_see_through_a_strong_signal(name, most):
    design, generator = design_of(100, 40)
    outcomes = [design.residualize(30 * design.columns[:, 5] + generator.standard_normal(100)) for _ in range(30)]
    assert 0.93 < np.mean([noise_sd(design, outcome, name) for outcome in outcomes]) < most
    assert noise_sd(design, outcomes[0], "sd") == pytest.approx(outcomes[0].std(ddof=1))


@pytest.mark.parametrize("name", ["scaled_lasso", "refitted_lasso", "residual"])
def test_an_outcome_among_the_scores_stops(name):
    design, _ = design_of(60, 10)
    with pytest.raises(InputError, match="fit the outcome exactly"):
        noise_sd(design, design.columns[:, 2], name)


def test_imaging_components_take_out_the_phenotypes_shared_factor():
    generator = np.random.default_rng(0)
    factor = generator.standard_normal(60)
    phenotypes = (factor[:, None] + 0.3 * generator.standard_normal((60, 12))) * generator.uniform(0.1, 50, 12)
    design, _ = design_of(60, 5, covariates=with_imaging_components(np.empty((60, 0)), phenotypes, 1))
    assert design.degrees_of_freedom == 58 and design.residualize(factor).std() < 0.15
    with pytest.raises(InputError, match="leaves nothing for"):
        with_imaging_components(np.empty((60, 0)), phenotypes, 12)


@given(st.integers(0, 999), st.floats(0.3, 3), st.sampled_from([0.0, 0.2]))
def test_working_sets_give_the_whole_problems_solution(monkeypatch, seed, penalty, ridge):
    design, generator = design_of(25, 700, seed)
    scores = (generator.standard_normal((6, 25)) + 9 * design.columns[:, :6].T) @ design.columns
    penalties = penalty * generator.uniform(0.7, 1.5, 700)
    expected = [design.lasso.solve(score, penalties, ridge).coefficients for score in scores]
    monkeypatch.setattr(lasso, "_WIDE", 100)
    np.testing.assert_allclose(design.lasso.solve_many(scores, penalties, ridge), expected, atol=1e-9)
