"""Draws the coverage study, for the first estimate of sigma and the first prior that it lists."""

from functools import partial

from radiosel.pipeline.job import Job, run
from radiosel.pipeline.replicates import read_replicates
from radiosel.report.simulation import coverage_figure, scenarios_figure, tradeoff_figure, verdict_figure
from radiosel.report.style import save


def main(job: Job) -> None:
    frame, simulation = read_replicates([job.input["replicates"]]), job.settings["simulation"]
    level, prior = simulation["level"], simulation["priors"][0]
    sigma = next((name for name in simulation["sigmas"] if name != "known"), "known")
    figures = {
        "coverage": partial(coverage_figure, frame, level, sigma, prior),
        "verdict": partial(verdict_figure, frame, level, sigma, prior),
        "tradeoff": partial(tradeoff_figure, frame, sigma, prior),
        "scenarios": partial(scenarios_figure, frame, level, sigma, prior, simulation["randomizations"][0]),
    }
    for name, draw in figures.items():
        if job.output[name]:
            save(draw(), job.output[name], synthetic=(frame.design == "synthetic").all())


if __name__ == "__main__":
    run(main, snakemake)
