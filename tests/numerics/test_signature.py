"""The signature: its fit against closed forms, its folds, its link to imaging, and its validation."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from lifelines import CoxPHFitter
from lifelines.utils import concordance_index
from scipy import optimize, special, stats

import radiosel
from benchmarks.signature_levels import Cell
from radiosel.analysis import Table
from radiosel.outcomes import model_of
from radiosel.outcomes.accuracy import concordance, correlation, gain
from radiosel.outcomes.gaussian import Gaussian
from radiosel.outcomes.logistic import Binary
from radiosel.outcomes.protocol import Recorded
from radiosel.selection.design import adjustment_for, standardized
from radiosel.signature.folds import cross_validate, folds, scores_in_order
from radiosel.signature.imaging import imaging_links
from radiosel.signature.ridge import SPREADS, Predictors, train
from radiosel.signature.terms import terms
from radiosel.signature.validation import validate
from radiosel.simulation.designs import Censoring, autoregressive
from radiosel.verdict.replication import Patients


def normal(seed, *shape):
    return np.random.default_rng(seed).standard_normal(shape)


SCORES = pd.DataFrame(normal(0, 150, 30) + normal(1, 150, 1), [f"s{k:03d}" for k in range(150)]).add_prefix("p")
AGE = pd.DataFrame({"age": 60 + 10 * normal(2, 150)}, SCORES.index)
RISK = SCORES.p1 + AGE.age / 20
SURVIVAL = pd.DataFrame({"time": np.random.default_rng(3).exponential(np.exp(-RISK)), "event": normal(4, 150) < 0.5})
SURVIVAL.index = SCORES.index
PHENOTYPES = pd.DataFrame(normal(5, 150, 3), SCORES.index, list("abc")).assign(b=lambda own: own.b - SCORES.p1)[:60]
EVERYONE = np.arange(150)


def signature(scores=SCORES, outcome=SURVIVAL, phenotypes=PHENOTYPES, families=None, **options):
    usual = {"seed": 1, "chains": 2, "draws": 300, "model": "cox", "cohort": "all", "covariates": AGE}
    return radiosel.fit(scores, outcome, phenotypes, **usual | options).signature(families)


@pytest.fixture(scope="module")
def usual():
    return signature()


@pytest.mark.parametrize(("pathways", "effect"), [(20, 0), (90, 0), (90, 2)])
def test_gaussian_weights_are_the_mixed_models_averaged_by_its_restricted_likelihood(pathways, effect):
    scores, fixed = standardized(normal(0, 50, pathways)), np.column_stack([np.ones(50), normal(1, 50)])
    outcome = 900 + 40 * (scores.mean(axis=1) * 3 + effect * scores[:, 7] + fixed[:, 1] + normal(2, 50))
    trained = train(Predictors.of(scores, adjustment_for(50, fixed[:, 1:])), Gaussian(outcome), np.arange(50))
    assert trained.own == [7] * bool(effect)
    contrasts, weights, evidence = np.linalg.svd(fixed)[0][:, 2:].T, [], []
    x, y = contrasts @ scores, contrasts @ outcome
    for spread in SPREADS:
        prior = spread**2 / pathways + 0.25 * np.isin(np.arange(pathways), trained.own)
        solved = np.linalg.solve(covariance := np.eye(48) + x * prior @ x.T, y)
        weights.append(prior * (solved @ x))
        evidence.append(-24 * np.log(y @ solved) - np.linalg.slogdet(covariance)[1] / 2)
    np.testing.assert_allclose(trained.weights, special.softmax(evidence) @ np.array(weights), atol=1e-3)


def test_logistic_weights_are_the_posterior_modes_averaged_by_laplaces_approximation():
    scores = standardized(normal(0, 80, 8) + normal(1, 80, 1))
    positive, full = 1.0 * (scores.mean(axis=1) + 1.5 * normal(2, 80) > 0.5), np.column_stack([np.ones(80), scores])
    modes, evidence = [], []
    for spread in SPREADS:
        ridge = np.append(0, np.full(8, 8 / spread**2))
        best = optimize.minimize(
            lambda b, ridge=ridge: np.logaddexp(0, full @ b).sum() - positive @ full @ b + ridge @ b**2 / 2, np.zeros(9)
        )
        chances = special.expit(full @ best.x)
        curvature = full.T * chances * (1 - chances) @ full + np.diag(ridge)
        modes.append(best.x[1:])
        evidence.append(-best.fun + 4 * np.log(ridge[1]) - np.linalg.slogdet(curvature)[1] / 2)
    trained = train(Predictors.of(scores, adjustment_for(80, None)), Binary(positive), np.arange(80))
    np.testing.assert_allclose(trained.weights, special.softmax(evidence) @ np.array(modes), atol=1e-3)


@pytest.mark.parametrize("model", ["cox", "restricted_mean", "continuous"])
def test_no_subjects_score_depends_on_the_outcomes_of_its_fold_or_for_imaging_of_later_ones(model):
    predictors = Predictors.of(SCORES.to_numpy(), adjustment_for(150, AGE.to_numpy()))
    time, event = SURVIVAL.to_numpy(float).T

    def changed(rows):
        outcome = Recorded(np.where(rows, time[::-1], time), event)
        return model_of({"model": model, "horizon": np.median(time)}).response(outcome)

    own = folds(changed(False).strata, 10) == 3
    before, after = (vars(cross_validate(predictors, changed(rows))) for rows in (False, own))
    for name in before:
        assert np.array_equal(before[name] == after[name], own)
    fold_of = folds(np.zeros(150), 5)
    before, after = (
        scores_in_order(predictors, changed(rows), SCORES.to_numpy(), EVERYONE, np.ones(30))
        for rows in (False, fold_of >= 3)
    )
    assert np.array_equal(before == after, np.isin(fold_of, (1, 2, 3))) and np.isnan(before[fold_of == 0]).all()


def test_folds_are_balanced_on_events():
    fold_of = folds(event := SURVIVAL.event.to_numpy(float), 10)
    assert np.ptp(np.bincount(fold_of)) == 0 and np.ptp(np.bincount(fold_of, event)) <= 1


def test_the_signature_finds_the_pathway_and_its_phenotype_and_reports_its_own_scores(usual):
    assert usual.weights.idxmax() == "p1" and usual.p_value == usual.summary.p_value["gain"] < 1e-6
    value = usual.summary.value
    assert value.signature == pytest.approx(concordance_index(SURVIVAL.time, -usual.scores, SURVIVAL.event))
    assert value.gain == value.both - value.covariates and usual.summary.lower_95["gain"] > 0
    link = usual.imaging.loc["features"]
    assert link.p_value < 0.001 and link.strongest_phenotype == "b" and link.correlation < -0.5 and link.subjects == 60


def test_neither_seed_nor_order_nor_units_move_it(usual):
    other = signature(7 * SCORES.iloc[::-1, ::-1] + 3, SURVIVAL[::-1], PHENOTYPES.iloc[::-1, ::-1], seed=2)
    for part in ("weights", "scores", "summary", "imaging"):
        pd.testing.assert_frame_equal(*(pd.DataFrame(getattr(each, part)) for each in (usual, other)), rtol=1e-7)


def test_imaged_subjects_without_an_outcome_are_scored_and_families_are_corrected_for():
    apart = signature(cohort="separate")
    assert apart.scores.index.equals(SCORES.index[60:]) and apart.imaging.subjects.tolist() == [60]
    assert apart.imaging.equals(signature(outcome=SURVIVAL[60:]).imaging)
    volumes = PHENOTYPES.rename(columns={"c": "size_tumour"})
    links = signature(phenotypes=volumes, cohort="separate", families={"a": "texture"}).imaging
    assert links.index.tolist() == ["features", "texture", "volumes"] and links.p_value.features == pytest.approx(3e-4)


def test_with_too_few_events_the_link_to_imaging_is_not_tested(said):
    few = SURVIVAL.assign(event=SURVIVAL.event & (SURVIVAL.event.cumsum() <= 9))
    link = signature(outcome=few, cohort="complete").imaging.iloc[0]
    assert np.isnan(link.p_value) and link.subjects == 0 and "(features)" in said()
    assert signature(phenotypes=None).imaging.empty


def test_a_category_of_one_subject_spoils_no_fold():
    site = pd.DataFrame({"site": ["rare", *["one", "two"] * 74, "one"]}, SCORES.index)
    small, large = (
        signature(outcome=RISK + mean, phenotypes=None, covariates=site, model="gaussian") for mean in (0, 1e6)
    )
    np.testing.assert_allclose(small.summary.value, large.summary.value, atol=1e-4)


def test_predict_standardizes_the_other_cohort_and_goes_by_name(usual, said):
    other = pd.DataFrame(normal(9, 40, 31)).add_prefix("p")
    expected = stats.zscore(other[usual.weights.index], ddof=1) @ usual.weights.to_numpy()
    np.testing.assert_allclose(usual.predict(5 * other.iloc[:, ::-1] + 2), expected)
    assert usual.predict(other[::-1]).index.equals(other.index[::-1]) and not said()
    np.testing.assert_allclose(usual.predict(other.assign(p1=1.0)), usual.predict(other.drop(columns="p1")))
    assert "p1" in said()
    for wrong in (other.T, other.to_numpy(), other[:1], other.mask(other > 2)):
        with pytest.raises(radiosel.InputError):
            usual.predict(wrong)


def test_with_one_phenotype_the_link_is_a_test_of_normal_scores():
    score = normal(0, 80)
    phenotype = np.exp(0.25 * score + normal(1, 80))
    link = imaging_links(score, adjustment_for(80, None), Table(["a"], phenotype[:, None]), ["features"])[0]
    peer = stats.pearsonr(*stats.norm.ppf((stats.rankdata([score, phenotype], axis=1) - 0.5) / 80))
    assert link.correlation == pytest.approx(peer.statistic) and link.p_value == pytest.approx(peer.pvalue, abs=0.01)


def test_the_gains_error_is_the_jackknifes():
    time, event = SURVIVAL.to_numpy(float).T
    for measure in (
        lambda own, x: concordance(time[own], event[own], x),
        lambda own, x: correlation(np.log(time[own]), x),
    ):

        def paired(own, measure=measure):
            return gain(measure(own, RISK.to_numpy()[own]), measure(own, SCORES.p1.to_numpy()[own]))

        left_out = [paired(np.delete(EVERYONE, k)).value for k in EVERYONE]
        assert paired(EVERYONE).error == pytest.approx(np.std(left_out) * np.sqrt(149), rel=0.05)


def test_validation_judges_what_the_frozen_signature_adds_to_the_covariates():
    scores = standardized(np.column_stack([SCORES.p1, AGE.age + 3 * normal(6, 150)]))
    cohort = Patients(model_of({"model": "cox"}), Recorded(*SURVIVAL.to_numpy(float).T), scores, AGE.to_numpy())
    rows = {row.model: row for row in validate(cohort, cohort, np.array([0.4, 0]), cohort.covariates)}
    peer = CoxPHFitter().fit(SURVIVAL.join(AGE).assign(x=scores[:, 0]), "time", "event").summary.loc["x"]
    assert rows["effect"][2:5] == pytest.approx(tuple(peer[["coef", "coef lower 95%", "coef upper 95%"]]), rel=1e-4)
    assert rows["calibration_slope"].value == pytest.approx(peer.coef / 0.4, rel=1e-4)
    like_age = {row.model: row for row in validate(cohort, cohort, np.array([0, 0.4]), cohort.covariates)}
    assert like_age["signature"].lower_95 > 0.5 and like_age["effect"].p_value > 0.05
    nothing = replace(cohort, scores=scores[:, :0])
    assert np.isnan(validate(nothing, nothing, np.zeros(0), cohort.covariates)[4].p_value)


@pytest.mark.parametrize("model", ["cox", "logistic", "continuous"])
def test_the_tests_hold_their_levels_and_shuffled_outcomes_give_no_gain(model):
    scores = standardized(autoregressive(80, 25, np.random.default_rng(0)))
    censoring = Censoring.of(np.linspace(30, 1825, 60), np.arange(60) % 2.0, 1095.0)
    rates = Cell(model, scores, censoring, confounded=True, null_draws=399).replicates(40).mean()
    assert rates[["together", "familywise", "validated_signature", "validated_lead", "imaging"]].max() <= 0.15
    assert rates.coverage >= 0.85 and rates.gain < 0.01
    assert rates.imaging_in_sample > 0.3, "a score that has seen its own outcomes must fail"


def test_the_table_of_terms_is_the_joint_model_without_those_that_have_no_estimate():
    outcome, score = Recorded(*SURVIVAL.to_numpy(float).T), SCORES.p1.to_numpy()
    peer = CoxPHFitter().fit(SURVIVAL.assign(x=score / score.std(ddof=1)).join(AGE), "time", "event").summary
    rows = terms(model_of({"model": "cox"}), outcome, score, {"age": AGE.age.to_numpy(), "constant": np.ones(150)})
    expected = peer[["coef", "coef lower 95%", "coef upper 95%", "p"]]
    np.testing.assert_allclose([row[1:] for row in rows[:2]], expected, atol=1e-4)
    assert np.isnan(rows[2].estimate)
