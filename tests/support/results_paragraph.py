"""Checks every number of a report's Results paragraph against the tables, in the order in which it is written."""

import html
import json
import re

import numpy as np

from tests.support import read
from tests.support.methods_text import checked_methods


def _accuracy(summary):
    both, covariates, gain = (summary.loc[name] for name in ("both", "covariates", "gain"))
    if covariates.lower_95 == covariates.upper_95:
        return [both.value, both.lower_95, both.upper_95]
    return [covariates.value, both.value, gain.value, gain.lower_95, gain.upper_95]


def _expected(results, config):
    shown = np.exp if config["outcome"]["model"] in ("cox", "logistic") else np.asarray
    subjects, summary = read(results / "cohort/subjects.tsv"), read(results / "signature/summary.tsv")
    evidence, consensus = read(results / "selection/evidence.tsv"), read(results / "inference/consensus.tsv")
    yield subjects.in_outcome.sum()
    if "time" in config["outcome"]:
        yield read(results / "cohort/characteristics.tsv").loc["Events", ["imaged", "not_imaged"]].sum()
    if "imaging" in config:
        yield subjects.in_imaging.sum()
    yield from (len(evidence), summary.p_value.gain, *_accuracy(summary))
    significant = evidence[evidence.outcome_familywise_p < 0.05]
    yield from [len(significant), significant.lead.nunique()][: len(significant)]
    leads = significant[significant.lead == significant.index]
    for name in (leads.estimate / (leads.upper - leads.lower)).abs().nlargest(3).index:
        yield from shown(leads.loc[name, ["estimate", "lower", "upper"]].to_numpy(float))
    if "imaging" in config:
        yield from filter(None, [len(read(results / "selection/candidates.tsv"))])
    if len(findings := consensus[consensus.p_value < 0.05]):
        yield len(findings)
    for row in findings.head(3).itertuples():
        yield from (*shown([row.estimate, row.lower, row.upper]), row.p_value)
    if "imaging" in config:
        for row in (
            read(results / "signature/imaging.tsv").dropna(subset="p_value").nsmallest(1, "p_value").itertuples()
        ):
            yield from [row.subjects, row.p_value, row.correlation][: 3 if row.p_value < 0.05 else 2]
        yield from filter(None, [(evidence.both_q < 0.05).sum()])
    for cohort in config.get("validation", []):
        own = read(results / f"validation/{cohort['name']}/signature.tsv")
        yield (effect := own.loc["effect"]).subjects
        if not np.isnan(effect.p_value):
            yield from (*shown([effect.value, effect.lower_95, effect.upper_95]), effect.p_value, *_accuracy(own))


def checked_paragraph(folder):
    """The Methods text is checked too."""
    results = folder / "results"
    page, config = (
        (results / "report.html").read_text("utf-8"),
        json.loads((results / "provenance.json").read_text())["config"],
    )
    paragraph = html.unescape(re.search(r'id="results_paragraph">(.*?)</p>', page, re.S)[1])
    # A number stands alone, unlike the digits of a name or of a percentage.
    written = re.findall(r"(?<![^ (])(< )?(−?\d+(?:,\d{3})*(?:\.\d+)?)(?=[,.;)]?(?: |$)|\)[,.])", paragraph)
    expected = list(_expected(results, config))
    assert len(written) == len(expected), (paragraph, expected)
    for (below, text), value in zip(written, expected, strict=True):
        number, last_digit = float(text.replace(",", "").replace("−", "-")), 10.0 ** -len(text.partition(".")[2])
        assert value < number if below else abs(number - value) <= last_digit * (1 if text == "0.049" else 0.501), text
    significant = read(results / "signature/summary.tsv").p_value.gain < 0.05
    assert ("jointly associated" in paragraph) == significant and ("imaging" in paragraph) == ("imaging" in config)
    checked_methods(folder)
    return paragraph
