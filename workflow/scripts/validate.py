"""Reads and scores a further cohort by itself, and tests the study's model in it."""

from collections.abc import Sequence

import numpy as np

from radiosel.arrays import Array
from radiosel.genomics.scores import score_pathways
from radiosel.io.results import read_records, read_values, write_table
from radiosel.messages import about, counted, examples, located, warn
from radiosel.outcomes import model_of
from radiosel.pipeline.job import Job, run
from radiosel.reasons import worded
from radiosel.records.inputs import Checked, Settled
from radiosel.records.validated import Grouped, Validated
from radiosel.study.cohort import Cohort
from radiosel.study.comparability import require_other_patients, shared_covariates
from radiosel.study.config import Config
from radiosel.study.inspection import Study, inspect, review_cohort
from radiosel.verdict.replication import Effects, Patients, accuracies, refit, standardized, thirds

Coverage = dict[str, tuple[int | None, int | None, str]]  # pathway -> its genes, those usable here, why it has no score


def _score(
    study: Study, subjects: list[str], genomics: Config, names: Sequence[str]
) -> tuple[dict[str, Array], Coverage]:
    assert study.inputs.genomics
    matrix = study.cut("genomics", study.inputs.genomics)
    values, pathways, coverage = matrix.take_rows(subjects), matrix.columns, Coverage()
    if "expression" in genomics:
        with located(genomics["expression"]):
            scored = score_pathways(
                values.T, matrix.columns, study.inputs.gene_sets, genomics["min_size"], genomics["scale"]
            )
        values, pathways = scored.scores, scored.pathways
        coverage = {name: (size, usable, reason) for name, size, usable, reason in scored.coverage}
    scores = {
        name: values[:, column] for column, name in enumerate(pathways) if name in names and np.ptp(values[:, column])
    }
    for name in names:
        size, usable, reason = coverage.get(name, (None, None, ""))
        if name not in scores:
            reason = reason or (
                "its score is the same for every subject" if name in pathways else "this cohort's inputs lack it"
            )
        coverage[name] = size, usable, reason
    if lost := [f"{name} ({coverage[name][2]})" for name in names if name not in scores]:
        warn(
            f"{counted(len(lost), 'pathway')} could not be scored, and so is in neither the refit nor the risk score: "
            f"{examples(lost)}."
        )
    return scores, {name: coverage[name] for name in names}


def _write_effects(path: str, estimates: dict[str, float], tested: list[str], effects: Effects) -> None:
    rows: dict[str, tuple[object, ...]] = dict.fromkeys(estimates, (None,) * 5)
    for name, *values in zip(tested, effects.estimate, effects.lower, effects.upper, effects.p_value, strict=True):
        rows[name] = (*values, None if np.isnan(values[0]) else values[0] * estimates[name] > 0)
    write_table(
        path,
        ["pathway", "estimate", "lower_95", "upper_95", "p_value", "same_sign"],
        ((name, *row) for name, row in rows.items()),
    )


def _study_scores(path: str, cohort: Cohort, names: list[str]) -> Array:
    return read_values(path, names)[1][np.isin(cohort.subjects, cohort.followed.subjects)]


def main(job: Job) -> None:
    name, config, outcome, output = job.settings["name"], job.settings["cohort"], job.settings["outcome"], job.output
    settled = Settled.load(job.input["cohort"])
    estimates = {row["pathway"]: row["estimate"] for row in read_records(job.input["intervals"])}
    told = model_of(outcome).describe(settled.cohort.recorded())
    if told.horizon:
        config = config | {"outcome": {"horizon": told.horizon} | config["outcome"]}
    with located(f"validation {name}"), about(f"Validation in {name}"):
        other = review_cohort(inputs := inspect(config), config)
        require_other_patients(settled.cohort, Checked.load(job.input["checked"]).spellings, other, inputs.spellings())
        own, covered = _score(inputs, other.subjects, config["genomics"], list(estimates))
        tested = [pathway for pathway in estimates if pathway in own]
        ours, theirs = shared_covariates(settled.cohort, other)
        columns = np.array([own[pathway] for pathway in tested]).reshape(len(tested), len(other.subjects)).T
        here = Patients(
            model_of(outcome),
            settled.cohort.recorded(),
            standardized(_study_scores(job.input["scores"], settled.cohort, tested)),
            ours,
        )
        there = Patients(model_of(config["outcome"]), other.recorded(), standardized(columns), theirs)
        _write_effects(output["effects"], estimates, tested, refit(there, other.followed.covariates))
        frozen = np.array([estimates[pathway] for pathway in tested])
        measured = accuracies(here, there, frozen)
    rows = (
        (model, each.measure, each.value, each.lower, each.upper, len(other.subjects))
        for model, each in measured.items()
    )
    write_table(output["summary"], ["model", "measure", "value", "lower_95", "upper_95", "subjects"], rows)
    write_table(
        output["coverage"],
        ["pathway", "genes", "usable_genes", "scored", "reason"],
        ((pathway, size, usable, not reason, reason) for pathway, (size, usable, reason) in covered.items()),
    )
    cuts, study_groups, own_groups = thirds(here, there, frozen)
    placed = dict(zip(other.subjects, zip(there.scores @ frozen, own_groups + 1, strict=True), strict=True))
    write_table(
        output["subjects"],
        ["subject", "included", "reason", "score", "third"],
        (
            (subject, subject in placed, worded(reasons), *placed.get(subject, (None, None)))
            for subject, reasons in other.reasons.items()
        ),
    )
    ends = [-np.inf, *cuts, np.inf]
    write_table(
        output["groups"],
        ["third", "score_above", "score_up_to", "study_subjects", "subjects"],
        ((k + 1, ends[k], ends[k + 1], np.sum(study_groups == k), np.sum(own_groups == k)) for k in range(3)),
    )
    Validated(
        name,
        Grouped(here.outcome, study_groups, told, outcome.get("time_unit", "")),
        Grouped(there.outcome, own_groups, there.model.describe(there.outcome), config["outcome"].get("time_unit", "")),
        measured,
        settled.synthetic or all(subject.lower().startswith("synthetic") for subject in other.subjects),
    ).save(output["record"])


if __name__ == "__main__":
    run(main, snakemake)
