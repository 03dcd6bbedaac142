"""What the Snakefile must know before any job runs. Every cluster job repeats this, so it opens no image."""

import hashlib
import os
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from radiosel.messages import InputError, Problems, collect
from radiosel.study import demo
from radiosel.study.check import checked_config
from radiosel.study.config import Config, is_partial, read_config
from radiosel.study.sample_sheet import MASK, Scans, read_sample_sheet
from radiosel.study.scan_folder import paper_scans

_MOST_IN_A_BATCH = 20


def is_demo_by_default(given: Mapping[str, Any], named_files: Sequence[object]) -> bool:
    return not named_files and demo.is_unconfigured(given)


def resolved_config(
    given: Mapping[str, Any],
    named_files: Sequence[object] = (),
    all_files: Sequence[object] = (),
    overrides: Mapping[str, Any] | None = None,
) -> Config:
    """Snakemake merged ``given`` from ``all_files``, of which the command line named some, and from ``overrides``."""
    with collect():  # the check job reports the notes
        # Read again, because Snakemake would silently keep the last of a repeated key.
        named, others = [read_config(Path(str(path))) for path in named_files], []
        for path in (path for path in all_files if path not in named_files):
            with suppress(InputError):
                others.append(read_config(Path(str(path))))
        if is_demo_by_default(given, named_files):
            given = demo.merged(demo.demo_config(), given)
        else:
            given = demo.without_demo(given, [*others, *named, overrides or {}])
        return checked_config(given, named_files[-1] if named_files else "The config")


def _explain(config: Config) -> None:
    """The full check names a problem together with all the others."""
    from radiosel.study.inspection import inspect

    inspect(config)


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


def scans_of(config: Config) -> list[Scans]:
    """The subjects whose images are read."""
    with collect():
        try:
            sheet = _sheet_of(config)
        except (InputError, OSError) as error:
            _explain(config)
            raise InputError(str(error)) from None
    return [scans for scans in sheet if (scans.has_imaging if is_partial(config) else not scans.lacking)]


def in_batches(sheet: Sequence[Scans], number: int = 1) -> dict[str, list[Scans]]:
    """Halves the subjects by a hash of their names until each part is small, so a new subject changes only one."""
    if len(sheet) <= _MOST_IN_A_BATCH:
        return {str(number): sorted(sheet, key=lambda scans: scans.subject)} if sheet else {}
    halves: tuple[list[Scans], list[Scans]] = [], []
    for scans in sheet:
        halves[int.from_bytes(hashlib.sha256(scans.subject.encode()).digest()) >> number.bit_length() & 1].append(scans)
    return in_batches(halves[0], 2 * number) | in_batches(halves[1], 2 * number + 1)


def one_by_one(sheet: Sequence[Scans]) -> dict[str, list[Scans]]:
    """A batch for each subject, under a name that suits any file system."""

    def name(subject: str) -> str:
        return f"{re.sub(r'[^A-Za-z0-9-]', '_', subject)[:60]}_{hashlib.sha256(subject.encode()).hexdigest()[:8]}"

    return {name(scans.subject): [scans] for scans in sheet}


def require_inputs_present(config: Config, paths: Iterable[str]) -> None:
    if missing := sorted(path for path in paths if not os.path.exists(path)):
        if not config.keys() & {"demo", "paper"}:
            with collect():
                _explain(config)
        raise InputError(*(f"{path}: does not exist. Correct it in the config." for path in missing))


def require_inputs_safe(paths: Iterable[str], results: str, outputs: Collection[str]) -> None:
    """Refuses an input that a rule would write to, however its path is spelt."""
    resolved = cache(os.path.realpath)

    def real(path: str) -> str:
        folder, name = os.path.split(path)
        return resolved(path) if os.path.islink(path) else os.path.join(resolved(folder), name)

    written = set(map(real, outputs))
    own_folders = tuple(resolved(os.path.join(results, name)) + os.sep for name in ("work", "made_from"))
    problems = Problems()
    for path in sorted(paths):
        if real(path) in written or real(path).startswith(own_folders):
            problems.add(
                f"{path}: is an input, but a run writes its own results there. Copy it to a place outside {results}, "
                "and name the copy."
            )
    problems.stop_if_any()
