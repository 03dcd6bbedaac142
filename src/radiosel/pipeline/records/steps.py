"""A study's steps, as the planner hands them to the jobs."""

import hashlib
import json
import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from radiosel.io.results import write_text

RESULTS = "<results>/"  # paths start with this, so that a results folder can move
SCRATCH = Path(".snakemake", "radiosel")  # nothing that is kept here is needed again
TIDY = "tidy_results"
Files = Mapping[str, str | list[str] | dict[str, str]]


def digest_of(content: object) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


def listed(files: Files) -> list[str]:
    groups = (
        [each] if isinstance(each, str) else each.values() if isinstance(each, dict) else each
        for each in files.values()
    )
    return [path for group in groups for path in group]


@dataclass(frozen=True)
class Step:
    """One call of a job's ``run``. It gets the settings, the context and the files as keywords, and nothing else."""

    job: str  # a module of pipeline.jobs
    settings: Mapping[str, Any] = field(default_factory=dict)
    reads: Files = field(default_factory=dict)  # what other steps wrote
    writes: Files = field(default_factory=dict)
    sources: Mapping[str, str] = field(default_factory=dict)  # the user's files, by role
    context: Mapping[str, Any] = field(default_factory=dict)  # bears on errors, but never on what is written
    reusable: bool = False  # costly enough to keep a spare of what it wrote
    traced: bool = True


@dataclass(frozen=True)
class Software:
    code: str
    versions: dict[str, str | None]


class _Lines(Mapping[str, Step]):
    """Parses a step only when it is asked for: each of thousands of subjects needs just its own."""

    def __init__(self, lines: list[str]) -> None:
        self._texts = dict(line.split("\t") for line in lines)
        self._steps: dict[str, Step] = {}

    def __getitem__(self, name: str) -> Step:
        if name not in self._steps:
            self._steps[name] = Step(**json.loads(self._texts[name]))
        return self._steps[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._texts)

    def __len__(self) -> int:
        return len(self._texts)


@dataclass(frozen=True)
class Schedule:
    results: str
    config: dict[str, Any]
    environment: str  # the planner's
    software: dict[str, Software]  # by job
    steps: Mapping[str, Step]

    def place(self, path: str) -> str:
        return os.path.join(self.results, path.removeprefix(RESULTS)) if path.startswith(RESULTS) else path

    @cached_property
    def producers(self) -> dict[str, str]:
        return {path: name for name, step in self.steps.items() if step.traced for path in listed(step.writes)}

    def upstream(self, name: str) -> list[str]:
        step = self.steps[name]
        made = [path for path in step.sources.values() if path.startswith("resources/")]
        return sorted({self.producers[path] for path in (*listed(step.reads), *made) if path in self.producers})

    def ancestors(self, name: str) -> list[str]:
        found, pending = set[str](), {name}
        while pending:
            pending = {parent for each in pending for parent in self.upstream(each)} - found
            found |= pending
        return sorted(found)

    def save(self) -> Path:
        """Under a name that follows from its content, since every cluster job plans again."""
        head = [self.results, self.config, self.environment, {job: vars(each) for job, each in self.software.items()}]
        text = "\n".join(
            [json.dumps(head), *(f"{name}\t{json.dumps(vars(step))}" for name, step in self.steps.items())]
        )
        if not (path := SCRATCH / f"steps-{hashlib.sha256(text.encode()).hexdigest()[:12]}").exists():
            write_text(path, text)
        return path

    @classmethod
    def load(cls, path: str) -> "Schedule":
        head, *lines = Path(path).read_text(encoding="utf-8").split("\n")
        results, config, environment, software = json.loads(head)
        return cls(
            results, config, environment, {job: Software(**each) for job, each in software.items()}, _Lines(lines)
        )
