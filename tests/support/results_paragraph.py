"""Checks every number of a report's Results paragraph against the tables, in the order in which it is written."""

import html
import json
import re

import numpy as np
from lifelines import KaplanMeierFitter

from radiosel.records.inputs import Settled
from radiosel.records.validated import Validated
from tests.support import read
from tests.support.methods_text import checked_methods


def _accuracy(summary):
    both, covariates, gain = (summary.loc[name] for name in ("both", "covariates", "gain"))
    if covariates.lower_95 == covariates.upper_95:
        return [both.value, both.lower_95, both.upper_95]
    return [covariates.value, both.value, gain.value, gain.lower_95, gain.upper_95]


def _patients(results, config):
    subjects, outcome = read(results / "cohort/subjects.tsv"), Settled.load(results / "work/cohort.npz").cohort.outcome
    yield from dict.fromkeys([subjects.in_outcome.sum(), len(subjects)])
    if "time" in config["outcome"]:
        yield read(results / "cohort/characteristics.tsv").loc["Events", ["imaged", "not_imaged"]].sum()
        yield from filter(
            np.isfinite, [KaplanMeierFitter().fit(outcome.values, 1 - outcome.event).median_survival_time_]
        )
    if "imaging" in config:
        yield subjects.in_imaging.sum()


def _expected(results, config):
    def effect(row, *columns):
        values = row[list(columns or ("estimate", "lower", "upper"))].to_numpy(float)
        return np.exp(values) if config["outcome"]["model"] in ("cox", "logistic") else values

    def few_genes(name):
        if "expression" in config["genomics"]:
            row = read(results / "genomics/gene_sets.tsv").loc[name]
            yield from [row.usable_genes, row.genes] * bool(2 * row.usable_genes < row.genes)

    summary, term = read(results / "signature/summary.tsv"), read(results / "signature/model.tsv").iloc[0]
    evidence, consensus = read(results / "selection/evidence.tsv"), read(results / "inference/consensus.tsv")
    yield from _patients(results, config)
    yield from (len(evidence), summary.p_value.gain, *_accuracy(summary))
    yield from filter(np.isfinite, effect(term, "estimate", "lower_95", "upper_95"))
    significant = evidence[evidence.outcome_familywise_p < 0.05]
    yield from [len(significant), significant.lead.nunique()][: len(significant)]
    yield from filter(None, [(significant.lead.value_counts() == 1).sum() * (len(significant) > 1)])
    leads = significant[significant.lead == significant.index]
    for name in (leads.estimate / (leads.upper - leads.lower)).abs().nlargest(3).index:
        yield from (*few_genes(name), *effect(leads.loc[name]))
    if len(candidates := read(results / "selection/candidates.tsv")):
        findings = consensus[consensus.p_value < 0.05]
        yield from filter(None, [len(candidates) * ("imaging" in config), len(consensus), len(findings)])
        for name, row in findings.head(3).iterrows():
            yield from (*few_genes(name), *effect(row), row.p_value)
    if "imaging" in config:
        for row in (
            read(results / "signature/imaging.tsv").dropna(subset="p_value").nsmallest(1, "p_value").itertuples()
        ):
            yield from [row.subjects, row.p_value, row.correlation][: 3 if row.p_value < 0.05 else 2]
        both = evidence[evidence.both_q < 0.05].sort_values(["both_q", "imaging_p", "outcome_p"])
        for name, row in both.head(1).iterrows():
            yield from (len(both), *few_genes(name), *effect(row))
    for cohort in config.get("validation", []):
        own, alone = (read(results / f"validation/{cohort['name']}/{name}.tsv") for name in ("signature", "pathways"))
        yield (row := own.loc["effect"]).subjects
        if "time" in config["outcome"]:
            yield Validated.load(results / f"work/validation/{cohort['name']}.npz").other.outcome.event.sum()
        if not np.isnan(row.p_value):
            yield from (*effect(row, "value", "lower_95", "upper_95"), row.p_value, *_accuracy(own))
            yield from own.loc["calibration_slope", ["value", "lower_95", "upper_95"]].dropna()
            tested = alone.loc[leads.index if len(leads) > 1 else []].dropna()
            yield from filter(None, [len(tested), ((tested.p_value < 0.05) & tested.same_sign.astype(bool)).sum()])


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
