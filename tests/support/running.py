"""Runs the workflow as a user would."""

import multiprocessing
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import yaml

from radiosel.bundle import ROOT

ENVIRONMENT = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
_SERVER = multiprocessing.get_context("forkserver")
_SERVER.set_forkserver_preload(["snakemake.cli", "snakemake.api", "jsonschema", "pytest", __name__])
_HANG_SECONDS = 1200  # no limit on speed: a run on Slurm takes a third of it on a busy machine


def command(folder, config, *options, cores=2):
    """Without a config, the demo."""
    words = [sys.executable, "-m", "snakemake", *map(str, options), "--cores", str(cores), "-d", str(folder)]
    if config is not None:
        (folder / "config.yaml").write_text(yaml.dump(config))
        words += ["--configfile", str(folder / "config.yaml")]
    return words


def finish(words, cwd, fails=False, **environment):
    """Returns what the command printed."""
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True, "timeout": _HANG_SECONDS}
    finished = subprocess.run(list(map(str, words)), cwd=cwd, env=ENVIRONMENT | environment, **options)
    assert bool(finished.returncode) == fails, finished.stdout[-6000:]
    return finished.stdout


def _forked(words, log):
    from snakemake.cli import main

    os.chdir(ROOT), os.environ.update(ENVIRONMENT)
    os.dup2(file := os.open(log, os.O_WRONLY | os.O_APPEND), 1), os.dup2(file, 2)
    sys.argv = words[2:]
    main(words[3:])


def snakemake(folder, config, *options, cores=2, fails=False, checkout=ROOT, **environment):
    """Importing Snakemake takes longer than most runs here, so a run is forked from a process that has done so."""
    words = command(folder, config, *options, cores=cores)
    if environment or checkout != ROOT:
        return finish(words, checkout, fails, **environment)
    with tempfile.NamedTemporaryFile("r", encoding="utf-8") as log:
        (run := _SERVER.Process(target=_forked, args=(words, log.name))).start()
        run.join(_HANG_SECONDS), run.kill()
        output = log.read()
    assert run.exitcode is not None and bool(run.exitcode) == fails, output[-6000:]
    return output


def jobs(output):
    """How many jobs of each rule a run planned, without its target rule and the tidying."""
    table = output.partition("Job stats:")[2].partition("total")[0]
    return {
        rule: int(count)
        for rule, count in re.findall(r"^(\w+) +(\d+)$", table, re.M)
        if rule not in ("default", "all", "tidy_results")
    }


def tables_in(folder):
    results = folder / "results"
    found = {str(p.relative_to(results)): p.read_text() for p in results.glob("*/*.tsv") if p.parent.name != "work"}
    assert found
    return found
