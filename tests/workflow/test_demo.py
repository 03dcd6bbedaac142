import base64
import json
import os
import re
import shutil
import sys

import arviz
import numpy as np
import pandas as pd
import pytest
from lifelines import KaplanMeierFitter

import radiosel
from radiosel.bundle import ROOT
from radiosel.pipeline.configuration import in_batches
from radiosel.pipeline.tidying import RELEASED_FILE
from radiosel.simulation.cohort import PLANTED, make_cohort, make_head
from radiosel.simulation.realistic import LUCKY
from radiosel.study.config import read_config
from radiosel.study.demo import demo_scans
from tests.support import read
from tests.support.browser import opened
from tests.support.results_paragraph import checked_paragraph
from tests.support.running import finish, jobs, snakemake

DEMO = read_config(ROOT / "config/config.yaml")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    (folder / "terminal").write_text(finish([sys.executable, "-m", "radiosel", "run", "--cores", "2"], folder))
    return folder


def test_the_promised_files_and_columns(folder):
    levels = [f"{end}_{level}" for level in (50, 80, 95) for end in ("lower", "upper")]
    for name, columns in {
        "cohort/subjects.tsv": ["subject", "included", "reason"],
        "imaging/normalization.tsv": ["subject", "sequence", "mode", "mu", "sigma", "flags"],
        "imaging/phenotypes.tsv": ["subject", "T1_NC_1"],
        "genomics/pathway_scores.tsv": ["subject", *PLANTED],
        "selection/candidates.tsv": ["pathway", "multiplicity", "frequency"],
        "selection/screening.tsv": ["candidates", "p_value", "prognostic_imaging_p_value"],
        "inference/intervals.tsv": ["pathway", "estimate", *levels, "rhat", "ess_bulk", "ess_tail", "naive_lower_95"],
    }.items():
        assert set(columns) <= set(read(folder / "results" / name, index_col=None))
        table = read(folder / "results" / name, index_col=None)
        labelled = table.synthetic if "synthetic" in table else table.iloc[:, 0].str.lower().str.startswith("synthetic")
        assert len(table) and labelled.all()
    names = ("consensus", "findings", "map", "intervals", "selection", "slice", "densities", "modes", "variance")
    names += ("validation_second_effects", "validation_second_risk_groups", "validation_second_signature")
    names += ("signature", "pathways", "samples")
    assert set(os.listdir(folder / "results/figures")) == {
        f"{name}.{kind}" for name in names for kind in ("pdf", "png")
    }
    provenance = json.loads((folder / "results/provenance.json").read_text())
    assert provenance["format_version"] == 1 and provenance["synthetic"] and len(provenance["inputs"]) == 306


def test_every_result_is_known_as_ours_without_its_record(folder):
    names = [str(path.relative_to(folder / "results")) for path in (folder / "results").rglob("*") if path.is_file()]
    assert [name for name in names if not (name.startswith("made_from/") or RELEASED_FILE.fullmatch(name))] == []


def test_arviz_opens_the_draws_and_agrees_with_the_table(folder):
    draws, table = (
        arviz.from_netcdf(folder / "results/inference/posterior.nc"),
        read(folder / "results/inference/intervals.tsv"),
    )
    effect = draws.posterior.effect
    assert effect.shape == (4, 2000, len(table)) and effect.pathway.values.tolist() == table.index.tolist()
    np.testing.assert_allclose(effect.quantile(0.025, ["chain", "draw"]), table.lower_95)
    np.testing.assert_allclose(arviz.rhat(draws).effect, table.rhat, rtol=1e-4)
    np.testing.assert_allclose(arviz.ess(draws).effect, table.ess_bulk, rtol=0.01)
    np.testing.assert_allclose(arviz.ess(draws, method="tail").effect, table.ess_tail, rtol=0.01)


def test_the_python_api_gives_the_workflows_intervals(folder):
    scores, phenotypes = (
        read(folder / "results" / p) for p in ("genomics/pathway_scores.tsv", "imaging/phenotypes.tsv")
    )
    clinical = read(folder / "resources/demo/clinical.tsv")
    outcome = pd.DataFrame({"time": clinical.os_days, "event": clinical.os_event})
    fit = radiosel.fit(
        scores, outcome, phenotypes, seed=1, covariates=clinical.age, model="cox", cohort="all", **DEMO["selection"]
    )
    pd.testing.assert_frame_equal(fit.summary(), read(folder / "results/inference/intervals.tsv"), rtol=1e-6)
    signature = fit.signature()
    for name, ours in {"weights": signature.weights, "subjects": signature.scores}.items():
        pd.testing.assert_series_equal(ours, read(folder / f"results/signature/{name}.tsv")[ours.name], rtol=1e-6)
    for name in ("summary", "imaging"):
        pd.testing.assert_frame_equal(
            getattr(signature, name), read(folder / f"results/signature/{name}.tsv"), rtol=1e-6
        )
    weights, subjects = (read(folder / f"results/signature/{name}.tsv") for name in ("weights", "subjects"))
    np.testing.assert_allclose(weights.correlation, scores.corrwith(signature.predict(scores))[weights.index])
    assert subjects.tertile.tolist() == (pd.qcut(subjects.score, 3, labels=False) + 1).tolist()


@pytest.mark.slow
def test_over_five_seeds_the_planted_pathways_are_found_with_their_signs():
    planted = others = 0
    for seed in range(1, 6):
        cohort, generator = make_cohort(60, seed), np.random.default_rng(seed)
        heads, phenotypes = [make_head(activity, generator) for activity in cohort.activity], []
        for sequence, peak in (("T1Gd", "last"), ("FLAIR", "largest")):
            stripes = [radiosel.white_stripe(head[sequence], peak) for head in heads]
            for label in (1, 2, 4):
                samples = [
                    (h[sequence][h["mask"] == label] - s.mu) / s.sigma for h, s in zip(heads, stripes, strict=True)
                ]
                phenotypes.append(radiosel.density_pca(samples).scores)
        scores = radiosel.gsva(pd.DataFrame(cohort.expression, cohort.genes), cohort.gene_sets)
        outcome = radiosel.restricted_mean(cohort.days, cohort.died)
        fit = radiosel.fit(
            scores, outcome, np.hstack(phenotypes), seed=seed, covariates=cohort.age, imaging_penalty=1.25
        )
        signs = dict(zip(fit.selected, np.sign(np.median(fit.draws, axis=(0, 1))), strict=True))
        assert all(sign == np.sign(PLANTED[name]) for name, sign in signs.items() if name in PLANTED)
        planted, others = planted + len(signs.keys() & PLANTED), others + len(signs.keys() - PLANTED)
    assert planted / 15 > 0.8 and others / 285 < 0.02


def test_the_planted_pathways_are_tied_to_the_regions_they_were_planted_in(folder):
    evidence = read(folder / "results/selection/evidence.tsv")
    tied = set(evidence.index[evidence.imaging_familywise_p < 0.05])
    assert {name for name in tied if "NULL_LIKE" not in name} == set(PLANTED)
    assert [evidence.strongest_phenotype[name].split("_")[1] for name in PLANTED] == ["ET", "NC", "ED"]


def test_the_terminal_shows_stages_then_the_answers_and_the_reports_path(folder):
    lines = (folder / "terminal").read_text().splitlines()
    assert (
        len(lines) < 60
        and sum("done after" in line for line in lines) == 8
        and not any("Warning" in line for line in lines)
    )
    answers = [line.partition("? ")[2] for line in lines if "? " in line]
    assert [re.match(r"\w+", answer)[0] for answer in answers] == ["Yes", "4", "Yes", "Yes"]
    assert lines[-1] == f"The report is {folder}/results/report.html"


def test_the_demo_shows_its_hardships(folder):
    lucky, subjects = (
        read(folder / "results/inference/intervals.tsv").loc[LUCKY],
        read(folder / "results/cohort/subjects.tsv"),
    )
    consensus, truth = read(folder / "results/inference/consensus.tsv"), read(folder / "resources/demo/truth.tsv")
    assert lucky.lower_95 < 0 < lucky.naive_lower_95 and set(consensus.index[consensus.p_value < 0.05]) == set(PLANTED)
    assert (subjects.reason == "region ET is empty").sum() == 5 and subjects.in_imaging.sum() == 60
    found = consensus.loc[truth.index]
    assert truth.log_hazard_ratio.between(found.lower, found.upper).all()
    assert found.stand_ins.tolist() == [name.replace("PLANTED", "NULL_LIKE") for name in truth.index]


def test_the_descriptions_match_the_inputs(folder):
    clinical, table = read(folder / "resources/demo/clinical.tsv"), read(folder / "results/cohort/characteristics.tsv")
    for column, rows in (("imaged", clinical[:60]), ("not_imaged", clinical[60:])):
        follow_up = KaplanMeierFitter().fit(rows.os_days, 1 - rows.os_event).median_survival_time_
        assert table[column][["age, mean", "Events", "Median follow-up, days"]].tolist() == pytest.approx(
            [rows.age.mean(), rows.os_event.sum(), follow_up]
        )
    name, gene, correlation = read(folder / "results/inference/leading_genes.tsv", index_col=None).iloc[0]
    scores, expression = (
        read(folder / "results/genomics/pathway_scores.tsv"),
        read(folder / "resources/demo/expression.tsv"),
    )
    assert correlation == pytest.approx(scores[name].corr(expression.loc[gene], "spearman"))


def test_the_results_paragraph_has_the_tables_numbers(folder):
    assert "the signature replicated" in checked_paragraph(folder)


def test_the_bibliography_has_the_works_that_the_methods_cite(folder):
    bibliography = (folder / "results/references.bib").read_text("utf-8")
    entries = re.findall(r"@article\{[a-z]+(\d{4}),\n  author = \{(\w+),", bibliography)
    methods = (folder / "results/report.html").read_text("utf-8").partition('id="methods"')[2].partition("<ul")[0]
    cited = set(re.findall(r"(\w+) (?:et al\.|and \w+) (\d{4})", methods))
    assert len(cited) > 5 and {(author, year) for year, author in entries} == cited


def test_a_second_run_does_nothing(folder):
    assert "Nothing to be done" in snakemake(folder, None)


def test_only_a_run_that_asks_for_the_report_shows_its_answers(folder):
    answer = (folder / "results/summary.txt").read_text().splitlines()[2]
    for target in ("all", "pathway_scores"):
        assert (answer in finish([sys.executable, "-m", "radiosel", "run", target], folder)) == (target == "all")


def test_a_new_subject_changes_one_batch():
    sheet = demo_scans(200)
    for count in range(1, 200):
        before, after = in_batches(sheet[:count]), in_batches(sheet[: count + 1])
        assert sorted(scans.subject for own in after.values() for scans in own) == [
            s.subject for s in sheet[: count + 1]
        ]
        assert max(map(len, after.values())) <= 20 and sum(after.get(name) != own for name, own in before.items()) <= 1


def test_changing_the_prior_reruns_inference_and_what_follows(folder):
    planned = jobs(snakemake(folder, None, "-n", "--config", "inference={prior: flat}"))
    assert planned.keys() == {
        "sample_posterior",
        "record_provenance",
        "draw_intervals",
        "write_report",
        "validate",
        "draw_validation",
    }


@pytest.mark.parametrize(
    ("file", "line", "rerun", "kept"),
    [
        ("src/radiosel/imaging/smoother.py", "EDITED = True", {"normalize_subject"}, "make_demo"),
        ("src/radiosel/genomics/walk.py", "EDITED = True", {"score_pathways"}, "compute_phenotypes"),
        ("workflow/scripts/sample_posterior.py", "EDITED = True", {"sample_posterior"}, "select_pathways"),
        ("src/radiosel/report/templates/style.css", "p {}", {"write_report"}, "draw_findings"),
        ("src/radiosel/messages.py", "# A comment.", set(), "write_report"),
    ],
)
def test_editing_code_reruns_what_computes_with_it(folder, tmp_path, file, line, rerun, kept):
    for part in ("src", "workflow", "config", "envs"):
        shutil.copytree(ROOT / part, tmp_path / part, ignore=shutil.ignore_patterns("*.nb?"))
    (tmp_path / file).write_text(f"{(tmp_path / file).read_text()}{line}\n")
    planned = jobs(snakemake(folder, None, "-n", "--rerun-triggers", "mtime", checkout=tmp_path))
    assert rerun <= planned.keys() and kept not in planned


def test_the_report_opens_offline_with_the_findings_on_its_first_screen(folder):
    with opened(folder / "results/report.html") as browser:
        summary = browser.find_element("id", "summary")
        assert all(name in summary.text for name in PLANTED) and "There were no warnings" in summary.text
        assert len(browser.find_elements("class name", "finding")) == 3
        growth = read(folder / "results/selection/evidence.tsv").loc["SYNTHETIC_PLANTED_GROWTH"]
        assert f"{np.exp(growth.lower):.2f} to {np.exp(growth.upper):.2f}" in summary.text
        assert len(base64.b64decode(browser.print_page())) > 10**5
        assert summary.rect["y"] + summary.rect["height"] < 760
        page = browser.find_element("tag name", "body").text
        assert page.startswith("SYNTHETIC DATA") and len(browser.find_elements("class name", "subject")) == 60
        assert all(
            part in page
            for part in (
                "carving randomization",
                "adjusted only for age",
                "Schultheiss et al. 2021. Multicarving",
                "Validation used the cohort second",
            )
        )


def test_snakemakes_own_report_has_captions_and_categories(folder):
    snakemake(folder, None, "--report", folder / "own.html")
    page = (folder / "own.html").read_text(encoding="utf-8")
    assert all(part in page for part in ('"Findings"', '"Imaging"', "credible intervals"))
