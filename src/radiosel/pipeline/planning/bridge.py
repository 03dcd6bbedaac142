"""Makes Snakemake run exactly the steps that the survey finds out of date, whatever its own triggers say.

A current step's inputs are all ``ancient``, so dates cannot rerun it. Any other is forced. Snakemake overlooks even a
forced job behind a running one, unless an ordinary input leads to it: that is the tidying step, which precedes all.
"""

import os
import re
import shlex
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from snakemake.io import ancient

from radiosel.bundle import PACKAGE, ROOT
from radiosel.messages import InputError, collect
from radiosel.pipeline import locks
from radiosel.pipeline.planning import leftovers
from radiosel.pipeline.planning.plan import Plan
from radiosel.pipeline.planning.steps import CHECKED, TIDIED
from radiosel.pipeline.planning.survey import Survey
from radiosel.pipeline.records.steps import RESULTS, TIDY, listed
from radiosel.study.config import read_config
from snakemake_logger_plugin_radiosel import RESULTS_VARIABLE


@contextmanager
def _stopping() -> Iterator[None]:
    """Leaves at once: Snakemake would bury an exception's message under a traceback."""
    try:
        yield
    except (InputError, OSError) as error:
        print(f"Error: {error}", file=sys.stderr, flush=True)
        os._exit(1)


def _layers(workflow: Any) -> list[Mapping[str, Any]]:
    """The config files in the order of merging, then what --config gave."""
    named, layers = list(workflow.overwrite_configfiles or ()), list[Mapping[str, Any]]()
    for path in [*(path for path in workflow.configfiles if path not in named), *named]:
        with suppress(InputError), collect():
            layers.append(read_config(Path(path)))
    return [*layers, workflow.config_settings.config or {}]


class Bridge:
    def __init__(self, workflow: Any, config: Mapping[str, Any]) -> None:
        self._workflow = workflow
        results = str(workflow.modifier.modify_path(workflow.pathvars.apply("<results>"), property="output"))
        with _stopping():
            self.plan = Plan(config, workflow.overwrite_configfiles or (), _layers(workflow), results)
            self.plan.require_inputs_safe()
        os.environ[RESULTS_VARIABLE] = results
        os.environ["RADIOSEL_PACKAGE"] = str(PACKAGE)  # for envs/radiosel.post-deploy.sh
        if not ROOT.is_relative_to(PACKAGE):  # a checkout's jobs use its own library
            os.environ["PYTHONPATH"] = os.pathsep.join(
                filter(None, [str(PACKAGE.parent), os.environ.get("PYTHONPATH")])
            )

    @cached_property
    def _survey(self) -> Survey:
        survey = Survey(self.plan.schedule)
        stored = leftovers.stored_provenance(survey.schedule)
        other_study = "demo" not in stored["config"] if stored else survey.traces and "make_demo" not in survey.traces
        if self.plan.unconfigured and other_study:
            raise InputError(
                f"No config was given, so the demo would run and replace the study in {self.plan.results}. Give that "
                "study's config with --configfile, or run the demo in another folder."
            )
        self._untidy = leftovers.is_untidy(survey)
        self._stale = set(filter(survey.must_run, self.plan.steps))
        survey.checksums.remember()
        return survey

    @cached_property
    def _follows_snakemake(self) -> bool:
        """What the user forces, or an outer workflow's rule makes, must rerun all that follows it."""
        outer = (path for path in self.plan.tables if path not in self.plan.generated)
        return bool(self._workflow.dag_settings.forcerun) or any(
            rule.is_producer(path) for path in outer for rule in self._workflow.rules
        )

    def _files(self, name: str) -> list[str]:
        step, plan = self.plan.steps[name], self.plan
        if name == TIDY:
            made = (
                [path for path in self._files("check_inputs") if path.startswith("resources/")] if plan.tables else []
            )
            return [CHECKED, *made] if plan.tables else []
        if name.startswith("subjects/"):
            return [TIDIED]  # not the images, which keeps a large cohort's DAG small
        # Snakemake would read <x> and {x} in a user's path as placeholders.
        sources = [path for path in step.sources.values() if path in plan.generated or path not in self._images]
        files = [*listed(step.reads), *(path for path in sources if not re.search(r"[<{}]", path))]
        before_tidying = name == "check_inputs" or not listed(step.writes)[0].startswith(RESULTS)
        return files if before_tidying else [*files, TIDIED]

    @cached_property
    def _images(self) -> set[str]:
        return set(self.plan.images)

    def _force(self, name: str) -> None:
        self._workflow.dag.forcefiles.update(map(self.plan.schedule.place, listed(self.plan.steps[name].writes)))

    def inputs(self, step: str) -> Callable[[Any], list[Any]]:
        """``step`` may hold the rule's wildcards, in braces."""

        def files(wildcards: Any) -> list[Any]:
            name = step.format(**wildcards)
            with _stopping():
                if name not in self.plan.steps:
                    raise InputError(f"This config has no step {name}. Ask for a target such as all.")
                if not self._workflow.is_main_process:
                    return self._files(name)
                survey = self._survey
                if stale := name in self._stale:
                    survey.require_no_edits_lost(name)
                    self._force(name)
                if stale or self._untidy:
                    self._force(TIDY)
            if stale or name == TIDY or (self._follows_snakemake and not name.startswith("subjects/")):
                return self._files(name)
            return [ancient(path) for path in self._files(name)]

        return files

    @cached_property
    def _command(self) -> list[str]:
        in_conda = any(method.name == "CONDA" for method in self._workflow.deployment_settings.deployment_method)
        script = ROOT / "workflow" / "scripts" / "run_step.py"
        with _stopping():
            return ["python" if in_conda else sys.executable, "-P", str(script), str(self.plan.schedule.save())]

    def command(self, step: str) -> Callable[..., str]:
        def line(wildcards: Any, output: Any) -> str:  # Snakemake does not watch a parameter that depends on output
            return shlex.join([*self._command, step.format(**wildcards)])

        return line

    def target(self, name: str, sections: list[str], *steps: str) -> Callable[[Any], list[str]]:
        """The public files of those steps that the config has. It asks for its sections only when it is wanted."""

        def files(wildcards: Any) -> list[str]:
            with _stopping():
                self.plan.require(name, *sections)
            paths = (path for step in steps if step in self.plan.steps for path in listed(self.plan.steps[step].writes))
            return [path for path in paths if not path.startswith(f"{RESULTS}work/")]

        return files

    def started(self) -> None:
        if self._workflow.local_exec:
            locks.claim()
