from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from radiosel import analysis
from radiosel.selection.settings import SelectionSettings
from radiosel.simulation.designs import Censoring, autoregressive
from radiosel.simulation.replicate import Experiment
from radiosel.simulation.study import SCENARIOS, run_replicates, summarize
from tests.support import read

SCORES = autoregressive(60, 150, np.random.default_rng(0))
EXPERIMENT = Experiment(
    1, SelectionSettings(), Censoring.synthetic(), signals=[0.2], sigmas=["known"], priors=["flat"], splits=[]
)


def cells(count, by, scores=SCORES, **changes):
    return summarize(run_replicates(replace(EXPERIMENT, **changes), scores, range(count))).set_index(by)


def test_aware_intervals_cover_and_naive_ones_do_not():
    summary = cells(150, "method", randomizations=["carving", "isotropic"], splits=[0.5])
    assert summary.coverage.drop("naive").between(0.86, 0.95).all() and summary.coverage.naive < 0.6
    assert not summary.failed.any() and summary["empty"].naive > 0


def test_coverage_fails_without_the_correction_term(monkeypatch):
    corrected = analysis.selective_likelihood

    def uncorrected(selection, refit):
        none = {"lasso": np.empty(0), "lasso_offset": np.empty(0), "lasso_precision": np.empty((0, 0))}
        return replace(corrected(selection, refit), lasso_slope=np.empty((0, len(refit.estimate))), **none)

    monkeypatch.setattr(analysis, "selective_likelihood", uncorrected)
    assert cells(150, "method").coverage.carving < 0.7


def test_restricted_mean_covers_under_the_real_censoring(data):
    clinical, scores = read(data / "lgg61/clinical.tsv"), read(data / "lgg61/candidate_design.tsv").to_numpy()
    censoring = Censoring.of(clinical.os_days.to_numpy(), clinical.os_event.to_numpy(), 1300.0)
    options = {"scenarios": ["censored"], "signals": [2.0], "sigmas": ["scaled_lasso"], "priors": ["laplace"]}
    coverage = cells(100, "variant", scores, censoring=censoring, **options).coverage
    assert coverage.restricted_mean > 0.87 > coverage.log_time


def test_the_censored_scenarios_target_matches_a_simulated_mean():
    times = np.exp(6.5 + np.random.default_rng(0).standard_normal(400_000))
    assert EXPERIMENT.censoring.restricted_mean(np.array(6.5)) == pytest.approx(
        np.minimum(times, 1095).mean(), rel=0.003
    )


def test_a_confounder_misleads_only_the_unadjusted_analysis():
    coverage = cells(120, "variant", scenarios=["confounded"], sigmas=["scaled_lasso"]).coverage
    assert coverage.adjusted > 0.86 and coverage.unadjusted < 0.8


@pytest.mark.slow
def test_prognostic_imaging_is_noticed_and_adjusting_mends_it(data):
    scores = read(data / "lgg61/candidate_design.tsv").to_numpy()
    summary = cells(60, "variant", scores, scenarios=["imaging"], priors=["laplace"])
    assert summary.warned.independent < 0.12 and summary.warned.prognostic_12_of_143 > 0.9
    assert summary.coverage.prognostic_12_of_12 < 0.85 < summary.coverage.prognostic_12_of_12_adjusted


def test_chunks_do_not_change_the_result():
    experiment = replace(
        EXPERIMENT, scenarios=list(SCENARIOS), sample_sizes=[40, 90], sigmas=["scaled_lasso"], splits=[0.8], draws=20
    )
    parts = pd.concat([run_replicates(experiment, SCORES, numbers) for numbers in ([3, 1], [2])])
    pd.testing.assert_frame_equal(
        summarize(parts), summarize(run_replicates(experiment, SCORES, [1, 2, 3])), check_exact=True
    )
