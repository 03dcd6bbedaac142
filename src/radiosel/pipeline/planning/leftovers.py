"""Finds the files in a results folder that do not belong to the study as it is now."""

import os
import re
from pathlib import Path
from typing import Any

from radiosel.io.results import read_json
from radiosel.messages import InputError
from radiosel.pipeline.planning.survey import Survey
from radiosel.pipeline.records.steps import RESULTS, Schedule
from radiosel.study.config import resolve

# The work files that only release 0.1 wrote. It kept no traces.
_OLD_WORK = ("inputs.npz", "inputs.passed", "cohort.json", "genomics.json", "inference.json", "simulation/design.npz")
_UNTRACED_WORK = re.compile(r"subjects/.*_[0-9a-f]{16}\.npz|simulation/\d+-\d+\.tsv|(imaging|selection)\.npz")


def stored_provenance(schedule: Schedule) -> dict[str, Any]:
    try:
        provenance = read_json(Path(schedule.results, "provenance.json"))
        return provenance if "radiosel" in provenance["versions"] and "config" in provenance else {}
    except (OSError, ValueError, TypeError, KeyError):
        return {}


def describes_this_study(survey: Survey) -> bool:
    """Whether the folder's provenance names today's config and inputs."""
    if not (provenance := stored_provenance(survey.schedule)):
        return False
    try:
        same_config = resolve(provenance["config"]) == survey.schedule.config
    except InputError:
        return False
    return same_config and all(
        survey.checksums.of(path) == entry["sha256"] for path, entry in provenance["inputs"].items()
    )


def is_untraced(survey: Survey) -> bool:
    """Whether the folder holds radiosel's results without their traces."""
    if "record_provenance" not in survey.traces and stored_provenance(survey.schedule):
        return True
    return any(Path(survey.schedule.results, "work", name).exists() for name in _OLD_WORK)


def stray_work(survey: Survey) -> list[Path]:
    work = Path(survey.schedule.results, "work")
    traced = {path for trace in survey.traces.values() for path in trace.writes}
    names = (str(path.relative_to(work)) for path in work.rglob("*"))
    ours = (name for name in names if name in _OLD_WORK or _UNTRACED_WORK.fullmatch(name))
    return [work / name for name in ours if f"{RESULTS}work/{name}" not in traced]


def foreign_files(survey: Survey, name: str) -> dict[str, str]:
    """Those of a traced step that are still in place, with the checksums that they were written with."""
    if not survey.foreign(name):
        return {}
    inside = {p: digest for p, digest in survey.traces[name].writes.items() if p.startswith(RESULTS) and ".." not in p}
    return {place: digest for p, digest in inside.items() if os.path.isfile(place := survey.schedule.place(p))}


def is_untidy(survey: Survey) -> bool:
    if any(name not in survey.schedule.steps or foreign_files(survey, name) for name in survey.traces):
        return True
    return is_untraced(survey) or bool(stray_work(survey))
