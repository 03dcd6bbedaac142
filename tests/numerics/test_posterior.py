import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks import barrier
from radiosel.inference import sampling
from radiosel.inference.likelihood import least_squares, ordinary_likelihood
from radiosel.inference.log_posterior import EFFECT
from radiosel.inference.target import FORMS, PRIORS, Prior, build_target, evaluate, maximum_likelihood
from radiosel.selection.design import Design
from radiosel.selection.randomized import RANDOMIZATIONS, RandomizedLasso
from tests.support.posteriors import columns_of, draws_of, likelihood_after, likelihood_of, quantile_gap, selection_of

LAPLACE = Prior("laplace", 4.0)
QUANTILES = [0.05, 0.5, 0.95]
either_randomization = pytest.mark.parametrize("randomization", RANDOMIZATIONS)
either_form = pytest.mark.parametrize("form", FORMS)


def log_likelihood(likelihood, effects):
    target = build_target(likelihood, Prior(), "direct")
    return evaluate(target, (effects - likelihood.least_squares) / likelihood.sigma)[0]


def derivative(function, point, step=1e-5):
    return np.array([(function(point + h) - function(point - h)) / (2 * step) for h in step * np.eye(len(point))])


@pytest.mark.parametrize("number", range(4))
def test_reference_cases(data, number):
    reference = json.loads((data / "reference/posterior_cases.json").read_text())
    case, columns = reference["cases"][number], np.array(reference["G"])
    design = Design(tuple(map(str, range(columns.shape[1]))), columns, np.ones(columns.shape[1]), columns[:, :0], 0)
    outcome, penalties = np.array(reference["y"]), np.array(reference["penalties"])
    problem = RandomizedLasso(design, outcome, penalties, reference["sigma"], reference["eta"], case["randomization"])
    selection = problem.solve(np.array(case["draw"]))
    assert selection.active.tolist() == case["selected"]
    likelihood = likelihood_after(selection, columns[:, case["selected"] + case["added"]])
    theta = np.linalg.inv(likelihood.estimate_precision)
    ours = {"lasso": selection.coefficients, "least_squares": likelihood.least_squares, "Theta": theta}
    ours |= {"K": theta @ likelihood.information, "l": theta @ likelihood.estimate_shift}
    for name, value in (ours | {"P": likelihood.lasso_slope, "o": likelihood.lasso_offset}).items():
        np.testing.assert_allclose(value, case[name], atol=1e-8, rtol=0, err_msg=name)
    base = log_likelihood(likelihood, likelihood.least_squares)
    values = [log_likelihood(likelihood, np.array(point)) - base for point in case["points"]]
    np.testing.assert_allclose(values, case["log_likelihood_minus_that_at_least_squares"], atol=1e-6, rtol=0)
    for form in FORMS:
        draws = draws_of(likelihood, Prior("laplace", reference["laplace_scale"]), form, 25_000)
        assert quantile_gap(draws, case["quantiles_05_50_95"]) < 0.045


@given(
    st.sampled_from(FORMS),
    st.sampled_from(list(PRIORS)),
    st.sampled_from(RANDOMIZATIONS),
    st.integers(0, 2),
    st.integers(0, 99),
)
def test_gradient_matches_finite_differences(form, prior, randomization, added, seed):
    target = build_target(likelihood_of(4, randomization, added), Prior(prior, 3.0), form)
    point = np.random.default_rng(seed).standard_normal(target.size)
    # Twice, so that the inner solve is exact to rounding rather than to its tolerance.
    expected = derivative(lambda position: [evaluate(target, position)[0] for _ in range(2)][1], point, 1e-4)
    np.testing.assert_allclose(evaluate(target, point)[1], expected, atol=2e-6)


@either_randomization
@pytest.mark.parametrize("added", [0, 2])
def test_theorem_two_is_the_direct_form_after_a_change_of_variables(randomization, added):
    likelihood = likelihood_of(5, randomization, added)
    direct, mapped = (build_target(likelihood, LAPLACE, form) for form in FORMS)

    def effects(position):
        evaluate(mapped, position)
        return mapped.vectors[EFFECT].copy()

    gaps = []
    for point in np.random.default_rng(1).standard_normal((5, mapped.size)):
        jacobian = np.linalg.slogdet(derivative(effects, point, 1e-3))[1]
        position = effects(point) - likelihood.least_squares / likelihood.sigma
        gaps.append(evaluate(mapped, point)[0] - evaluate(direct, position)[0] - jacobian)
    assert np.ptp(gaps) < 1e-4


@either_randomization
@either_form
@pytest.mark.parametrize(("size", "added", "scale"), [(1, 0, np.inf), (1, 1, 4.0), (2, 0, 4.0), (2, 0, np.inf)])
def test_draws_match_quadrature(randomization, form, size, added, scale):
    likelihood = likelihood_of(size, randomization, added, seed=2)
    draws = draws_of(likelihood, LAPLACE if scale < np.inf else Prior(), form, 25_000)
    assert quantile_gap(draws, barrier.quantiles(likelihood, scale, points=161)) < 0.04


def test_a_bad_guide_costs_rejections_but_no_bias(monkeypatch):
    likelihood, build = likelihood_of(2, seed=2), sampling.build_guide
    monkeypatch.setattr(sampling, "build_guide", lambda *given: (g := build(*given))._replace(start=g.start + 0.5))
    monkeypatch.setattr(sampling, "_GUIDED_ACCEPTANCE", 0.0)
    draws = draws_of(likelihood, LAPLACE, count=150_000)
    assert np.mean(np.diff(draws[:, 0]) != 0) < 0.8
    assert quantile_gap(draws, barrier.quantiles(likelihood, 4.0, points=161)) < 0.04


@either_randomization
@pytest.mark.parametrize("size", [1, 2])
def test_the_barrier_is_close_to_the_exact_orthant_probability(randomization, size):
    likelihood = likelihood_of(size, randomization, seed=2)
    approximate, exact = (barrier.quantiles(likelihood, np.inf, kind, 81) for kind in (False, True))
    assert 0 < (abs(approximate - exact) / (exact[2] - exact[0])).max() < 0.06


def test_quantiles_match_nutpie():
    from benchmarks import nutpie_peer

    likelihood = likelihood_of(8, added=1)
    target = build_target(likelihood, LAPLACE, "direct")
    theirs = np.concatenate(nutpie_peer.effects(nutpie_peer.start(target, 4, 15_000, 1), target, 15_000))
    expected = np.quantile(theirs * likelihood.sigma, QUANTILES, axis=0)
    for form in FORMS:
        assert quantile_gap(draws_of(likelihood, LAPLACE, form), expected) < 0.08


def test_without_selection_a_gaussian_prior_gives_the_ridge_posterior():
    selection = selection_of(5)
    columns, outcome = columns_of(selection), selection.problem.outcome
    covariance = np.linalg.inv(columns.T @ columns / 1.3**2 + np.eye(5) / 2.0**2)
    expected = covariance @ columns.T @ outcome / 1.3**2 + np.outer([-1.645, 0, 1.645], np.sqrt(np.diag(covariance)))
    assert (
        quantile_gap(
            draws_of(ordinary_likelihood(least_squares(columns, outcome, 1.3)), Prior("gaussian", 2.0)), expected
        )
        < 0.05
    )


@either_randomization
def test_negating_a_column_mirrors_its_interval(randomization):
    selection = selection_of(3, randomization)
    problem, signs = selection.problem, np.where(np.arange(30) == selection.active[0], -1, 1)
    negated = replace(problem, candidates=replace(problem.candidates, columns=problem.candidates.columns * signs))
    mirrored = negated.solve(selection.draw * (signs if randomization == "isotropic" else 1))
    original, other = (draws_of(likelihood_after(s), LAPLACE) for s in (selection, mirrored))
    assert quantile_gap(other * [-1, 1, 1], np.quantile(original, QUANTILES, axis=0)) < 0.07
    assert quantile_gap(other, np.quantile(original, QUANTILES, axis=0)) > 0.5


@either_randomization
@pytest.mark.parametrize("added", [0, 2])
def test_the_selection_event_is_proposition_twos_orthant(randomization, added):
    """Move the estimate and the lasso's coefficients, and rebuild the data: the signs alone decide the selection."""
    selection, generator = selection_of(4, randomization), np.random.default_rng(0)
    problem, columns = selection.problem, columns_of(selection, added)
    every, chosen = problem.candidates.columns, columns[:, :4]
    outcomes = set()
    for _ in range(60):
        estimate, lasso = generator.standard_normal(4 + added), 0.5 * generator.standard_normal(4)
        shift = chosen @ lasso - columns @ estimate
        if randomization == "isotropic":
            shift = every.T @ shift
            shift[selection.active] += problem.ridge * lasso
        moved = replace(problem, outcome=problem.outcome + columns @ estimate).solve(selection.draw + shift)
        coefficients = selection.coefficients + lasso
        inside = bool((coefficients * np.sign(selection.coefficients) > 0).all())
        same = np.array_equal(moved.active, selection.active) and np.allclose(moved.coefficients, coefficients)
        assert same == inside
        outcomes.add(inside)
    assert outcomes == {True, False}


@either_randomization
def test_the_selective_mle_is_the_likelihoods_peak_with_its_curvature(randomization):
    likelihood = likelihood_of(4, randomization, added=1)
    mle = maximum_likelihood(likelihood)

    def slope(effects):
        return derivative(lambda point: log_likelihood(likelihood, point), effects, 1e-3)

    np.testing.assert_allclose(slope(mle.estimate), 0, atol=1e-5)
    np.testing.assert_allclose(-derivative(slope, mle.estimate, 1e-2), mle.information, atol=1e-3)
