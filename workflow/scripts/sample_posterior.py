"""Samples the posterior of the stored selection, and writes its intervals and draws."""

from radiosel import __version__
from radiosel.io.results import write_draws
from radiosel.pipeline.intervals import write_intervals
from radiosel.pipeline.job import Job, run
from radiosel.records.stages import Sampled, SelectedModel


def main(job: Job) -> None:
    stored = SelectedModel.load(job.input["model"])
    posterior = write_intervals(job.output["intervals"], stored.model, job.settings)
    about = {"inference_library": "radiosel", "inference_library_version": __version__}
    about["effect"] = stored.effect
    about |= {"data": "synthetic"} if stored.synthetic else {}
    write_draws(job.output["draws"], stored.model.names, posterior.draws, posterior.diverged, about)
    Sampled(posterior.draws.shape[1], int(posterior.diverged.sum())).save(job.output["summary"])


if __name__ == "__main__":
    run(main, snakemake)
