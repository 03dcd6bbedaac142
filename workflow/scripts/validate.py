"""Scores a validation cohort on the study's genes, and tests the signature, the leads and the selected model in it."""

from collections.abc import Collection, Mapping

import numpy as np

from radiosel.arrays import Array
from radiosel.io.matrix import Matrix
from radiosel.io.results import read_records, read_values, write_table
from radiosel.messages import about, collect, counted, examples, located, note, warn
from radiosel.outcomes import model_of
from radiosel.outcomes.survival_curves import log_rank
from radiosel.pipeline.job import Job, run
from radiosel.reasons import worded
from radiosel.records.inputs import Settled
from radiosel.records.stages import Scored
from radiosel.records.validated import Grouped, Validated
from radiosel.selection.design import standardized
from radiosel.signature.records import Measured
from radiosel.signature.summary import tertiles
from radiosel.signature.validation import each_alone, share_scored, validate
from radiosel.study.cohort import Cohort
from radiosel.study.comparability import shared_covariates
from radiosel.study.config import Config
from radiosel.study.inspection import Study, inspect, review_cohort
from radiosel.study.validation_cohorts import with_horizon
from radiosel.study.validation_scores import CohortScores, computed_scores, given_scores, on_study_genes
from radiosel.verdict.replication import Effects, Patients, accuracies, refit, thirds


def _score(
    job: Job, inputs: Study, subjects: list[str], genomics: Config, wanted: Collection[str]
) -> tuple[CohortScores, bool]:
    """Also whether the scores are from the study's genes."""
    assert inputs.inputs.genomics
    whole = inputs.cut("genomics", inputs.inputs.genomics)
    matrix = Matrix(subjects, whole.columns, whole.take_rows(subjects))
    if "expression" not in genomics:
        return given_scores(matrix, wanted), False
    shared = None
    if job.input["genes"]:
        same_sets = genomics["gene_sets"] == job.settings["genomics"]["gene_sets"]
        shared = on_study_genes(matrix, Scored.load(job.input["genes"]).usable, same_sets)
    return computed_scores(shared or matrix, inputs.inputs.gene_sets, genomics, wanted), shared is not None


def _write_effects(path: str, estimates: Mapping[str, float], tested: list[str], effects: Effects) -> None:
    rows: dict[str, tuple[object, ...]] = dict.fromkeys(estimates, (None,) * 5)
    for name, *values in zip(tested, *effects, strict=True):
        rows[name] = (*values, None if np.isnan(values[0]) else values[0] * estimates[name] > 0)
    write_table(
        path,
        ["pathway", "estimate", "lower_95", "upper_95", "p_value", "same_sign"],
        ((name, *row) for name, row in rows.items()),
    )


def _write_selected_model(
    job: Job, here: Patients, there: Patients, frozen: Array, other: Cohort, score: Array
) -> tuple[Array, Array]:
    """Returns both cohorts' tertiles of that model's score. ``score`` is the signature's."""
    rows = (
        (model, each.measure, each.value, each.lower, each.upper, len(other.subjects))
        for model, each in accuracies(here, there, frozen).items()
    )
    write_table(job.output["summary"], ["model", "measure", "value", "lower_95", "upper_95", "subjects"], rows)
    cuts, study_groups, own_groups = thirds(here, there, frozen)
    cells = zip(there.scores @ frozen, own_groups + 1, score, tertiles(score), strict=True)
    placed = dict(zip(other.subjects, cells, strict=True))
    write_table(
        job.output["subjects"],
        ["subject", "included", "reason", "score", "third", "signature", "tertile"],
        (
            (subject, subject in placed, worded(reasons), *placed.get(subject, (None,) * 4))
            for subject, reasons in other.reasons.items()
        ),
    )
    ends = [-np.inf, *cuts, np.inf]
    write_table(
        job.output["groups"],
        ["third", "score_above", "score_up_to", "study_subjects", "subjects"],
        ((k + 1, ends[k], ends[k + 1], np.sum(study_groups == k), np.sum(own_groups == k)) for k in range(3)),
    )
    return study_groups, own_groups


def _estimates(job: Job) -> tuple[dict[str, float], dict[str, float], dict[str, float]]:
    """The study's: the signature's weights, the leads' and the consensus's effects alone, and the selected model's."""
    evidence = read_records(job.input["evidence"])
    named = {row["lead"] for row in evidence} | {row["pathway"] for row in read_records(job.input["consensus"])}
    chosen = sorted((row for row in evidence if row["pathway"] in named), key=lambda row: row["outcome_familywise_p"])
    return (
        {row["pathway"]: row["weight"] for row in read_records(job.input["weights"])},
        {row["pathway"]: row["estimate"] for row in chosen},
        {row["pathway"]: row["estimate"] for row in read_records(job.input["intervals"])},
    )


def _validate(job: Job, settled: Settled, config: Config, inputs: Study, other: Cohort) -> Validated:
    outcome, study, (weights, alone, selected) = job.settings["outcome"], settled.cohort, _estimates(job)
    own, same_genes = _score(job, inputs, other.subjects, config["genomics"], weights)
    ours, theirs = shared_covariates(study, other)
    scores, covariates = Matrix(study.subjects, *read_values(job.input["scores"])), other.followed.covariates
    models = model_of(outcome), model_of(config["outcome"])
    told, their_told = models[0].describe(study.recorded()), models[1].describe(other.recorded())
    units = outcome.get("time_unit", ""), config["outcome"].get("time_unit", "")
    unit = 1.0 if units[0] == units[1] or "time" in outcome else np.nan
    if told.horizon and their_told.horizon:
        unit = told.horizon / their_told.horizon

    def both(estimates: Mapping[str, float]) -> tuple[Patients, Patients, Array]:
        columns = np.ascontiguousarray(scores.take(study.followed.subjects, names := own.among(estimates)))
        return (
            Patients(models[0], study.recorded(), standardized(columns), ours),
            Patients(models[1], other.recorded(), own.standardized(names, len(other.subjects)), theirs),
            np.array([estimates[name] for name in names]),
        )

    here, there, frozen = both(weights)
    write_table(job.output["signature"], Measured._fields, validate(here, there, frozen, covariates, unit))
    groups, followed = tertiles(score := there.scores @ frozen) - 1, there.outcome
    _write_effects(job.output["pathways"], alone, own.among(alone), each_alone(both(alone)[1], covariates))
    here, there, frozen = both(selected)
    _write_effects(job.output["effects"], selected, own.among(selected), refit(there, covariates))
    study_groups, own_groups = _write_selected_model(job, here, there, frozen, other, score)
    write_table(
        job.output["coverage"],
        ["pathway", "genes", "usable_genes", "scored", "reason"],
        ((name, size, usable, not why, why) for name in selected for size, usable, why in [own.coverage[name]]),
    )
    if lost := {name: own.coverage[name][2] for name in alone | selected if name not in own.scores}:
        (warn if lost.keys() & selected else note)(  # the answer on replication counts the untested leads itself
            f"{counted(len(lost), 'lead or selected pathway')} could not be scored, and so could not be tested: "
            f"{examples(lost, 2)}. The report's section on validation says why."
        )
    return Validated(
        job.settings["name"],
        Grouped(here.outcome, study_groups, told, units[0]),
        Grouped(followed, own_groups, their_told, units[1]),
        groups,
        np.nan if followed.event is None else log_rank(followed.values, followed.event, groups),
        share_scored(weights, own.scores),
        lost,
        unit,
        same_genes,
        list(other.covariates),
        settled.synthetic or all(subject.lower().startswith("synthetic") for subject in other.subjects),
    )


def main(job: Job) -> None:
    name, config, settled = job.settings["name"], job.settings["cohort"], Settled.load(job.input["cohort"])
    with collect():  # check_validation has said what there is to say of its inputs
        config = with_horizon(config, job.settings["outcome"], settled.cohort)
        other = review_cohort(inputs := inspect(config), config)
    with located(f"validation {name}"), about(f"Validation in {name}"):
        _validate(job, settled, config, inputs, other).save(job.output["record"])


if __name__ == "__main__":
    run(main, snakemake)
