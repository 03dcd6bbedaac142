"""`radiosel run`: starts Snakemake on a study."""

import os
import re
import sys
from collections.abc import Sequence
from pathlib import Path

from radiosel import WORKFLOW
from radiosel.bundle import ROOT
from radiosel.pipeline.locks import LOCAL_VARIABLE, release_if_dead
from radiosel.pipeline.log import QUIET_VARIABLE
from radiosel.study.config import config_text, nested_overrides, read_config

# Options that ask for Snakemake's own words, or for something other than a run.
_SNAKEMAKES_OWN = re.compile(
    r"-[kFfr]*[npqlSD][npqkFfr]*|--(verbose|dry-?run|quiet|printshellcmds|logger|debug|report|unlock|lint|list|summary"
    r"|detailed-summary|dag|rulegraph|filegraph|d3dag|delete|cleanup|archive|touch|conda-c|containerize|generate).*"
)
_MAY_SUBMIT = re.compile(r"-e.*|--(exec|workflow-profile).*")


def _readable_by_snakemake(path: Path, directory: Path) -> Path:
    """The config itself, or a copy in plain UTF-8 where it needed repairs."""
    read_config(path)
    if (text := config_text(path)).encode() == path.read_bytes().replace(b"\r\n", b"\n"):
        return path
    copy = directory.absolute() / ".snakemake" / "radiosel" / path.name
    copy.parent.mkdir(parents=True, exist_ok=True)
    copy.write_text(text, encoding="utf-8")
    return copy


def _snakemake_command(path: Path | None, directory: Path, profile: str | None, rest: Sequence[str]) -> list[str]:
    command = [sys.executable, "-m", "snakemake"]
    if path:
        command += ["--configfile", str(_readable_by_snakemake(path, directory))]
    elif "--config" not in rest:
        print("There is no config.yaml here, so this runs the SYNTHETIC demo.", file=sys.stderr, flush=True)
    if profile:
        bundled = ROOT / "profiles" / profile.removeprefix("profiles/")
        command += ["--profile", str(bundled) if bundled.is_dir() and not os.path.isdir(profile) else profile]
    elif not any(word.startswith(("--cores", "--jobs", "-c", "-j")) for word in rest):
        command += ["--cores", "all"]
    if not any(word.startswith("--workflow-profile") for word in rest):
        command += ["--workflow-profile", str(ROOT / "profiles" / "default")]
    return [*command, "--directory", str(directory), "--snakefile", WORKFLOW, *rest]


def launch(config: Path | None, directory: Path, profile: str | None, rest: Sequence[str]) -> None:
    rest = nested_overrides(rest)
    plain = any(map(_SNAKEMAKES_OWN.fullmatch, rest))
    command = _snakemake_command(config, directory, profile, [word for word in rest if word != "--verbose"])
    if not plain:
        command[3:3] = ["--logger", "radiosel"]
        os.environ[QUIET_VARIABLE] = "1"
    if not (profile or "SNAKEMAKE_PROFILE" in os.environ or any(map(_MAY_SUBMIT.fullmatch, rest))):
        os.environ[LOCAL_VARIABLE] = "1"
    release_if_dead(directory)
    os.execv(sys.executable, command)
