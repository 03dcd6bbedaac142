"""One chunk of the coverage study's replicates."""

from dataclasses import replace

from radiosel.io.results import write_table
from radiosel.outcomes.restricted_mean import default_horizon
from radiosel.pipeline.job import Job, run
from radiosel.records.stages import SimulationDesign
from radiosel.simulation.designs import Censoring
from radiosel.simulation.replicate import Experiment
from radiosel.simulation.study import run_replicates


def main(job: Job) -> None:
    settings, selection, simulation = job.settings, job.settings["selection"], job.settings["simulation"]
    stored, censoring = SimulationDesign.load(job.input["design"]), Censoring.synthetic()
    if survival := stored.survival:
        censoring = Censoring.of(survival.values, survival.events(), stored.horizon or default_horizon(survival.values))
    options = {key: simulation[key] for key in ("scenarios", "signals", "randomizations", "sigmas", "priors", "splits")}
    experiment = Experiment(
        settings.seed,
        replace(settings.selection, outcome_penalty=simulation["outcome_penalty"]),
        censoring,
        sample_sizes=sorted({len(stored.columns) if size == "study" else size for size in simulation["sample_sizes"]}),
        level=simulation["level"],
        imaging_components=selection["imaging_components"] or Experiment.imaging_components,
        draws=selection["stability_draws"],
        outcome=stored.outcome,
        screened=stored.screened,
        phenotypes=stored.phenotypes,
        **options,
    )
    frame = run_replicates(experiment, stored.columns, range(settings["first"], settings["last"] + 1))
    write_table(job.output["rows"], list(frame), frame.itertuples(index=False, name=None))


if __name__ == "__main__":
    run(main, snakemake, keep_copy=True)
