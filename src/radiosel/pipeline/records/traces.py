"""What a step's files were made from. Traces lie in the results folder, and travel with it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from radiosel.io.results import read_json, write_json
from radiosel.pipeline.records.steps import Schedule, digest_of

UNFINISHED = ""  # in place of the checksum of a file that a job is about to write


def traces_folder(schedule: Schedule) -> Path:
    return Path(schedule.results, "made_from")


def spare_folder(schedule: Schedule) -> Path:
    """Tables of an earlier config wait here, under their checksums, in case a change turns out not to affect them."""
    return Path(schedule.results, "work", "spare")


def lineage_of(settings: Mapping[str, Any], sources: Mapping[str, list[str]], upstream: Iterable[str]) -> str:
    """One checksum of all the settings and input files behind a step, those of earlier steps included."""
    return digest_of([settings, sources, sorted(upstream)])


@dataclass(frozen=True)
class Trace:
    lineage: str
    software: str  # a checksum of the code and the versions
    versions: dict[str, str | None]
    settings: Mapping[str, Any]
    sources: dict[str, list[str]]  # by role, the SHA-256 of a file and of those behind its header
    reads: dict[str, str]
    writes: dict[str, str]

    def save(self, schedule: Schedule, name: str) -> None:
        write_json(traces_folder(schedule) / f"{name}.json", vars(self))

    @classmethod
    def load(cls, schedule: Schedule, name: str) -> "Trace | None":
        """None if it is missing or damaged, and then the step runs again."""
        try:
            return cls(**read_json(traces_folder(schedule) / f"{name}.json"))
        except (OSError, ValueError, TypeError):
            return None
