"""Compares a results folder with the study as it is now, by content alone, not by dates or Snakemake's records."""

import os
from functools import cache

from radiosel.messages import InputError, examples
from radiosel.pipeline.planning.checksums import Checksums
from radiosel.pipeline.records.steps import RESULTS, Schedule, digest_of, listed
from radiosel.pipeline.records.traces import UNFINISHED, Trace, lineage_of, traces_folder


class Survey:
    def __init__(self, schedule: Schedule) -> None:
        self.schedule, self.checksums = schedule, Checksums()
        folder = traces_folder(schedule)
        names = (str(path.relative_to(folder).with_suffix("")) for path in sorted(folder.rglob("*.json")))
        self.traces = {name: trace for name in names if (trace := Trace.load(schedule, name))}
        self.lineage, self.outdated = cache(self._lineage), cache(self._outdated)

    def _lineage(self, name: str) -> str:
        step = self.schedule.steps[name]
        sources = {role: self.checksums.of_source(path) for role, path in step.sources.items()}
        return lineage_of(step.settings, sources, map(self.lineage, self.schedule.upstream(name)))

    def foreign(self, name: str) -> bool:
        """Whether a traced step's files belong to other settings or inputs."""
        return name not in self.schedule.steps or self.traces[name].lineage != self.lineage(name)

    def _outdated(self, name: str) -> bool:
        """Whether running the step could give other files than its trace lists."""
        step, trace = self.schedule.steps[name], self.traces.get(name)
        if not trace or trace.software != digest_of(vars(self.schedule.software[step.job])):
            return True
        if trace.writes.keys() != set(listed(step.writes)) or UNFINISHED in trace.writes.values():
            return True
        if any(map(self.outdated, self.schedule.upstream(name))) or self.foreign(name):
            return True
        if not all(path.startswith(RESULTS) or os.path.exists(path) for path in trace.writes):
            return True  # making one generated input again makes them all
        return trace.reads != {
            path: self.traces[self.schedule.producers[path]].writes[path] for path in listed(step.reads)
        }

    def _damaged(self, path: str, digest: str) -> bool:
        """A work file may be deleted: Snakemake makes it again if it is needed. A generated input may be edited."""
        found = self.checksums.of(self.schedule.place(path)) if path.startswith(RESULTS) else digest
        return found != digest and not (found is None and path.startswith(f"{RESULTS}work/"))

    def must_run(self, name: str) -> bool:
        if not self.schedule.steps[name].traced:
            return False
        return self.outdated(name) or any(self._damaged(*entry) for entry in self.traces[name].writes.items())

    def require_no_edits_lost(self, name: str) -> None:
        """Of a step that must run, and that generates inputs."""
        written = self.traces[name].writes if name in self.traces else {}
        made = {path: digest for path, digest in written.items() if not path.startswith(RESULTS) and digest}
        if edited := [path for path, digest in made.items() if self.checksums.of(path) not in (None, digest)]:
            raise InputError(
                f"{examples(edited)}: was edited after radiosel made it, and this run would make it again. Move it "
                "and name the new place in the config, or delete it."
            )
