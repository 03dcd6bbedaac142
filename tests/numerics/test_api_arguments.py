import numpy as np
import pandas as pd
import pytest

import radiosel
from tests.inputs.small_study import CLINICAL, EXPRESSION, FEATURES, GMT, SETS, SUBJECTS
from tests.support.spellings import saved

SCORES, TIME, EVENT = EXPRESSION.T.iloc[:, :5], CLINICAL.t, CLINICAL.e
SPANS = pd.to_timedelta(TIME, unit="D")
DATES = pd.Timestamp("2001-01-01") + SPANS


def fit(pathways=SCORES, outcome=TIME, **options):
    return radiosel.fit(pathways, outcome, **{"seed": 1, "draws": 100, "chains": 2} | options)


def test_labelled_inputs_beside_an_array_must_agree_and_the_advice_works():
    shuffled = FEATURES[::-1]
    with pytest.raises(radiosel.InputError, match="outcome and covariates.*Give pathways as a data frame"):
        fit(SCORES.to_numpy(), covariates=shuffled)
    assert fit(covariates=shuffled).sigma == pytest.approx(fit(SCORES.to_numpy(), covariates=FEATURES).sigma)


def test_mappings_are_matched_by_name():
    found = fit(outcome=TIME[::-1].to_dict(), covariates={"size": FEATURES.original_f0[::-1]})
    assert found.sigma == fit(covariates=FEATURES.original_f0).sigma


def test_the_outcome_is_no_pathway_and_normal_tissue_no_patient():
    assert fit(SCORES.assign(months=TIME / 30)).sigma == fit().sigma
    names = [f"TCGA-ZZ-{1000 + k % 20}-{'01' if k < 20 else '11'}" for k in range(24)]
    assert fit(SCORES.set_axis(names), TIME.set_axis(names)).sigma == fit(SCORES[:20], TIME[:20]).sigma


def test_gene_sets_may_be_a_path_or_a_series(tmp_path):
    for sets in (str(saved(tmp_path / "sets.gmt", GMT)), pd.Series(SETS)):
        assert radiosel.gsva(EXPRESSION, sets).equals(radiosel.gsva(EXPRESSION, SETS))


def test_the_configs_word_for_the_horizon_is_taken():
    assert radiosel.restricted_mean(TIME, EVENT[::-1], "upper_quartile").equals(radiosel.restricted_mean(TIME, EVENT))


CALLS = [
    lambda: fit(outcome=SPANS),
    lambda: fit(outcome=SPANS.to_numpy()),
    lambda: fit(outcome=CLINICAL.set_axis(["time", "event"], axis=1).assign(time=DATES), model="cox"),
    lambda: fit(covariates=DATES.dt.date),
    lambda: fit(covariates=TIME / 7),
    lambda: fit(covariates=np.r_[-np.inf, np.arange(23.0)]),
    lambda: fit(outcome=None),
    lambda: fit(outcome="t"),
    lambda: fit(pathways="scores.tsv"),
    lambda: fit(outcome_penalty="1"),
    lambda: fit(sigma=None),
    lambda: fit(draws=1e3 + 0.5),
    lambda: fit(always_include=None),
    lambda: fit(model=None),
    lambda: fit().intervals("95%"),
    lambda: fit().intervals(95),
    lambda: radiosel.restricted_mean(SPANS, EVENT),
    lambda: radiosel.restricted_mean(DATES.to_numpy(), EVENT),
    lambda: radiosel.restricted_mean(TIME, EVENT, SPANS.iloc[0]),
    lambda: radiosel.restricted_mean(TIME, EVENT.set_axis([SUBJECTS[0]] * 24)),
    lambda: radiosel.restricted_mean(TIME, None),
    lambda: radiosel.gsva(EXPRESSION, list(SETS.values())),
    lambda: radiosel.gsva(EXPRESSION, {"A": None}),
    lambda: radiosel.gsva(EXPRESSION, "absent.gmt"),
    lambda: radiosel.gsva(EXPRESSION, SETS, "5"),
]


@pytest.mark.parametrize("call", CALLS)
def test_a_wrong_argument_is_refused_in_words(call):
    with pytest.raises(radiosel.InputError):
        call()
