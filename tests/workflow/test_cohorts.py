"""Studies in which the stages have their own patients, and their validation in further cohorts."""

import nibabel
import numpy as np
import pandas as pd
import pytest
import yaml
from lifelines import CoxPHFitter
from lifelines.utils import concordance_index

import radiosel
from benchmarks.common import gene_sets
from radiosel.cli import main
from radiosel.outcomes.accuracy import concordance
from tests.support import read
from tests.support.results_paragraph import checked_paragraph
from tests.support.running import jobs, snakemake
from tests.support.studies import save_image, write_study

pytestmark = pytest.mark.slow


def lgg(data):
    return {
        "cohort": "all",
        "imaging": {"phenotypes": str(data / "lgg61/published_phenotypes.tsv")},
        "genomics": {
            "expression": str(data / "lgg61/expression_2127_genes_511_subjects.tsv.gz"),
            "gene_sets": sorted(map(str, data.glob("gene_sets/*.gmt"))),
        },
        "clinical": {"table": str(data / "clinical/tcga_cdr_2018_LGG.tsv"), "subject": "bcr_patient_barcode"},
        "outcome": {"model": "restricted_mean", "time": "OS.time", "event": "OS", "horizon": 1300},
    }


@pytest.fixture
def check(tmp_path, monkeypatch, capsys):
    def run(config):
        monkeypatch.chdir(tmp_path)
        (tmp_path / "config.yaml").write_text(yaml.dump(config))
        return main(["check"]), "".join(capsys.readouterr())

    return run


def test_all_of_tcga_lgg_halves_the_intervals_and_agrees_across_seeds(tmp_path, data):
    snakemake(tmp_path, lgg(data), "intervals")
    subjects, results = read(tmp_path / "results/cohort/subjects.tsv"), tmp_path / "results"
    assert subjects[["in_imaging", "in_outcome", "included"]].sum().tolist() == [61, 507, 507]
    scores, phenotypes = read(results / "genomics/pathway_scores.tsv"), read(results / "imaging/phenotypes.tsv")
    clinical = read(data / "clinical/tcga_cdr_2018_LGG.tsv").loc[scores.index]
    outcome = radiosel.restricted_mean(clinical["OS.time"].astype(float), clinical.OS, 1300)
    fits = [radiosel.fit(scores, outcome, phenotypes, seed=seed, cohort="all") for seed in (1, 2, 3)]
    for name, table in {"inference/consensus": fits[0].consensus(), "selection/evidence": fits[0].evidence()}.items():
        written = read(results / f"{name}.tsv").fillna({"stand_ins": "", "lead": ""})
        pd.testing.assert_frame_equal(table, written, rtol=1e-5)
    findings = [set(table.index[table.p_value < 0.05]) for table in (fit.consensus() for fit in fits)]
    assert "PRC2_EZH2_UP.V1_DN" in findings[0] and findings[0] == findings[1] == findings[2]
    few = clinical.loc[phenotypes.index]
    complete = radiosel.fit(
        scores, radiosel.restricted_mean(few["OS.time"].astype(float), few.OS, 1300), phenotypes, seed=1
    )
    assert np.diff(fits[0].intervals()).mean() < 0.5 * np.diff(complete.intervals()).mean()
    links, candidates = read(results / "selection/links.tsv"), read(results / "selection/candidates.tsv")
    assert links.groupby("pathway").size().equals(candidates.multiplicity.rename(None))


def test_a_config_without_the_key_is_told_what_it_would_gain(data, check):
    config = lgg(data)
    assert "cohort: all" not in check(config | {"cohort": "complete"})[1]
    del config["cohort"]
    assert "in 507 patients instead of 61 (124 events instead of 15)" in check(config)[1]


def test_each_subject_serves_wherever_they_can(tmp_path):
    config = write_study(tmp_path, 12, scans=True) | {"cohort": "all", "selection": {"permutations": 9}}
    sheet, clinical = read(tmp_path / "samples.tsv"), read(tmp_path / "clinical.tsv")
    sheet.loc["synthetic-00", "T2"] = sheet.loc["synthetic-01", "mask"] = clinical.loc["synthetic-02", "os_days"] = None
    sheet.drop("synthetic-03").to_csv(tmp_path / "samples.tsv", sep="\t")
    clinical.drop("synthetic-05").to_csv(tmp_path / "clinical.tsv", sep="\t")
    mask = np.asanyarray(nibabel.load(tmp_path / "4_mask.nii.gz").dataobj)
    save_image(tmp_path / "4_mask.nii.gz", np.where(mask == 4, 1, mask).astype(np.uint8))
    snakemake(tmp_path, config)
    subjects, phenotypes = (
        read(tmp_path / "results/cohort/subjects.tsv"),
        read(tmp_path / "results/imaging/phenotypes.tsv"),
    )
    assert subjects.included.all() and subjects.index[~subjects.in_imaging].tolist() == ["synthetic-01", "synthetic-03"]
    assert subjects.index[~subjects.in_outcome].tolist() == ["synthetic-02", "synthetic-05"]
    for subject, part in (("synthetic-00", "^T2_"), ("synthetic-04", "_ET_")):
        assert phenotypes.loc[subject].isna().tolist() == phenotypes.columns.str.contains(part).tolist()
    assert phenotypes.isna().any(axis=1).sum() == 2 and subjects.reason["synthetic-04"] == "region ET is empty"


def arrays(data, name):
    folder = data / "cohorts/glioma_arrays"
    return {
        "genomics": {"expression": str(folder / f"{name}_expression.tsv.gz")},
        "clinical": {"table": str(folder / f"{name}_clinical.tsv")},
    }


def test_freije_is_validated_in_phillips_and_shuffled_outcomes_give_chance(tmp_path, data):
    config = arrays(data, "Freije") | {"outcome": {"model": "cox", "time": "survival", "event": "status"}}
    config["genomics"]["gene_sets"] = sorted(map(str, data.glob("gene_sets/*.gmt")))
    config["clinical"] |= {"subject": "Sample", "covariates": ["Age"]}
    snakemake(tmp_path, config, "intervals")
    planned = jobs(
        snakemake(tmp_path, config | {"validation": [{"name": "phillips", **arrays(data, "Phillips")}]}, "intervals")
    )
    assert planned.keys() == {"check_validation", "validate", "record_provenance", "intervals"}

    folder, clinical = (
        tmp_path / "results/validation/phillips",
        read(data / "cohorts/glioma_arrays/Phillips_clinical.tsv"),
    )
    clinical, frozen = (
        clinical[["survival", "status", "Age"]].dropna(),
        read(tmp_path / "results/inference/intervals.tsv").estimate,
    )
    ours, theirs = (read(data / f"cohorts/glioma_arrays/{name}_expression.tsv.gz") for name in ("Freije", "Phillips"))
    assert len(theirs.index.difference(ours.index)) > 100, "there are genes that must not move a score"
    scores = radiosel.gsva(theirs.loc[theirs.index.isin(ours.index), clinical.index], gene_sets())
    scores, weights = (scores - scores.mean()) / scores.std(), read(tmp_path / "results/signature/weights.tsv").weight
    signature, alone = (scores * weights).sum(axis=1), read(folder / "pathways.tsv")
    np.testing.assert_allclose(read(folder / "subjects.tsv").signature[clinical.index], signature, atol=1e-9)
    leads = read(tmp_path / "results/selection/evidence.tsv").lead.dropna()
    assert len(leads) and set(alone.index) == {*leads, *read(tmp_path / "results/inference/consensus.tsv").index}
    for column, row in (
        (signature / signature.std(), read(folder / "signature.tsv").loc["effect", "value":"p_value"]),
        (scores[alone.index[0]], alone.iloc[0, :4]),
    ):
        peer = CoxPHFitter().fit(clinical.assign(x=column), "survival", "status").summary.loc["x"]
        assert row.tolist() == pytest.approx(peer[["coef", "coef lower 95%", "coef upper 95%", "p"]].tolist(), abs=1e-3)
    scores = scores[frozen.index]
    effects, summary = read(folder / "effects.tsv"), read(folder / "summary.tsv")
    peer = CoxPHFitter().fit(clinical.join(scores), "survival", "status").summary.loc[effects.index]
    np.testing.assert_allclose(effects.iloc[:, :4], peer[["coef", "coef lower 95%", "coef upper 95%", "p"]], atol=1e-3)
    assert effects.same_sign.equals(effects.estimate * frozen > 0) and set(summary.subjects) == {77}
    for model, risk in (("pathways", scores @ frozen), ("covariates", clinical.Age)):
        assert summary.value[model] == pytest.approx(concordance_index(clinical.survival, -risk, clinical.status))
    generator, risk = np.random.default_rng(0), read(folder / "subjects.tsv").score[clinical.index].to_numpy()
    shuffled = [concordance(*generator.permutation(clinical.to_numpy())[:, :2].T, risk) for _ in range(200)]
    assert np.mean([each.value for each in shuffled]) == pytest.approx(0.5, abs=0.01) and summary.value.pathways > 0.55
    assert np.mean([each.lower < 0.5 < each.upper for each in shuffled]) > 0.9


def two_cohorts(folder, first, second):
    for name, names, seed in (("study", first, 0), ("other", second, 1)):
        generator = np.random.default_rng(seed)
        scores = pd.DataFrame(generator.standard_normal((60, 4)), names, list("ABCD")).rename_axis("subject")
        y = 2 * scores.A - 2 * scores.B + generator.standard_normal(60)
        site = generator.choice(["x", "y"], 60)
        pd.DataFrame(
            {"y": y + (site == "y"), "idh": np.where(y + generator.logistic(size=60) > 0, "Mutant", "WT"), "site": site}
        ).to_csv(folder / f"{name}_clinical.tsv", sep="\t")
        scores.drop(columns=["B"] if seed else []).to_csv(folder / f"{name}.tsv", sep="\t")
    return {
        "genomics": {"scores": "study.tsv"},
        "clinical": {"table": "study_clinical.tsv", "covariates": ["site"]},
        "outcome": {"model": "continuous", "column": "y"},
        "validation": [
            {"name": "other", "genomics": {"scores": "other.tsv"}, "clinical": {"table": "other_clinical.tsv"}}
        ],
    }


@pytest.mark.parametrize(
    ("outcome", "measure"),
    [
        ({"model": "continuous", "column": "y"}, "correlation"),
        ({"model": "logistic", "column": "idh", "positive": ["mutant"]}, "auc"),
    ],
)
def test_a_pathway_that_cannot_be_scored_is_named_and_equal_numbers_are_other_patients(tmp_path, outcome, measure):
    output = snakemake(tmp_path, two_cohorts(tmp_path, range(60), range(60)) | {"outcome": outcome})
    effects, summary, coverage = (
        read(tmp_path / f"results/validation/other/{name}.tsv") for name in ("effects", "summary", "coverage")
    )
    assert (
        effects.lower_95.A > 0
        and effects.loc["B"].isna().all()
        and not coverage.scored.B
        and "could not be scored" in output
    )
    checked_paragraph(tmp_path)
    assert set(summary.measure) == {measure} and summary.lower_95.pathways > summary.value.covariates
    assert len(list(tmp_path.glob("results/figures/validation_other_*"))) == 6
    signature, alone = (read(tmp_path / f"results/validation/other/{name}.tsv") for name in ("signature", "pathways"))
    assert signature.lower_95.effect > 0 and alone.same_sign.A and alone.loc["B"].isna().all()
    tested = read(tmp_path / "results/validation/other/pathways.tsv").p_value.count()
    assert f"1 of {tested} lead" in (tmp_path / "results/summary.txt").read_text(), "an untested lead has not failed"


def test_a_patient_in_both_cohorts_stops(tmp_path, check):
    config = two_cohorts(tmp_path, [f"P-{k}" for k in range(60)], [f"p.{k}" for k in range(59, 119)])
    status, output = check(config)
    assert status == 1 and "1 patient of this cohort also took part in the study: p.59" in output
    config = two_cohorts(tmp_path, range(60), range(60))
    config["validation"][0]["clinical"]["table"] = "study_clinical.tsv"
    assert "60 patients of this cohort also took part" in check(config)[1]
