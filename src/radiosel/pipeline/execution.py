"""Carries out one step, and leaves the trace of what its files were made from."""

import shutil
import sys
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import Any

from radiosel.io.results import replacing
from radiosel.io.sources import files_of
from radiosel.io.text import checksum
from radiosel.messages import InputError, note
from radiosel.pipeline.locks import hold_as_job
from radiosel.pipeline.records.steps import Files, Schedule, digest_of, listed
from radiosel.pipeline.records.traces import UNFINISHED, Trace, lineage_of, spare_folder


def _placed(schedule: Schedule, files: Files) -> dict[str, Any]:
    def place(each: Any) -> Any:
        if isinstance(each, dict):
            return {key: place(path) for key, path in each.items()}
        return schedule.place(each) if isinstance(each, str) else list(map(place, each))

    return place(dict(files))


def _checksums(path: str) -> list[str]:
    try:
        return [checksum(Path(part)) for part in files_of(path)]
    except OSError:
        return [""]  # the job says what is wrong with it


def _opening_trace(schedule: Schedule, name: str) -> Trace:
    """Taken before the job reads anything, so that a file which changes meanwhile is noticed by the next run."""
    step, lineages = schedule.steps[name], {}
    for earlier in schedule.ancestors(name):
        if not (trace := Trace.load(schedule, earlier)) or trace.settings != schedule.steps[earlier].settings:
            raise InputError(
                f"{earlier} has not run with the present config, which has changed during the run, or whose steps "
                "were skipped by an option. Run again."
            )
        lineages[earlier] = trace.lineage
    software = schedule.software[step.job]
    versions = software.versions
    if sys.prefix != schedule.environment:
        from radiosel.pipeline.planning.code import version_of

        versions = {package: version_of(package) for package in versions}
    sources = {role: _checksums(path) for role, path in step.sources.items()}
    return Trace(
        lineage=lineage_of(step.settings, sources, (lineages[earlier] for earlier in schedule.upstream(name))),
        software=digest_of(vars(software)),
        versions=versions,
        settings=step.settings,
        sources=sources,
        reads={path: checksum(Path(schedule.place(path))) for path in listed(step.reads)},
        writes=dict.fromkeys(listed(step.writes), UNFINISHED),
    )


def _restore(schedule: Schedule, before: Trace, trace: Trace) -> bool:
    """Puts the spares back if all that the step reads has turned out the same."""
    spares = {path: spare_folder(schedule) / digest for path, digest in before.writes.items()}
    if replace(before, lineage=trace.lineage, writes=dict.fromkeys(before.writes, UNFINISHED)) != trace:
        return False
    if not all(spare.is_file() and checksum(spare) == spare.name for spare in spares.values()):
        return False
    for path, spare in spares.items():
        with replacing(schedule.place(path)) as partial:
            shutil.copyfile(spare, partial)
    note("What this step reads has not changed, so its earlier files were put back.")
    return True


def execute(schedule_file: str, name: str, threads: int) -> None:
    hold_as_job()
    schedule = Schedule.load(schedule_file)
    step = schedule.steps[name]

    def run() -> None:
        function = import_module(f"radiosel.pipeline.jobs.{step.job}").run
        wanted = function.__code__.co_varnames[: function.__code__.co_argcount]
        extras = {key: value for key, value in (("schedule", schedule), ("threads", threads)) if key in wanted}
        files = _placed(schedule, step.reads) | _placed(schedule, step.writes)
        function(**step.settings, **step.context, **extras, **files)

    if not step.traced:
        return run()
    before, trace = Trace.load(schedule, name), _opening_trace(schedule, name)
    trace.save(schedule, name)
    if not (before and _restore(schedule, before, trace)):
        run()
    replace(trace, writes={path: checksum(Path(schedule.place(path))) for path in trace.writes}).save(schedule, name)
    for digest in filter(str.isalnum, before.writes.values()) if before else ():
        (spare_folder(schedule) / digest).unlink(missing_ok=True)
    return None
