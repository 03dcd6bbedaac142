"""Cuts a given table of phenotypes or pathway scores to the cohort."""

from radiosel.io.results import write_by_subject
from radiosel.pipeline.job import Job, run
from radiosel.records.inputs import Measured, Members


def main(job: Job) -> None:
    matrix, wanted = Measured.load(job.input["given"]).matrix, Members.load(job.input["members"])
    columns = wanted.parts or matrix.columns
    write_by_subject(job.output["table"], wanted.subjects, columns, matrix.take(wanted.subjects, columns))


if __name__ == "__main__":
    run(main, snakemake)
