"""Checksums of files, remembered between runs so that an unchanged cohort's images are not read again."""

import hashlib
import json
import os
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from radiosel.io.text import checksum

SCRATCH = Path(".snakemake", "radiosel")  # nothing that is kept here is needed again
_SETTLED_NS = 3 * 10**9  # a younger file could change again within the file system's tick


def digest_of(content: object) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:16]


def _status(path: str) -> list[list[int]]:
    """Unlike the date of modification, the inode and the date of its change cannot be carried over by a copy."""
    parts = [path, *sorted(entry.path for entry in os.scandir(path))] if os.path.isdir(path) else [path]
    return [[each.st_ino, each.st_size, each.st_mtime_ns, each.st_ctime_ns] for each in map(os.stat, parts)]


class Checksums:
    def __init__(self, name: str = "checksums", compute: Callable[[Path], str] = checksum) -> None:
        self._file, self._compute = SCRATCH / f"{name}.json", compute
        self._remembered: dict[str, list[Any]] = {}
        self._new: dict[str, list[Any]] = {}
        self._seen: dict[str, str | None] = {}
        with suppress(OSError, ValueError):
            self._remembered = json.loads(self._file.read_bytes())

    def of(self, path: str) -> str | None:
        """None for a file that cannot be read."""
        if path not in self._seen:
            self._seen[path] = None
            with suppress(OSError):
                status, now = _status(path), time.time_ns()
                known, digest = self._remembered.get(path, (None, None))
                self._seen[path] = digest if known == status else self._compute(Path(path))
                if known != status and max(changed for *_, changed in status) < now - _SETTLED_NS:
                    self._new[path] = [status, self._seen[path]]
        return self._seen[path]

    def of_sources(self, paths: Sequence[str]) -> dict[str, str | None]:
        """Of the user's files, and of those behind a header or a folder."""
        if not paths:  # as in most jobs, which then load no reader of images
            return {}
        from radiosel.io.sources import files_of

        return {part: self.of(part) for path in paths for part in files_of(path)}

    def remember(self) -> None:
        if self._new:
            with suppress(OSError):
                SCRATCH.mkdir(parents=True, exist_ok=True)
                own = self._file.with_suffix(f".{os.getpid()}")  # other jobs may be writing too
                own.write_text(json.dumps(self._remembered | self._new))
                own.replace(self._file)
