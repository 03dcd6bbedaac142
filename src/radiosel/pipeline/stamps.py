"""Stamps: the ordinary input files through which Snakemake learns that a job is out of date.

A current job's stamp is dated long ago. An outdated job's stamp is an output of the rule tidy_results, so that job
runs, and only after its old files have been moved aside. An early job, which precedes tidying, gets a fresh stamp.
"""

import json
import os
import re
import sys
import time
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from radiosel.bundle import ROOT
from radiosel.io.results import write_text
from radiosel.pipeline.checksums import SCRATCH, digest_of
from radiosel.pipeline.freshness import Freshness, Step
from radiosel.pipeline.record import RESULTS, Record, ResultsFolder

_LONG_AGO = 10**8  # seconds since 1970


def _write(path: Path, text: str, date: float | None = None) -> None:
    if not path.exists() or path.read_text(encoding="utf-8") != text:
        write_text(path, text)
    if date and path.stat().st_mtime != date:
        os.utime(path, (date, date))


def _spare_generated(step: Step, record: Record) -> None:
    """Snakemake reruns a script that is newer than its outputs, which would overwrite a generated input's edits."""
    if generated := [path for path in step.writes if not path.startswith(RESULTS)]:
        script = max(os.path.getmtime(ROOT / name) for name in record.code if name.startswith("workflow/"))
        for path in generated:
            if os.path.getmtime(path) <= script:
                os.utime(path, (script + 1, script + 1))


class Stamps:
    """``prefix`` is what an outer workflow puts before a module's relative paths."""

    def __init__(self, results: str, prefix: str = "") -> None:
        self.results, self.steps = ResultsFolder(results), dict[str, Step]()
        self._prefix, self._folder = prefix, SCRATCH / "stamps" / digest_of(results)
        self.request, self.done = str(self._folder / "request"), str(self._folder / "tidied")

    def path_of(self, name: str) -> str:
        """A cluster job reads the config again. If that has changed meanwhile, it finds no stamp, and fails."""
        settings = self.steps[name].settings if name in self.steps else None
        return str(self._folder / f"{name.replace('/', '.')}.{digest_of(settings)}.json")

    def stamp(self, rule: str, settings: Mapping[str, Any], files: Iterable[str] = (), early: bool = False) -> str:
        """The stamp of a rule without wildcards. ``files`` are the user's own, which it reads."""
        self.steps[rule] = Step(json.loads(json.dumps(settings)), list(dict.fromkeys(files)), early)
        return self.path_of(rule)

    def stamp_each(
        self,
        rule: str,
        settings: Mapping[str, Mapping[str, Any]],
        files: Mapping[str, Iterable[str]] | None = None,
        early: bool = False,
    ) -> Callable[[Any], str]:
        """The stamps of a rule with one wildcard. ``settings`` and ``files`` are given for each of its values."""
        for value, own in settings.items():
            self.stamp(f"{rule}/{value}", own, files[value] if files else (), early)
        return lambda wildcards: self.path_of(f"{rule}/{wildcards[0]}")

    def learn_files(self, rules: Any) -> None:
        """Takes each step's inputs and outputs from its rule."""
        for name, step in self.steps.items():
            rule, _, value = name.partition("/")
            declared = getattr(rules, rule)
            reads, step.writes = (
                [self.results.recorded(re.sub(r"\{\w+\}", value, str(path))) for path in paths]
                for paths in ([path for path in declared.input if not callable(path)], declared.output)
            )
            sources = set(map(self.results.recorded, step.sources))
            step.reads = [p for p in reads if p.startswith(RESULTS) and p not in sources and str(SCRATCH) not in p]

    def write(self, freshness: Freshness, forced: bool) -> dict[str, str]:
        """Writes the stamps that tidy_results does not, and returns the text of those that it does, by their paths."""
        shared = {"results": self.results.path, "environment": sys.prefix, "versions": freshness.versions}
        pending = {}
        for name, step in self.steps.items():
            content = {"step": name, "settings": step.settings, "sources": step.sources, "forced": forced, **shared}
            path = Path(self._prefix, self.path_of(name))
            if not freshness.must_run(name):
                _write(path, json.dumps(content), _LONG_AGO)
                _spare_generated(step, freshness.records[name])
            elif step.early:
                freshness.require_no_edits_lost(name)
                self._renew(path, content, map(self.results.located, step.writes))
            else:
                pending[self.path_of(name)] = json.dumps(content)
        _write(Path(self._prefix, self.done), "", _LONG_AGO)
        self._renew(Path(self._prefix, self.request), {}, ())
        return pending

    @staticmethod
    def _renew(path: Path, content: Mapping[str, Any], outputs: Iterable[str]) -> None:
        """Snakemake overlooks an input whose text is unchanged, and one that is older than outputs from the future."""
        _write(path, json.dumps({**content, "requested": time.time_ns()}))
        before = path.stat().st_mtime - 1
        for output in outputs:
            with suppress(OSError):
                if os.path.getmtime(output) > before:
                    os.utime(output, (before, before))
