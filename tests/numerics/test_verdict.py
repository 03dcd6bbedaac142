"""The cohorts, the effective multiplicity, the consensus and the evidence."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import false_discovery_control, norm, pearsonr, rankdata

import radiosel
from radiosel.selection.design import standardize
from radiosel.selection.families import families_of, groups_of
from radiosel.selection.normal_scores import component_groups
from radiosel.selection.screening import Links, effective_counts
from radiosel.selection.settings import SelectionSettings
from radiosel.selection.ties import ties_to_imaging
from radiosel.simulation.designs import Censoring, autoregressive
from radiosel.simulation.replicate import Experiment
from radiosel.simulation.study import run_replicates, summarize
from radiosel.verdict.consensus import aggregate
from radiosel.verdict.evidence import imaging_map, q_values
from tests.support import read


def normal(seed, *shape):
    return np.random.default_rng(seed).standard_normal(shape)


SCORES = pd.DataFrame(normal(0, 160, 30)).add_prefix("p").add_prefix("s", axis=0)
SCORES["p3"] = 0.8 * SCORES.p1 + 0.6 * SCORES.p3
OUTCOME = SCORES.p1 - SCORES.p2 + normal(1, 160)
PHENOTYPES = (SCORES[["p1", "p2", "p5"] * 2] + 0.6 * normal(2, 160, 6)).set_axis(list("abcdef"), axis=1)[:50]


def fit(scores=SCORES, outcome=OUTCOME, phenotypes=PHENOTYPES, **options):
    return radiosel.fit(scores, outcome, phenotypes, **{"seed": 1, "draws": 500, "cohort": "all"} | options)


def cells(scenario, count, subjects=60, **changes):
    experiment = Experiment(
        1, SelectionSettings(), Censoring.synthetic(), [scenario], sigmas=["scaled_lasso"], draws=60
    )
    scores = autoregressive(subjects, 120, np.random.default_rng(0))
    return summarize(run_replicates(replace(experiment, **changes), scores, range(count)))


def test_each_stage_uses_its_own_subjects():
    complete, everyone, separate = (fit(cohort=cohort) for cohort in ("complete", "all", "separate"))
    assert complete.candidates().multiplicity.equals(everyone.candidates().multiplicity)
    assert np.diff(everyone.intervals().loc["p2"]) < 0.7 * np.diff(complete.intervals().loc["p2"])
    spoilt = OUTCOME.mask(OUTCOME.index.isin(PHENOTYPES.index), 1e3)
    assert fit(outcome=spoilt, cohort="separate").intervals().equals(separate.intervals())
    assert fit(outcome=OUTCOME[50:]).intervals().equals(separate.intervals())
    whole = {"scores": SCORES[:50], "outcome": OUTCOME[:50]}
    assert fit(**whole).summary().equals(fit(**whole, cohort="complete").summary())


def test_a_missing_phenotype_takes_the_mean_and_a_rare_one_is_left_out_by_name(said):
    gaps = PHENOTYPES.assign(a=PHENOTYPES.a[10:])
    assert (
        fit(phenotypes=gaps.assign(rare=PHENOTYPES.b[:24]))
        .intervals()
        .equals(fit(phenotypes=gaps.fillna(gaps.mean())).intervals())
    )
    assert "were dropped (1 in all): rare" in said()
    with pytest.raises(radiosel.InputError, match="needs everyone's imaging"):
        fit(imaging_components=1)


@pytest.mark.slow
def test_prognostic_imaging_harms_only_where_much_of_stage_two_is_imaged():
    summary = cells("cohorts", 100, 500).set_index("variant")
    assert summary.coverage[["all", "separate"]].min() > 0.85 > summary.coverage.complete
    assert (
        summary.warned[["complete", "all_2_times_the_imaged"]].min() > 0.9
        and not summary.warned[["all", "separate"]].any()
    )


def test_the_effective_count_is_one_for_copies_and_their_number_for_uncorrelated_phenotypes():
    design, independent = standardize(normal(0, 20, 3), list("abc"), 1), standardize(normal(1, 20, 4), list("wxyz"), 1)
    phenotypes = np.hstack([np.linalg.qr(independent.columns)[0], np.outer(normal(2, 20), [1, -3, 5])])
    counts = effective_counts(design, phenotypes, Links(np.arange(7), np.repeat([0, 2], [4, 3]), np.ones(7)))
    np.testing.assert_allclose(counts, [4, 0, 1])


def test_two_hundred_copies_do_not_shut_out_another_phenotypes_pathway(said):
    copies = pd.concat([PHENOTYPES[["b"]], *(PHENOTYPES.c.rename(f"copy{k}") for k in range(200))], axis=1)
    assert "p2" in fit(phenotypes=copies, multiplicity="effective").selected and "can hardly be selected" not in said()
    assert "p2" not in fit(phenotypes=copies.assign(a=PHENOTYPES.a), imaging_penalty=1.2).selected
    assert "multiplicity: effective" in said()


@given(st.integers(0, 9999), st.integers(1, 12), st.sampled_from([0.8, 0.95]))
def test_a_joint_interval_excludes_zero_exactly_when_p_is_small(seed, draws, level):
    generator = np.random.default_rng(seed)
    estimates = np.where(generator.random(draws) < 0.2, np.nan, generator.normal(generator.normal(0, 3), 1, draws))
    lower, upper, p_value = aggregate(
        estimates, generator.uniform(0.5, 1.5, draws), generator.integers(1, 9, draws), level
    )
    assert (lower > 0 or upper < 0) == (p_value < 1 - level) and lower < upper


def test_the_consensus_by_hand():
    lower, upper, p_value = aggregate(np.array([3.0, 4, 5, np.nan]), np.ones(4), np.array([2, 2, 2, 1]), 0.95)
    reach = norm.ppf(1 - 0.05 / 8)
    assert (lower, upper, p_value) == pytest.approx((3 - reach, 5 + reach, 8 * norm.sf(3)))


def test_the_consensus_names_findings_and_stand_ins_whatever_the_order_or_seed():
    table = (result := fit(SCORES.assign(twin=SCORES.p2))).consensus(draws=100)
    assert list(table) == ["frequency", "estimate", "lower", "upper", "p_value", "stand_ins"]
    assert set(table.index[table.p_value < 0.05]) == {"p1", "p2"} and table.stand_ins[["p1", "p2"]].tolist() == [
        "p3",
        "twin",
    ]
    assert table.frequency.equals(result.candidates(100).frequency[table.index]) and table.lower.p1 < 1 < table.upper.p1
    other = fit(SCORES.assign(twin=SCORES.p2).iloc[::-1, ::-1], phenotypes=PHENOTYPES.iloc[::-1, ::-1])
    assert other.consensus(draws=100).equals(table) and other.evidence().equals(result.evidence())
    np.testing.assert_allclose(
        fit(seed=2).consensus(draws=100).lower[["p1", "p2"]], table.lower[["p1", "p2"]], atol=0.05
    )
    assert fit(outcome_penalty=99).consensus().empty


@pytest.mark.slow
def test_the_consensus_holds_its_level():
    summary = cells("consensus", 40, outcome=np.exp(normal(3, 60))).set_index(["variant", "signal"])
    valid = summary.loc[["no_effect", "shuffled_outcome", "sparse"]]
    assert valid.false_finding.mean() < 0.07 and valid.joint_coverage.mean() > 0.93
    assert summary.true_findings["sparse", 8] > 1.5 and summary.overlap["sparse", 8] > 0.9


def test_the_evidence_names_the_phenotype_and_matches_scipy():
    table = fit().evidence()
    assert (
        set(table.index[table.imaging_familywise_p < 0.01]) >= {"p1", "p2", "p5"}
        and table.strongest_phenotype.p5 in "cf"
    )
    assert set(table.index[table.both_q < 0.01]) - {"p3"} == {"p1", "p2"}
    np.testing.assert_allclose(
        table.outcome_p, [pearsonr(SCORES[name], OUTCOME).pvalue for name in table.index], rtol=1e-8
    )
    np.testing.assert_allclose(q_values(table.imaging_p.to_numpy()), false_discovery_control(table.imaging_p))
    assert set(table) - set(fit(phenotypes=None).evidence()) == {
        *table.filter(like="imaging_"),
        "strongest_phenotype",
        "both_q",
    }
    assert table.lead[table.lead != ""].to_dict() == {"p1": "p1", "p2": "p2", "p3": "p1"}


def test_with_one_phenotype_the_tie_is_a_test_of_normal_scores():
    scores, phenotype = normal(0, 80, 40), np.exp(normal(1, 80, 1))
    ties = ties_to_imaging(standardize(scores, list(map(str, range(40))), 1), phenotype, [], 999)
    ranks = norm.ppf((rankdata(np.hstack([phenotype, scores]), axis=0) - 0.5) / 80).T
    np.testing.assert_allclose(ties.p_values, [pearsonr(ranks[0], row).pvalue for row in ranks[1:]], atol=0.01)


@pytest.mark.slow
def test_the_evidence_holds_its_rates_and_nearly_has_the_better_statistics_power():
    summary = cells("evidence", 50).set_index(["method", "variant"])
    combined = summary.loc["combined"]
    assert (
        combined.false_finding.max() < 0.15
        and combined.false_share.max() < 0.15
        and combined.false_finding.mean() < 0.08
    )
    best = summary.true_findings.groupby("variant").max()[["sharp_link", "diffuse_link"]]
    assert best.min() > 0.3 and (best - combined.true_findings[best.index]).max() < 0.2


def test_principal_components_are_told_from_other_numbered_columns(data):
    published = read(data / "lgg61/published_phenotypes.tsv")
    assert len(component_groups(list(published), published.to_numpy())) == 12
    assert len(component_groups(list(published), published.to_numpy()[::2])) == 12
    names = [f"feature_{k + 1}" for k in range(9)]
    assert not component_groups(names, normal(0, 60, 9) * np.arange(1, 10))
    assert not component_groups(names, normal(0, 60, 1) + normal(1, 60, 9) / np.arange(1, 10))


def test_the_evidence_holds_its_rate_among_eight_subjects_with_a_covariate():
    names = list(map(str, range(150)))
    designs = (standardize(normal(seed, 8, 150), names, seed, normal(seed + 100, 8, 1)) for seed in range(100))
    smallest = [
        q_values(ties_to_imaging(each, normal(each.seed + 200, 8, 40), [], 59).p_values).min() for each in designs
    ]
    assert np.mean(np.array(smallest) < 0.05) < 0.1


def test_a_penalty_seed_makes_the_candidates_the_same_for_every_seed():
    def multiplicities(seed, **options):
        return (
            fit(phenotypes=pd.DataFrame(normal(5, 50, 400), SCORES.index[:50]), seed=seed, **options)
            .candidates(1)
            .multiplicity
        )

    assert multiplicities(2, penalty_seed=1).equals(multiplicities(1)) and not multiplicities(2).equals(
        multiplicities(1)
    )


def test_volumes_are_a_family_of_their_own_and_leave_the_densities_in_their_groups():
    names = ["T1_ET_1", "T1_ET_2", "T2_ET_1", "share_ET", "size_tumour"]
    values = np.linalg.qr(normal(0, 60, 5))[0] * [3, 1, 2, 5, 9]
    assert families_of(names, values) == ["densities"] * 3 + ["volumes"] * 2
    assert groups_of(names, values) == {"T1_ET": [0, 1], "T2_ET": [2]}
    assert families_of(names[3:], values[:, 3:]) == ["volumes"] * 2 and not groups_of(names[3:], values[:, 3:])


def test_among_equal_p_values_the_map_shows_the_largest_correlations_and_not_the_first_names():
    hidden, weights = normal(3, 160, 1), np.linspace(1, 4, 30)
    scores = (SCORES + hidden * weights).set_axis([f"p{k:02d}" for k in range(30)], axis=1)
    fitted = fit(scores, phenotypes=pd.DataFrame(hidden, scores.index, ["size"]))
    evidence = fitted.evidence()
    assert evidence.imaging_p.nunique() == 1
    shown = imaging_map(fitted._prepared, {name: evidence[name].to_numpy() for name in evidence}, []).pathways
    assert len(shown) == 20 and set(scores.columns[-15:]) <= set(shown) and not set(scores.columns[:5]) & set(shown)
