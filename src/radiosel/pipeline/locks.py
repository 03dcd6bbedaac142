"""Tells a dead run's lock from a live one's. The operating system lets go of a file lock when its process ends."""

import fcntl
import json
import os
import sys
from contextlib import suppress
from pathlib import Path

from radiosel.pipeline.checksums import SCRATCH

_OWNER, _JOBS = SCRATCH / "owner.json", SCRATCH / "jobs"
_LOCKS = Path(".snakemake", "locks")
LOCAL_VARIABLE = "RADIOSEL_LOCAL_RUN"  # `radiosel run` sets it where no job can go to a cluster


def _state(folder: Path) -> dict[str, object]:
    locks = {path.name: path.stat().st_mtime_ns for path in (folder / _LOCKS).glob("*.lock")}
    return {"host": os.uname().nodename, "locks": locks}


def _hold(path: Path) -> None:
    """Until this process ends."""
    fcntl.flock(os.open(path, os.O_RDONLY | os.O_CREAT, 0o666), fcntl.LOCK_SH)


def claim() -> None:
    """Says that Snakemake's locks are this run's. Not for a cluster's run, whose jobs may outlive it unseen."""
    if LOCAL_VARIABLE not in os.environ:
        return
    with suppress(OSError):  # some network file systems have no locks
        SCRATCH.mkdir(parents=True, exist_ok=True)
        _hold(_OWNER)
        if len(list(_LOCKS.glob("*.output.lock"))) == 1:
            _OWNER.write_text(json.dumps(_state(Path())))


def hold_as_job() -> None:
    with suppress(OSError):
        _hold(_JOBS)


def release_if_dead(folder: Path) -> None:
    with suppress(OSError, ValueError), (folder / _OWNER).open("r+") as owner, (folder / _JOBS).open("a") as jobs:
        fcntl.flock(owner, fcntl.LOCK_EX | fcntl.LOCK_NB)
        if json.load(owner) == _state(folder):
            print(
                "The last run here was killed. Its lock will be removed once its jobs have ended.",
                file=sys.stderr,
                flush=True,
            )
            fcntl.flock(jobs, fcntl.LOCK_EX)
            for path in (folder / _LOCKS).glob("*.lock"):
                path.unlink()
