"""Draws one validation."""

from math import isnan

from radiosel.io.results import read_records
from radiosel.pipeline.job import Job, run
from radiosel.records.validated import Validated
from radiosel.report.numbers import stated
from radiosel.report.signature_plots import signature_figure
from radiosel.report.style import save
from radiosel.report.validation_plots import effects_figure, risk_figure


def main(job: Job) -> None:
    found, levels = Validated.load(job.input["record"]), job.settings["inference"]["levels"]
    study, other, level = found.study, found.other, 0.95 if 0.95 in levels else max(levels)
    ours, theirs = read_records(job.input["intervals"]), read_records(job.input["effects"])
    save(
        effects_figure(ours, theirs, found.name, level, study.told, found.unit), job.output["effects"], found.synthetic
    )
    test = "" if isnan(found.log_rank_p) else f" (log-rank {stated('p', found.log_rank_p)})"
    titles, summary = (
        (f"{found.name}, by tertile{test}", "Accuracy in this cohort"),
        read_records(job.input["signature"]),
    )
    figure = signature_figure(other.outcome, found.tertiles, summary, other.told, other.time_unit, titles)
    save(figure, job.output["signature"], found.synthetic)
    cohorts = [
        (title, each.outcome, each.groups, each.time_unit)
        for title, each in (("Study, where the score was fitted", study), (found.name, other))
    ]
    save(risk_figure(cohorts, study.told, bool(study.groups.any())), job.output["risk_groups"], found.synthetic)


if __name__ == "__main__":
    run(main, snakemake)
