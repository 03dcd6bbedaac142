"""Checks that a report's Methods text describes what ran, and nothing that did not."""

import html
import json
import re

from tests.support import read

REGRESSIONS = {"cox": "Cox regression", "logistic": "logistic regression"}


def checked_methods(folder):
    results = folder / "results"
    page = (results / "report.html").read_text("utf-8")
    text = html.unescape(page.partition('id="methods"')[2].partition("<ul")[0])
    config = json.loads((results / "provenance.json").read_text())["config"]
    model, imaging = config["outcome"]["model"], "imaging" in config
    evidence, candidates = read(results / "selection/evidence.tsv"), read(results / "selection/candidates.tsv")
    intervals, subjects = read(results / "inference/intervals.tsv"), read(results / "cohort/subjects.tsv")
    signature_tested = read(results / "signature/imaging.tsv").p_value.notna().any()

    assert re.findall(r"\w+ regression", text) == [REGRESSIONS.get(model, "linear regression"), "ridge regression"]
    for words, ran in {
        "imaging": imaging,
        "pseudo-observations": model == "restricted_mean",
        "likelihood-ratio": model in REGRESSIONS,
        "were adjusted for": bool(config["clinical"]["covariates"]),
        "GSVA": "expression" in config["genomics"],
        "clusters": evidence.lead.notna().any(),
        "randomized lasso": len(candidates),
        "multicarving": len(candidates),
        "Hamiltonian": len(intervals),
        "Proportional hazards": model == "cox" and len(intervals),
        "The signature was tested against imaging": signature_tested,
        "Validation": "validation" in config and len(config["validation"]),
    }.items():
        assert (words in text) == bool(ran), (words, text)
    for pattern, count in {
        r"data of ([\d,]+) ": subjects.included.sum(),
        r"the ([\d,]+) distinct pathway": len(evidence),
        r"In all, ([\d,]+) pathway": len(candidates) * imaging,
        r"selected ([\d,]+) pathway": candidates.selected.sum(),
    }.items():
        assert re.findall(pattern, text) == ([f"{count:,}"] if count else []), (pattern, text)
