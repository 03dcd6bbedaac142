"""What a job's files were made from. Records lie in the results folder, under made_from, and travel with it."""

import os
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from radiosel.io.results import read_json, write_json
from radiosel.messages import Message
from radiosel.pipeline.software import Code, Versions

RESULTS = "<results>/"  # recorded paths start with this, so that a results folder can move
WORK = f"{RESULTS}work/"


def is_result(path: str) -> bool:
    """Whether a recorded path is for the user to read, unlike a work file or a generated input."""
    return path.startswith(RESULTS) and not path.startswith(WORK)


@dataclass(frozen=True)
class Record:
    """Files are given with their SHA-256."""

    writes: dict[str, str | None]
    settings: dict[str, Any] = field(default_factory=dict)
    sources: dict[str, str | None] = field(default_factory=dict)  # the user's files
    reads: dict[str, str | None] = field(default_factory=dict)  # what other jobs wrote
    code: dict[str, str | None] = field(default_factory=dict)
    versions: Versions = field(default_factory=dict)
    expected_versions: Versions = field(default_factory=dict)  # Snakemake's own, where the job had others
    messages: list[Message] = field(default_factory=list)

    def has_software(self, code: Code, versions: Versions) -> bool:
        # A package that only the job's own environment has is None on both sides.
        expected = self.expected_versions or self.versions
        same_versions = all(versions.get(package) == own for package, own in expected.items())
        return bool(self.code) and same_versions and all(code.of(name) == own for name, own in self.code.items())

    def save(self, path: Path) -> None:
        write_json(path, vars(self))

    @classmethod
    def load(cls, path: Path) -> "Record | None":
        """None if it is missing or damaged. Of release 0.2's records, only the list of files is of use."""
        with suppress(OSError, ValueError, TypeError, KeyError):
            content = read_json(path)
            return cls(dict(content["writes"])) if "lineage" in content else cls(**content)
        return None


@dataclass(frozen=True)
class ResultsFolder:
    path: str

    def located(self, recorded: str) -> str:
        return os.path.join(self.path, recorded.removeprefix(RESULTS)) if recorded.startswith(RESULTS) else recorded

    def recorded(self, path: str) -> str:
        inside = os.path.relpath(path, self.path)
        return path if inside.startswith("../") or path.startswith("resources/") else RESULTS + inside

    def record_of(self, step: str) -> Path:
        return Path(self.path, "made_from", f"{step}.json")

    def records(self) -> dict[str, Record]:
        """By step: a rule's name, and after a slash its wildcard."""
        folder = Path(self.path, "made_from")
        found = {str(path.relative_to(folder))[:-5]: Record.load(path) for path in sorted(folder.rglob("[!.]*.json"))}
        return {step: record for step, record in found.items() if record}
