"""The Cox and logistic models, against lifelines, scikit-learn and R's survival package."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from lifelines import CoxPHFitter
from lifelines.utils import concordance_index
from scipy.stats import chi2, pearsonr
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import roc_auc_score

import radiosel
from radiosel import analysis
from radiosel.inference.likelihood import ordinary_likelihood
from radiosel.messages import collect
from radiosel.outcomes.accuracy import area_under_curve, concordance, correlation
from radiosel.outcomes.cox import Hazards
from radiosel.outcomes.logistic import Binary
from radiosel.selection.design import standardize
from radiosel.selection.settings import SelectionSettings
from radiosel.simulation.designs import Censoring, autoregressive
from radiosel.simulation.replicate import Experiment
from radiosel.simulation.study import run_replicates, summarize
from radiosel.study.config import resolve
from tests.support import read

REFERENCE = json.loads((Path(__file__).parents[1] / "fixtures/cox_reference.json").read_text())


@pytest.fixture(scope="module")
def freije(data):
    table = read(data / "cohorts/glioma_arrays/Freije_clinical.tsv")
    columns = {"male": table.Gender == "M", "age": table.Age, "four": table.Grade == "IV"}
    return pd.DataFrame({"time": np.ceil(table.survival), "event": table.status, **columns}).astype(float)


def hazards(table):
    return Hazards(table.time.to_numpy(), table.event.to_numpy())


def test_the_cox_refit_and_its_information_match_r_and_lifelines_with_ties(freije):
    assert freije.time[freije.event == 1].duplicated().sum() > 20
    scores = freije[["age", "four"]]
    working = hazards(freije).on(standardize(scores.to_numpy(), list(scores), 1, freije[["male"]].to_numpy()))
    refit, per_unit = working.refit(np.arange(2), 1.0), working.design.per_sd / scores.std().to_numpy()
    covariance = np.linalg.inv(refit.information) * np.outer(per_unit, per_unit)
    np.testing.assert_allclose(refit.estimate * per_unit, REFERENCE["coefficients"][1:], rtol=1e-6)
    np.testing.assert_allclose(covariance, np.reshape(REFERENCE["covariance"], (3, 3))[1:, 1:], rtol=1e-5)
    peer, ordinary = (
        CoxPHFitter().fit(freije, "time", "event"),
        hazards(freije).regress(scores.to_numpy(), freije[["male"]].to_numpy()),
    )
    np.testing.assert_allclose(ordinary.estimate, peer.params_[list(scores)], rtol=1e-4)
    np.testing.assert_allclose(ordinary.error, peer.standard_errors_[list(scores)], rtol=1e-4)
    likelihoods = [
        CoxPHFitter().fit(freije[["time", "event", "male", *extra]], "time", "event").log_likelihood_
        for extra in ([], ["age"])
    ]
    assert working.each_alone()[1][0] == pytest.approx(chi2.sf(2 * np.diff(likelihoods)[0], 1), rel=1e-4)


def test_the_test_of_proportional_hazards_and_the_concordance_match_r(freije):
    columns, response = freije[["male", "age", "four"]].to_numpy(), hazards(freije)
    p_values = response.proportionality(columns, np.array(REFERENCE["coefficients"]), [[0], [1], [2]])
    np.testing.assert_allclose(p_values, REFERENCE["proportionality"], rtol=1e-6)
    ranked = concordance(response.time, response.event, freije.age.to_numpy())
    np.testing.assert_allclose([ranked.value, ranked.error], REFERENCE["concordance"], rtol=1e-8)
    assert ranked.value == pytest.approx(concordance_index(freije.time, -freije.age, freije.event))


def test_the_logistic_refit_and_the_other_measures_match_their_peers(freije):
    columns, positive = freije[["age", "male"]].to_numpy(), freije.four.to_numpy()
    peer = LogisticRegression(C=np.inf, solver="newton-cholesky", tol=1e-12).fit(columns, positive)
    chances, full = peer.predict_proba(columns)[:, 1], np.column_stack([columns, np.ones(85)])
    ours = Binary(positive).regress(columns[:, :1], columns[:, 1:])
    assert ours.estimate[0] == pytest.approx(peer.coef_[0, 0], rel=1e-5)
    assert ours.error[0] ** 2 == pytest.approx(np.linalg.inv(full.T * chances * (1 - chances) @ full)[0, 0], rel=1e-5)
    assert area_under_curve(positive, columns[:, 0]).value == pytest.approx(roc_auc_score(positive, columns[:, 0]))
    ours = correlation(freije.time.to_numpy(), columns[:, 0])
    assert (ours.lower, ours.upper) == pytest.approx(tuple(pearsonr(freije.time, freije.age).confidence_interval()))


@given(st.integers(0, 9999), st.booleans())
def test_the_working_problem_has_the_likelihoods_score_and_information(seed, tied):
    generator = np.random.default_rng(seed)
    time, event = generator.exponential(size=25), (generator.random(25) < 0.6).astype(float)
    assume(event.sum() > 2)
    columns, predictor = generator.standard_normal((25, 3)), generator.standard_normal(25)
    for response in (Hazards(np.ceil(5 * time) if tied else time, event), Binary(event)):
        (value, score, information), linear = response.derivatives(columns, predictor), response.linearize(predictor)
        moved = [response.derivatives(columns, predictor + 1e-6 * column) for column in columns.T]
        np.testing.assert_allclose([(each[0] - value) / 1e-6 for each in moved], score, atol=1e-3)
        np.testing.assert_allclose([(score - each[1]) / 1e-6 for each in moved], information, atol=1e-3)
        np.testing.assert_allclose(linear.outcome @ (root := linear.root(columns)), score, atol=1e-9)
        if not tied:
            np.testing.assert_allclose(root.T @ root, information, atol=1e-9)


def cohort(count=200, seed=0):
    generator = np.random.default_rng(seed)
    scores = pd.DataFrame(generator.standard_normal((count, 12))).add_prefix("p")
    time, limit = generator.exponential(np.exp(-0.9 * scores.p1)), generator.exponential(2, count)
    return scores, pd.DataFrame({"time": np.minimum(time, limit), "event": time <= limit})


def test_fit_gives_log_ratios_and_only_the_order_of_times_matters():
    scores, outcome = cohort()
    fit = radiosel.fit(scores, outcome, seed=1, model="cox", always_include=["p7"], draws=500)
    row, verdict = fit.summary().loc["p1"], fit.consensus(draws=50)
    assert row.lower_95 < 0.9 < row.upper_95 and verdict.index[verdict.p_value < 0.05].tolist() == ["p1"]
    peer = CoxPHFitter().fit(outcome.join(scores[fit.selected] / scores.std()[fit.selected]), "time", "event")
    assert row.naive_estimate == pytest.approx(peer.params_.p1, abs=0.03) and fit.evidence().outcome_q.idxmin() == "p1"
    stretched = radiosel.fit(
        scores[::-1], outcome.assign(time=outcome.time**3), seed=1, model="cox", always_include=["p7"], draws=500
    )
    assert stretched.intervals().equals(fit.intervals())


def test_separation_warns_and_leaves_a_finite_answer(said):
    scores, _ = cohort(60)
    fit = radiosel.fit(scores, scores.p1 > 0, seed=1, model="logistic", draws=500)
    assert "has no maximum" in said() and 0 < fit.intervals().lower.p1 < fit.intervals().upper.p1 < 20
    assert fit.consensus(draws=20).empty and "could not be fitted" in said() and fit.evidence().outcome_p.p1 < 1e-15
    before = said().count("has no maximum")
    radiosel.fit(scores, pd.DataFrame({"time": scores.p2.rank() ** 2, "event": 1}), seed=1, model="cox", draws=500)
    assert said().count("has no maximum") == before + 1


@pytest.mark.parametrize("model", ["cox", "logistic"])
def test_a_level_without_events_is_named_and_its_subjects_change_nothing(said, model):
    scores, outcome = cohort()
    site = pd.Series(np.where((scores.index < 60) & ~outcome.event, "quiet", np.where(scores.index % 2, "a", "b")))
    options = {"seed": 1, "model": model, "always_include": ["p1"], "outcome_penalty": 50, "prior": "flat"}
    outcome, rest = outcome if model == "cox" else outcome.event, site != "quiet"
    whole, part = (
        radiosel.fit(scores[kept], outcome[kept], covariates=site[kept].rename("site"), **options)
        .summary()
        .naive_estimate.p1
        / scores.p1[kept].std()
        for kept in (site != "", rest)
    )
    assert "site quiet" in said() and whole == pytest.approx(part, abs=0.015)


def test_too_few_events_warn_or_stop(said):
    scores, outcome = cohort(40)
    outcome["event"] = scores.index < 9
    radiosel.fit(
        scores, outcome, seed=1, model="cox", always_include=["p1", "p2", "p3", "p4"], outcome_penalty=9, draws=500
    )
    assert "only 9 events" in said() and "4 pathways and covariate terms for 9 events" in said()
    with pytest.raises(radiosel.InputError, match="only 3 events"):
        radiosel.fit(scores, outcome.assign(event=scores.index < 3), seed=1, model="cox")
    with pytest.raises(radiosel.InputError, match="covariates alone predict"):
        radiosel.fit(scores, scores.p1 > 0, seed=1, model="logistic", covariates=scores.p1 + np.sign(scores.p1))


def test_hazards_that_cross_point_to_the_restricted_mean():
    def warned(crossing, seed):
        scores, outcome = cohort(300, seed)
        if crossing:
            outcome["time"] = np.random.default_rng(seed + 99).weibull(np.exp(0.7 * scores.p1))
        with collect() as messages:
            radiosel.fit(scores, outcome, seed=1, model="cox", always_include=["p1"], outcome_penalty=9, draws=300)
        return any("not proportional" in each["text"] and "restricted_mean" in each["text"] for each in messages)

    assert warned(True, 0) and sum(warned(False, seed) for seed in range(12)) <= 2


@pytest.mark.parametrize(("key", "value"), [("sigma", "sd"), ("sigma", 2), ("randomization", "isotropic")])
def test_options_without_meaning_are_refused_by_name(key, value):
    with pytest.raises(radiosel.InputError, match=f"{key} has no meaning for the model cox"):
        radiosel.fit(*cohort(), seed=1, model="cox", **{key: value})
    with pytest.raises(radiosel.InputError, match=f"selection.{key} has no meaning for the model logistic"):
        resolve(
            {"clinical": {"table": "t"}, "outcome": {"model": "logistic", "column": "y"}, "selection": {key: value}}
        )


@pytest.mark.parametrize("model", ["cox", "logistic"])
def test_intervals_cover_and_fail_with_the_correction_removed(monkeypatch, model):
    experiment = Experiment(1, SelectionSettings(), Censoring.synthetic(), [model], draws=10)
    scores = autoregressive(150, 100, np.random.default_rng(0))

    def cells(count):
        return (
            summarize(run_replicates(experiment, scores, range(count)))
            .groupby("method")[["coverage", "false_finding"]]
            .mean()
        )

    summary = cells(20)
    assert summary.coverage.carving > 0.87 and summary.false_finding.consensus < 0.08
    monkeypatch.setattr(analysis, "selective_likelihood", lambda selection, refit: ordinary_likelihood(refit))
    assert cells(10).coverage.carving < 0.84
