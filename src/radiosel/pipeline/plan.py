"""What the Snakefile must know before any job runs. Every cluster job repeats this, so it opens no image."""

import hashlib
import os
import re
import sys
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from radiosel.bundle import PACKAGE
from radiosel.io.config import Config, read_config, resolve
from radiosel.io.sample_sheet import MASK, Scans, read_sample_sheet
from radiosel.io.scan_folder import SEQUENCES, scan_folder
from radiosel.messages import InputError, collect

DEMO_FOLDER, PAPER_FOLDER = "resources/demo", "resources/paper"
INPUT_SECTIONS = ("imaging", "genomics", "clinical", "outcome")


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


def file_key(subject: str) -> str:
    """A name that is safe in paths and shell lines, and differs even where a file system ignores case."""
    return f"{re.sub(r'[^A-Za-z0-9]+', '-', subject).strip('-')[:40]}_{hashlib.sha256(subject.encode()).hexdigest()[:8]}"


@cache
def _source(module: str) -> tuple[bytes, frozenset[str]]:
    """A library module's text, and the library modules that it imports."""
    path = PACKAGE / f"{module.replace('.', '/')}.py"
    if not path.is_file():
        return b"", frozenset()
    text = path.read_bytes()
    imports = set()
    for origin, names in re.findall(r"from radiosel\.?([\w.]*) import ([\w, ]*)", text.decode()):
        imports |= {origin, *(f"{origin}.{name.strip()}".lstrip(".") for name in names.split(","))}
    return text, frozenset(imports)


def code_of(step: str) -> str:
    """A checksum of a step's module and all it imports. As a rule's parameter, it makes an edit rerun the rule."""
    modules, pending = set(), {f"pipeline.{step}"}
    while pending:
        modules |= pending
        pending = {name for module in pending for name in _source(module)[1]} - modules
    return hashlib.sha256(b"".join(_source(module)[0] for module in sorted(modules))).hexdigest()[:16]


class Plan:
    """The resolved config and the files that it leads to."""

    def __init__(self, given: Mapping[str, Any], config_files: Sequence[object] = ()) -> None:
        with collect():  # the check job reports the notes
            for path in config_files:
                read_config(Path(str(path)))
            self.config = config = resolve(given, config_files[-1] if config_files else "The config")
            generated = [f"{DEMO_FOLDER}/"] * ("demo" in config) + [f"{PAPER_FOLDER}/"] * ("paper" in config)
            self._generated, self.tables = tuple(generated), tables_of(config)
            try:
                self.scans = {file_key(scans.subject): scans for scans in sheet_of(config) if not scans.lacking}
                self.images = [path for scans in self.scans.values() for path in scans.files.values()]
                self.stamp(self.tables + self.images)
            except (InputError, OSError) as error:
                # The full check names this problem together with all others.
                from radiosel.pipeline.inspection import inspect

                inspect(config)
                raise InputError(str(error)) from None
            if "design" in config["simulation"] and not os.path.exists(design := config["simulation"]["design"]):
                raise InputError(f"{design}: does not exist. Correct simulation.design.")

    @classmethod
    def or_exit(cls, given: Mapping[str, Any], config_files: Sequence[object]) -> "Plan":
        try:
            return cls(given, config_files)
        except InputError as error:
            stop(str(error))
            raise

    def stamp(self, paths: Iterable[str]) -> str:
        """Snakemake reruns for a newer input only. As a parameter, this also notices a swap for an older file."""
        digest = hashlib.sha256()
        for path in paths:
            if not path.startswith(self._generated):
                for part in sorted(Path(path).iterdir()) if os.path.isdir(path) else [path]:
                    status = os.stat(part)
                    digest.update(f"{status.st_size} {int(status.st_mtime)} ".encode())
        return digest.hexdigest()[:16]

    def sections(self, *names: str) -> Config:
        return {name: self.config[name] for name in names if name in self.config}

    def has(self, section: str, key: str = "") -> bool:
        return section in self.config and (not key or key in self.config[section])

    def require(self, target: str, *sections: str) -> None:
        if missing := [section for section in sections if section not in self.config]:
            stop(f"The target '{target}' needs the config's {' and '.join(missing)}. Add what is missing.")

    def megabytes(self, *paths: str) -> float:
        """About how large the tables are once inflated."""
        return sum(os.path.getsize(p) * (4 if p.endswith((".gz", ".xlsx")) else 1) for p in paths if os.path.isfile(p)) / 1e6


def stop(problem: str) -> None:
    """Leaves at once: Snakemake would bury an exception's message under a traceback."""
    print(f"Error: {problem}", file=sys.stderr, flush=True)
    os._exit(1)
