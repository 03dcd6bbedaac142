"""Draws the intervals of the seed's draw."""

from radiosel.io.results import read_records
from radiosel.pipeline.job import Job, run
from radiosel.records.inputs import Settled
from radiosel.report.findings import intervals_figure
from radiosel.report.style import save


def main(job: Job) -> None:
    settled, rows = Settled.load(job.input["cohort"]), read_records(job.input["intervals"])
    told = job.settings.outcome.describe(settled.cohort.recorded())
    figure = intervals_figure(rows, job.settings["inference"]["levels"], told.effect, told.ratio)
    save(figure, job.output["figure"], settled.synthetic)


if __name__ == "__main__":
    run(main, snakemake)
