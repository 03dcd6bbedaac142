"""Draws the coverage study, for the first estimate of sigma and the first prior that it lists."""

from collections.abc import Mapping
from functools import partial

from radiosel.pipeline.jobs.simulation_summary import read_replicates
from radiosel.report.simulation import coverage_figure, scenarios_figure, tradeoff_figure, verdict_figure
from radiosel.report.style import save
from radiosel.study.config import Config


def run(simulation: Config, *, replicates: str, png: Mapping[str, str], pdf: Mapping[str, str]) -> None:
    frame, level, prior = read_replicates([replicates]), simulation["level"], simulation["priors"][0]
    sigma = next((name for name in simulation["sigmas"] if name != "known"), "known")
    figures = {
        "simulation_coverage": partial(coverage_figure, frame, level, sigma, prior),
        "simulation_verdict": partial(verdict_figure, frame, level, sigma, prior),
        "simulation_tradeoff": partial(tradeoff_figure, frame, sigma, prior),
        "simulation_scenarios": partial(scenarios_figure, frame, level, sigma, prior, simulation["randomizations"][0]),
    }
    for name, path in png.items():
        save(figures[name](), path, synthetic=(frame.design == "synthetic").all())
