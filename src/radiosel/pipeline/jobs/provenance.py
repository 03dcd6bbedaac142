"""Records what the intervals were made from, as the traces of the steps before them tell it."""

from typing import Any

from radiosel.io.results import write_json
from radiosel.io.sources import files_of
from radiosel.outcomes import model_of
from radiosel.pipeline.records.steps import RESULTS, Schedule
from radiosel.pipeline.records.traces import Trace
from radiosel.records.inputs import Settled
from radiosel.records.stages import SelectionSummary
from radiosel.study.config import Config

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


def run(
    schedule: Schedule,
    config: Config,
    *,
    cohort: str,
    selection: str,
    intervals: str,
    validations: object,
    provenance: str,
) -> None:
    settled, own = Settled.load(cohort), "record_provenance"
    traces = {name: trace for name in (own, *schedule.ancestors(own)) if (trace := Trace.load(schedule, name))}
    versions = {package: version for trace in traces.values() for package, version in trace.versions.items()}
    inputs = {
        file: {"sha256": digest}
        for name, trace in traces.items()
        if name == "check_inputs" or name.startswith("validation/")
        for path, digests in trace.sources.items()
        for file, digest in zip(files_of(path), digests, strict=True)
    }
    results = {
        path.removeprefix(RESULTS): {"sha256": digest, "step": name, "versions": trace.versions}
        for name, trace in traces.items()
        for path, digest in trace.writes.items()
        if path.startswith(RESULTS) and not path.startswith(f"{RESULTS}work/") and name != own
    }
    content = {
        "format_version": FORMAT_VERSION,
        "synthetic": settled.synthetic,
        "config": config,
        "subjects_scored_together": settled.cohort.subjects,
        "horizon": model_of(config["outcome"]).describe(settled.cohort.recorded()).horizon,
        "selection": _lassos(SelectionSummary.load(selection)),
        "inputs": dict(sorted(inputs.items())),
        "results": dict(sorted(results.items())),
        "versions": {first: versions[first] for first in ("radiosel", "python")} | dict(sorted(versions.items())),
    }
    write_json(provenance, content)
