"""Compares a results folder with the study as it is now, by content alone, not by dates or Snakemake's records."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from radiosel.messages import InputError, examples
from radiosel.pipeline.checksums import Checksums
from radiosel.pipeline.record import RESULTS, WORK, ResultsFolder, is_result
from radiosel.pipeline.software import Code, installed_versions


@dataclass
class Step:
    """One job of a rule, as the rule declares it."""

    settings: dict[str, Any]
    sources: list[str]  # the user's files
    early: bool  # it runs before the results folder is tidied, and writes no result
    reads: list[str] = field(default_factory=list)
    writes: list[str] = field(default_factory=list)


class Freshness:
    def __init__(self, results: ResultsFolder, steps: Mapping[str, Step]) -> None:
        self.results, self.steps, self.records = results, steps, results.records()
        self.checksums, self.code, self.versions = Checksums(), Code(), installed_versions()
        self._makers = {path: name for name in steps if name in self.records for path in self.records[name].writes}
        self._matches = cache(self._compare)

    def _compare(self, name: str, software: bool) -> bool:
        step, record = self.steps.get(name), self.records.get(name)
        if not step or not record or not record.code or record.settings != step.settings:
            return False
        if record.sources != self.checksums.of_sources(step.sources):
            return False
        if software:
            generated = [path for path in step.writes if not path.startswith(RESULTS)]  # making one again makes all
            same_rule = record.writes.keys() == set(step.writes) and record.reads.keys() >= set(step.reads)
            if not (
                same_rule and record.has_software(self.code, self.versions) and all(map(os.path.exists, generated))
            ):
                return False
        for path, digest in record.reads.items():
            if path not in self._makers or self.records[self._makers[path]].writes[path] != digest:
                return False
        earlier = {self._makers[path] for path in (*record.reads, *record.sources) if path in self._makers}
        return all(self._matches(each, software) for each in earlier)

    def is_current(self, name: str) -> bool:
        """Whether the step, and all before it, last ran with the present settings, inputs and software."""
        return self._matches(name, True)

    def is_of_this_study(self, name: str) -> bool:
        """The same, whatever the software."""
        return self._matches(name, False)

    def is_edited(self, path: str, digest: str | None) -> bool:
        return self.checksums.of(self.results.located(path)) not in (None, digest)

    def must_run(self, name: str) -> bool:
        """A work file may be deleted: Snakemake makes it again if it is needed. A generated input may be edited."""
        return not self.is_current(name) or any(
            self.checksums.of(self.results.located(path)) != digest
            if is_result(path)
            else path.startswith(WORK) and self.is_edited(path, digest)
            for path, digest in self.records[name].writes.items()
        )

    def require_no_edits_lost(self, name: str) -> None:
        """Of a step that must run, and that generates inputs."""
        written = self.records[name].writes if name in self.records else {}
        if edited := [p for p, own in written.items() if not p.startswith(RESULTS) and own and self.is_edited(p, own)]:
            raise InputError(
                f"{examples(edited)}: was edited after radiosel made it, and this run would make it again. Move it "
                "and name the new place in the config, or delete it."
            )
