"""Each gives a right answer or a clear stop."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import radiosel
from benchmarks import barrier
from radiosel.inference import sampling
from radiosel.inference.target import FORMS, Prior
from radiosel.report.findings import intervals_figure
from radiosel.selection.randomized import RANDOMIZATIONS
from tests.support import read
from tests.support.posteriors import draws_of, likelihood_after, quantile_gap, selection_of


def scores(count, seed=0):
    generator = np.random.default_rng(seed)
    return pd.DataFrame(generator.standard_normal((61, count))).add_prefix("p"), generator.standard_normal(61)


def assert_forms_agree(*inputs, **options):
    direct, mapped = (radiosel.fit(*inputs, seed=1, form=form, **options) for form in FORMS)
    assert direct.summary().converged.all()
    assert quantile_gap(np.concatenate(direct.draws), np.quantile(mapped.draws, [0.05, 0.5, 0.95], (0, 1))) < 0.25
    return direct


def test_a_single_pathway():
    pathways, noise = scores(1)
    fit = assert_forms_agree(pathways, pathways.p0 + noise)
    assert fit.intervals().lower.p0 < 1 < fit.intervals().upper.p0


@pytest.mark.parametrize(("randomization", "penalty"), [("carving", 0.1), ("isotropic", 0.62)])
def test_forty_pathways_on_61_subjects(data, randomization, penalty):
    pathways, outcome = read(data / "lgg61/candidate_design.tsv"), np.log(read(data / "lgg61/clinical.tsv").os_days)
    fit = assert_forms_agree(
        pathways, outcome, randomization=randomization, outcome_penalty=penalty, sigma="sd", draws=1000
    )
    assert len(fit.selected) >= 40


@pytest.mark.parametrize("randomization", RANDOMIZATIONS)
def test_a_pair_correlated_0_999(randomization):
    pathways, noise = scores(10)
    pathways["p1"] = 0.999 * pathways.p0 + np.sqrt(1 - 0.999**2) * pathways.p1
    options = {"randomization": randomization, "always_include": ["p0", "p1"], "prior": "flat", "sigma": 1.0}
    fit = assert_forms_agree(pathways, pathways.p0 + noise, **options)
    pair = fit.draws[:, :, [fit.selected.index("p0"), fit.selected.index("p1")]]
    assert pair.std(axis=(0, 1)).min() > 2, "the data cannot part them"
    assert abs(pair.sum(axis=2).mean() - 1) < 0.4 and pair.sum(axis=2).std() < 0.3


@pytest.mark.parametrize("randomization", RANDOMIZATIONS)
def test_a_signal_of_50_sigma_needs_no_correction(randomization):
    pathways, noise = scores(20)
    options = {"randomization": randomization, "sigma": 1.0, "prior": "flat", "outcome_penalty": 3}
    row = assert_forms_agree(pathways, 50 * pathways.p3 + noise, **options).summary().loc["p3"]
    assert row.lower_95 < 50 * pathways.p3.std() < row.upper_95
    assert row.upper_95 - row.lower_95 == pytest.approx(2 * 1.96 / np.sqrt(60), rel=0.15)


@pytest.mark.parametrize("form", FORMS)
def test_a_lasso_coefficient_barely_off_zero(form):
    selection = selection_of(1)
    problem, column = selection.problem, selection.active[0]
    factor = abs(problem.scores(selection.draw)[column]) / problem.penalties[column] * (1 - 1e-9)
    barely = replace(problem, penalties=factor * problem.penalties).solve(selection.draw)
    assert 0 < abs(barely.coefficients[0]) < 1e-7
    likelihood = likelihood_after(barely)
    assert quantile_gap(draws_of(likelihood, Prior(), form), barrier.quantiles(likelihood, np.inf)) < 0.06


def test_collinear_pathways_are_named():
    pathways, noise = scores(10)
    pathways["total"] = pathways.p1 + pathways.p2
    with pytest.raises(radiosel.InputError, match=r"p1, p2, total are collinear.*always_include"):
        radiosel.fit(pathways, noise, seed=1, always_include=["p1", "p2", "total"], outcome_penalty=9)


def test_a_model_without_a_degree_of_freedom_stops():
    pathways, noise = scores(70)
    with pytest.raises(radiosel.InputError, match="degrees of freedom.*outcome_penalty"):
        radiosel.fit(pathways, noise, seed=1, always_include=list(pathways))


def test_short_chains_are_run_on(said):
    pathways, noise = scores(5)
    fit = radiosel.fit(pathways, pathways.p0 + noise, seed=1, draws=50)
    assert fit.draws.shape[1] > 50 and "draws each to converge" in said()


def test_chains_that_never_mix_say_so_in_warning_table_and_figure(monkeypatch, said):
    draw = sampling.Chains.draw
    monkeypatch.setattr(
        sampling.Chains, "draw", lambda *given: ((d := draw(*given))[0] + np.arange(4)[:, None, None], d[1])
    )
    pathways, noise = scores(5)
    fit = radiosel.fit(pathways, pathways.p0 + noise, seed=1, draws=100)
    table = fit.summary()
    assert fit.draws.shape[1] == 1600 and "have not converged" in said() and not table.converged.any()
    axes = intervals_figure(table.reset_index().to_dict("records"), [0.95], "effect").axes[0]
    assert "do not use" in axes.get_title() and "NOT CONVERGED" in axes.get_yticklabels()[0].get_text()
