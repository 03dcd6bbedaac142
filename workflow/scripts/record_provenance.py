"""Records what the intervals were made from, as the records of the jobs before them tell it."""

from typing import Any

from radiosel.io.results import write_json
from radiosel.pipeline.job import Job, run
from radiosel.pipeline.record import RESULTS, is_result
from radiosel.records.inputs import Settled
from radiosel.records.stages import SelectionSummary

FORMAT_VERSION = 1


def _lassos(selection: SelectionSummary) -> dict[str, Any]:
    """Penalties are for unit-norm columns."""
    return {
        "imaging_penalty": selection.imaging_penalty,
        "sigma": selection.sigma,
        "randomization_sd": selection.noise_scale,
        "ridge": selection.ridge,
        "kkt_residual": selection.kkt_residual,
        "outcome_penalties": selection.penalties,
    }


def main(job: Job) -> None:
    settled, records = Settled.load(job.input["cohort"]), job.ancestors()
    used = {package: version for record in records.values() for package, version in record.versions.items()}
    inputs = {path: {"sha256": digest} for record in records.values() for path, digest in record.sources.items()}
    results = {
        path.removeprefix(RESULTS): {"sha256": digest, "step": step, "versions": record.versions}
        for step, record in records.items()
        for path, digest in record.writes.items()
        if is_result(path)
    }
    content = {
        "format_version": FORMAT_VERSION,
        "synthetic": settled.synthetic,
        "config": job.settings,
        "subjects_scored_together": settled.cohort.subjects,
        "horizon": job.settings.outcome.describe(settled.cohort.recorded()).horizon,
        "selection": _lassos(SelectionSummary.load(job.input["selection"])),
        "inputs": dict(sorted(inputs.items())),
        "results": dict(sorted(results.items())),
        "versions": job.stamp["versions"] | used,
    }
    write_json(job.output["provenance"], content)


if __name__ == "__main__":
    run(main, snakemake)
