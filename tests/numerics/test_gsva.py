from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from radiosel import InputError, gsva
from radiosel.genomics import kernels
from radiosel.genomics.scores import score_pathways
from radiosel.genomics.walk import _stable_order
from radiosel.io.gene_sets import read_gene_sets
from tests.support import read

FIXTURES = Path(__file__).parents[1] / "fixtures"
COUNTS, SETS = read(FIXTURES / "synthetic_counts.tsv"), read_gene_sets([FIXTURES / "synthetic_sets.gmt"])
LOGS = np.log2(COUNTS + 1).round()


def test_real_scores_match_r(data):
    sets = read_gene_sets(sorted((data / "gene_sets").glob("*.gmt")))
    ours, expected = (
        gsva(read(data / "lgg61/expression_2127_genes.tsv"), sets, 1),
        read(data / "reference/gsva_R_lgg61.tsv.gz"),
    )
    expected = expected if len(expected) == 61 else expected.T
    assert ours.shape == expected.shape == (61, 1251)
    np.testing.assert_allclose(ours, expected.loc[ours.index, ours.columns], atol=1e-7, rtol=0)


@pytest.mark.parametrize(("scale", "expression"), [("counts", COUNTS), ("log", LOGS)])
def test_both_kernels_match_r_on_tied_values(scale, expression):
    expected = read(FIXTURES / f"synthetic_scores_{scale}.tsv").T
    np.testing.assert_allclose(gsva(expression, SETS, 1, scale=scale), expected, atol=1e-10)


@given(st.permutations(list(LOGS.index)), st.permutations(list(LOGS.columns)))
def test_order_never_matters_even_with_ties(genes, subjects):
    assert gsva(LOGS.loc[genes, subjects], dict(reversed(SETS.items())), 1).equals(gsva(LOGS, SETS, 1).loc[subjects])


@given(st.lists(st.tuples(st.sampled_from([-2.5, -1e-300, 0.0, 1.0, 7.0]), st.integers(0, 5)), min_size=1))
def test_the_fast_order_is_a_stable_sort_down_to_the_last_bit(pairs):
    values = np.array([value + nudge * np.spacing(value) for value, nudge in pairs])
    assert _stable_order(values).tolist() == np.argsort(values, kind="stable").tolist()


def test_a_lone_gene_scores_by_its_rank_alone():
    scores = gsva(LOGS.drop("SYNGENE007")[:10], {gene: [gene] for gene in LOGS.index[:11]}, 1)
    np.testing.assert_allclose(np.sort(scores), np.tile(np.linspace(-1, 1, 10), (9, 1)), atol=1e-12)


def test_numbers_can_name_genes_and_the_input_is_untouched():
    numbered = LOGS.rename(index=lambda name: 1000 + int(name[-3:]))
    sets = {name: [1000 + int(gene[-3:]) for gene in genes] for name, genes in SETS.items()}
    assert gsva(numbered, sets).equals(gsva(LOGS, SETS)) and numbered.index[0] == 1001


def test_a_large_cohorts_faster_sums_change_no_score(data, monkeypatch):
    """Real outliers tie in exact arithmetic, so here the order of the sums decides some ranks."""
    expression = read(data / "lgg61/expression_2127_genes_511_subjects.tsv.gz")
    sets = {gene: [gene] for gene in expression.index}
    fast = gsva(expression, sets, 1)
    monkeypatch.setattr(kernels, "_LARGE_COHORT", np.inf)
    assert fast.equals(gsva(expression, sets, 1))


def test_threads_change_nothing():
    values, genes = np.random.default_rng(0).normal(size=(700, 9)), [*COUNTS.index, *map(str, range(580))]
    assert np.array_equal(*(score_pathways(values, genes, SETS, 1, "log", threads).scores for threads in (1, 3)))


def test_linear_values_are_logged():
    np.testing.assert_array_equal(gsva(COUNTS * 1.5, SETS, scale="linear"), gsva(np.log2(COUNTS * 1.5 + 1), SETS))


def test_missing_and_constant_genes_and_small_sets_are_reported_apart(said):
    expression = LOGS.copy()
    expression.iloc[0, 0] = np.nan
    scores = gsva(expression, SETS)
    assert scores.equals(gsva(LOGS.iloc[1:], SETS)) and scores.notna().all(axis=None)
    assert "missing in some patients: SYNGENE001" in said() and "the same in every patient: SYNGENE007" in said()
    assert "or that contain every gene: SYNTHETIC_1, SYNTHETIC_2" in said()


@pytest.mark.parametrize(
    ("expression", "scale", "message"),
    [
        (COUNTS, "log", "Set genomics.scale: counts"),
        (COUNTS * 1.1, "log", "Set genomics.scale: linear"),
        (LOGS * 1.1, "counts", "Set genomics.scale: log"),
        (LOGS.rename(index=str.title), "log", "if case were ignored.*Syngene001.*SYNGENE"),
        (LOGS.rename(index=lambda name: f"ENSG{name[-3:]}"), "log", "ENSG001.*SYNGENE.*same kind of identifier"),
    ],
)
def test_a_wrong_scale_or_kind_of_name_stops(expression, scale, message):
    with pytest.raises(InputError, match=message):
        gsva(expression, SETS, scale=scale)
