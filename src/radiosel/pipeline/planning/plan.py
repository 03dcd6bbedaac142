"""What the Snakefile must know before any job runs. Every cluster job repeats this, so it opens no image."""

import os
import sys
from collections.abc import Mapping, Sequence
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from radiosel.messages import InputError, Problems, collect
from radiosel.pipeline.planning.code import software_of
from radiosel.pipeline.planning.steps import steps_of
from radiosel.pipeline.records.steps import RESULTS, Schedule, listed
from radiosel.study import demo
from radiosel.study.check import checked_config
from radiosel.study.config import Config, is_partial, read_config, tables_of
from radiosel.study.sample_sheet import MASK, Scans, read_sample_sheet
from radiosel.study.scan_folder import paper_scans


def _sheet_of(config: Config) -> list[Scans]:
    """A sheet that a rule will write is known in advance, which spares the workflow a checkpoint."""
    imaging = config.get("imaging", {})
    if "samples" not in imaging:
        return []
    sequences = [sequence["name"] for sequence in imaging["sequences"]]
    if "demo" in config and imaging["samples"] == f"{demo.FOLDER}/samples.tsv":
        sheet = demo.demo_scans(config["demo"]["subjects"])
    elif "scans" in config.get("paper", {}):
        sheet = paper_scans(config["paper"]["scans"])
    else:
        return read_sample_sheet(Path(imaging["samples"]), sequences)
    roles = [*sequences, MASK]
    return [Scans(s.subject, {role: s.files[role] for role in roles if role in s.files}, "", s.lacking) for s in sheet]


class Plan:
    """The resolved config and the steps that it leads to. The demo is used only if no input is configured at all.

    ``config_files`` were named on the command line; ``layers`` are all the parts that Snakemake merged into ``given``.
    """

    def __init__(
        self,
        given: Mapping[str, Any],
        config_files: Sequence[object] = (),
        layers: Sequence[Mapping[str, Any]] = (),
        results: str = "results",
    ) -> None:
        with collect():  # the check job reports the notes
            for path in config_files:
                read_config(Path(str(path)))  # Snakemake would silently keep the last of a repeated key
            self.unconfigured = not config_files and demo.is_unconfigured(given)
            given = demo.merged(demo.demo_config(), given) if self.unconfigured else demo.without_demo(given, layers)
            self.config = config = checked_config(given, config_files[-1] if config_files else "The config")
            self.results, self.tables = results, tables_of(config)
            try:
                self.scans = [
                    scans
                    for scans in _sheet_of(config)
                    if (scans.has_imaging if is_partial(config) else not scans.lacking)
                ]
                self.images = [path for scans in self.scans for path in scans.files.values()]
                self.steps = steps_of(config, self.scans, results)
                self.generated = {
                    p for step in self.steps.values() for p in listed(step.writes) if not p.startswith(RESULTS)
                }
                for path in {*self.tables, *self.images} - self.generated:
                    os.stat(path)
            except (InputError, OSError) as error:
                # The full check names this problem together with all others.
                from radiosel.study.inspection import inspect

                inspect(config)
                raise InputError(str(error)) from None
            missing = Problems()
            for name, step in self.steps.items():
                if name == "choose_simulation_design" or name.startswith("validation/"):
                    for path in set(step.sources.values()) - self.generated:
                        if not os.path.exists(path):
                            key = name.replace("/", " ") if "/" in name else "simulation.design"
                            missing.add(f"{path}: does not exist. Correct it in {key}.")
            missing.stop_if_any()

    @cached_property
    def schedule(self) -> Schedule:
        software = {job: software_of(job) for job in sorted({step.job for step in self.steps.values() if step.traced})}
        return Schedule(self.results, self.config, sys.prefix, software, self.steps)

    def require_inputs_safe(self) -> None:
        """Refuses an input that a rule would write to, however its path is spelt."""
        resolved = cache(os.path.realpath)

        def real(path: str) -> str:
            folder, name = os.path.split(path)
            return resolved(path) if os.path.islink(path) else os.path.join(resolved(folder), name)

        outputs = {
            real(self.schedule.place(p))
            for step in self.steps.values()
            for p in listed(step.writes)
            if p.startswith(RESULTS)
        }
        own_folders = tuple(resolved(os.path.join(self.results, name)) + os.sep for name in ("work", "made_from"))
        problems = Problems()
        for path in sorted({path for step in self.steps.values() for path in step.sources.values()}):
            if real(path) in outputs or real(path).startswith(own_folders):
                problems.add(
                    f"{path}: is an input, but a run writes its own results there. Copy it to a place outside "
                    f"{self.results}, and name the copy."
                )
        problems.stop_if_any()

    def has(self, section: str, key: str = "") -> bool:
        return section in self.config and (not key or key in self.config[section])

    def require(self, target: str, *sections: str) -> None:
        if missing := [section for section in sections if section not in self.config]:
            raise InputError(f"The target '{target}' needs the config's {' and '.join(missing)}. Add what is missing.")
