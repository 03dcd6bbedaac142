"""Once the inputs have passed their check, clears the results folder of what belongs to another config."""

import os
import re
import shutil
from contextlib import suppress
from dataclasses import replace
from itertools import count
from pathlib import Path

from radiosel import __version__
from radiosel.io.results import partial_name, write_text
from radiosel.messages import counted, examples, note, warn
from radiosel.pipeline.planning import leftovers
from radiosel.pipeline.planning.survey import Survey
from radiosel.pipeline.records.steps import RESULTS, Schedule, listed
from radiosel.pipeline.records.traces import UNFINISHED, Trace, spare_folder, traces_folder

_RESULT = re.compile(
    r"provenance\.json|report\.html|cohort/subjects\.tsv|imaging/(normalization|phenotypes)\.tsv"
    r"|genomics/(pathway_scores|gene_sets|dropped_genes)\.tsv|selection/(pathways|candidates|screening)\.tsv"
    r"|inference/(intervals\.tsv|posterior\.nc)|simulation/(summary|replicates)\.tsv"
    r"|paper/(comparison|direct_intervals)\.tsv"
    r"|figures/(intervals|selection|slice|densities|modes|variance|simulation_(coverage|tradeoff|scenarios))\.(png|pdf)"
)


def _inherit(survey: Survey) -> None:
    """Another release's results stay while the study is the same. They are made again when a run asks for them."""
    schedule, versions = survey.schedule, leftovers.stored_provenance(survey.schedule)["versions"]
    for name, step in schedule.steps.items():
        if trace := survey.traces.get(name):
            if trace.versions["radiosel"] == __version__ or not survey.foreign(name):
                continue
            trace = replace(trace, lineage=survey.lineage(name))
        else:
            public = (p for p in listed(step.writes) if p.startswith(RESULTS) and not p.startswith(f"{RESULTS}work/"))
            if not (
                found := {path: digest for path in public if (digest := survey.checksums.of(schedule.place(path)))}
            ):
                continue
            trace = Trace(survey.lineage(name), "", versions, step.settings, {}, {}, found)
        trace.save(schedule, name)
        survey.traces[name] = trace


def _untraced_results(survey: Survey) -> list[str]:
    schedule = survey.schedule
    traced = {path for trace in survey.traces.values() for path in trace.writes}
    paths = (f"{RESULTS}{path.relative_to(schedule.results)}" for path in sorted(Path(schedule.results).rglob("*")))
    ours = (path for path in paths if path in schedule.producers or _RESULT.fullmatch(path.removeprefix(RESULTS)))
    return [schedule.place(path) for path in ours if path not in traced]


def _set_aside(paths: list[str], results: str) -> None:
    """For files that may hold the user's work, or cannot be shown to be made by this config or another."""
    stem = Path(f"{os.path.normpath(results)}_superseded")
    folder = next(folder for number in count(1) if not (folder := stem / str(number)).exists())
    for path in paths:
        (target := folder / os.path.relpath(path, results)).parent.mkdir(parents=True, exist_ok=True)
        shutil.move(path, target)
    warn(f"Moved {counted(len(paths), 'earlier file')} that this config may not give to {folder}: {examples(paths)}.")


def _remove_foreign(survey: Survey, inputs: set[str]) -> list[str]:
    """Returns those that were edited since, which are not radiosel's to delete."""
    schedule, removed, edited = survey.schedule, [], []
    for name, trace in list(survey.traces.items()):
        step = schedule.steps.get(name)
        for path, digest in leftovers.foreign_files(survey, name).items():
            if os.path.realpath(path) in inputs:
                continue
            if digest not in (UNFINISHED, survey.checksums.of(path)):
                edited.append(path)
                continue
            if step and step.reusable and digest:
                spare_folder(schedule).mkdir(parents=True, exist_ok=True)
                shutil.move(path, spare_folder(schedule) / digest)
            else:
                os.remove(path)
            removed.append(path)
        if not step:
            for path in trace.writes:
                partial_name(Path(schedule.place(path))).unlink(missing_ok=True)
            (traces_folder(schedule) / f"{name}.json").unlink()
            del survey.traces[name]
    if removed:
        note(f"Removed {counted(len(removed), 'file')} of an earlier config or earlier inputs: {', '.join(removed)}.")
    return edited


def run(schedule: Schedule, *, done: str) -> None:
    survey = Survey(schedule)
    inputs = {os.path.realpath(path) for step in schedule.steps.values() for path in step.sources.values()}
    untraced = leftovers.is_untraced(survey)
    other_release = any(trace.versions["radiosel"] != __version__ for trace in survey.traces.values())
    if (untraced or other_release) and leftovers.describes_this_study(survey):
        _inherit(survey)
    strays = leftovers.stray_work(survey)
    unknown = [path for path in _untraced_results(survey) if Path(path) not in strays] if untraced else []
    folders = {Path(schedule.place(path)).parent for trace in survey.traces.values() for path in trace.writes}
    doubtful = [path for path in unknown if os.path.realpath(path) not in inputs] + _remove_foreign(survey, inputs)
    if doubtful:
        _set_aside(doubtful, schedule.results)
    wanted = {digest for trace in survey.traces.values() for digest in trace.writes.values()}
    for path in (*strays, *(spare for spare in spare_folder(schedule).glob("*") if spare.name not in wanted)):
        path.unlink()
    for folder in sorted(folders, reverse=True):
        if folder.is_relative_to(schedule.results) and folder != Path(schedule.results):
            with suppress(OSError):
                folder.rmdir()  # only if it is empty
    write_text(done, "The results folder holds nothing of another config.\n")
