"""What the Snakefile must know before any job runs. Every cluster job repeats this, so it opens no image."""

import hashlib
import json
import os
import re
import sys
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NoReturn

from radiosel.bundle import PACKAGE, ROOT
from radiosel.messages import InputError, Problems, collect
from radiosel.pipeline.planning.code import code_of
from radiosel.study.config import INPUT_SECTIONS, Config, read_config, resolve, sound_inputs
from radiosel.study.sample_sheet import MASK, Scans, read_sample_sheet
from radiosel.study.scan_folder import SEQUENCES, scan_folder

DEMO_FOLDER, PAPER_FOLDER = "resources/demo", "resources/paper"
_PER_SUBJECT = ("sequences", "regions", "ignore_labels", "normalization", "resample_mask", "tolerance_mm")


def demo_scans(subjects: int) -> list[Scans]:
    names = [f"synthetic-{number:03d}" for number in range(1, subjects + 1)]
    roles = [*SEQUENCES, MASK]
    return [Scans(name, {role: f"{DEMO_FOLDER}/scans/{name}_{role}.nii.gz" for role in roles}) for name in names]


def paper_scans(folder: str) -> list[Scans]:
    return scan_folder(Path(folder), mask="GlistrBoost").scans


def sheet_of(config: Config) -> list[Scans]:
    """A sheet that a rule will write is known in advance, which spares the workflow a checkpoint."""
    imaging = config.get("imaging", {})
    if "samples" not in imaging:
        return []
    sequences = [sequence["name"] for sequence in imaging["sequences"]]
    if "demo" in config and imaging["samples"] == f"{DEMO_FOLDER}/samples.tsv":
        sheet = demo_scans(config["demo"]["subjects"])
    elif "scans" in config.get("paper", {}):
        sheet = paper_scans(config["paper"]["scans"])
    else:
        return read_sample_sheet(Path(imaging["samples"]), sequences)
    roles = [*sequences, MASK]
    return [Scans(s.subject, {role: s.files[role] for role in roles if role in s.files}, "", s.lacking) for s in sheet]


def tables_of(config: Config) -> list[str]:
    imaging, genomics = config.get("imaging", {}), config.get("genomics", {})
    paths = [imaging.get("samples"), imaging.get("phenotypes"), genomics.get("expression"), genomics.get("scores")]
    return [path for path in (*paths, *genomics.get("gene_sets", []), config.get("clinical", {}).get("table")) if path]


def file_key(subject: str, made_from: object) -> str:
    """A name that is safe in paths and shell lines, and differs even where a file system ignores case."""
    digest = hashlib.sha256(repr((subject, made_from)).encode()).hexdigest()[:16]
    return f"{re.sub(r'[^A-Za-z0-9]+', '-', subject).strip('-')[:40]}_{digest}"


def checked_config(given: Mapping[str, Any], source: object) -> Config:
    """If the config has problems, those of the files that it still names are reported with them."""
    problems = Problems()
    with problems.catch():
        return resolve(given, source)
    if not given.keys() & {"demo", "paper"} and tables_of(sound := sound_inputs(given)):
        from radiosel.study.inspection import inspect

        with problems.catch():
            inspect(sound)
    raise InputError(*problems.found)


def _merged(base: Mapping[str, Any], changes: Mapping[str, Any]) -> Config:
    nested = {k: {**base[k], **v} for k, v in changes.items() if isinstance(base.get(k), dict) and isinstance(v, dict)}
    return {**base, **changes, **nested}


class Plan:
    """The resolved config and the files that it leads to. The demo is used only if no input is configured at all."""

    def __init__(self, given: Mapping[str, Any], config_files: Sequence[object] = ()) -> None:
        with collect():  # the check job reports the notes
            for path in config_files:
                read_config(Path(str(path)))  # Snakemake would silently keep the last of a repeated key
            if not config_files and not given.keys() & INPUT_SECTIONS:
                given = _merged(read_config(ROOT / "config" / "config.yaml"), given)
            self.config = config = checked_config(given, config_files[-1] if config_files else "The config")
            generated = [f"{DEMO_FOLDER}/"] * ("demo" in config) + [f"{PAPER_FOLDER}/"] * ("paper" in config)
            self._generated, self.tables = tuple(generated), tables_of(config)
            try:
                self.scans = self._by_key(scans for scans in sheet_of(config) if not scans.lacking)
                self.images = [path for scans in self.scans.values() for path in scans.files.values()]
                self.inputs_stamp = self.stamp(self.tables), hashlib.sha256(repr([*self.scans]).encode()).hexdigest()
            except (InputError, OSError) as error:
                # The full check names this problem together with all others.
                from radiosel.study.inspection import inspect

                inspect(config)
                raise InputError(str(error)) from None
            if "design" in config["simulation"] and not os.path.exists(design := config["simulation"]["design"]):
                raise InputError(f"{design}: does not exist. Correct simulation.design.")

    def _by_key(self, sheet: Iterable[Scans]) -> dict[str, Scans]:
        """A subject's file is named after all that it is made from, so a stale one can never be taken for it.

        Snakemake's own triggers would not do: it skips them for jobs downstream of the check whenever that reruns.
        """
        demo = (self.config["seed"], self.config["demo"], code_of("demo")) if "demo" in self.config else None
        common = json.dumps(self.subject_settings, sort_keys=True), code_of("subject"), demo
        return {file_key(s.subject, (s.files, self.stamp(s.files.values()), common)): s for s in sheet}

    @property
    def subject_settings(self) -> Config:
        return {key: self.config.get("imaging", {}).get(key) for key in _PER_SUBJECT}

    @classmethod
    def or_exit(cls, given: Mapping[str, Any], config_files: Sequence[object]) -> "Plan":
        try:
            return cls(given, config_files)
        except InputError as error:
            stop(str(error))

    def stamp(self, paths: Iterable[str]) -> str:
        """Snakemake reruns for a newer input only. As a parameter, this also notices a swap for an older file."""
        digest = hashlib.sha256()
        for path in paths:
            if not path.startswith(self._generated):
                for part in sorted(Path(path).iterdir()) if os.path.isdir(path) else [path]:
                    status = os.stat(part)
                    digest.update(f"{status.st_size} {status.st_mtime_ns} ".encode())
        return digest.hexdigest()[:16]

    def sections(self, *names: str) -> Config:
        return {name: self.config[name] for name in names if name in self.config}

    def has(self, section: str, key: str = "") -> bool:
        return section in self.config and (not key or key in self.config[section])

    def require(self, target: str, *sections: str) -> None:
        if missing := [section for section in sections if section not in self.config]:
            stop(f"The target '{target}' needs the config's {' and '.join(missing)}. Add what is missing.")


def expose_library() -> None:
    """Lets jobs find this Python and this library, even if their environment was never activated."""
    os.environ["RADIOSEL_PACKAGE"] = str(PACKAGE)  # for envs/radiosel.post-deploy.sh
    folders = {"PATH": os.path.dirname(sys.executable)}
    if not ROOT.is_relative_to(PACKAGE):
        folders["PYTHONPATH"] = str(PACKAGE.parent)
    for variable, folder in folders.items():
        os.environ[variable] = os.pathsep.join(filter(None, [folder, os.environ.get(variable)]))


def stop(problem: str) -> NoReturn:
    """Leaves at once: Snakemake would bury an exception's message under a traceback."""
    print(f"Error: {problem}", file=sys.stderr, flush=True)
    os._exit(1)
