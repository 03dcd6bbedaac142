"""Checksums of files, remembered between runs so that an unchanged cohort's images are not read again."""

import os
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from radiosel.io.results import read_json, write_json
from radiosel.io.sources import files_of
from radiosel.io.text import checksum
from radiosel.pipeline.records.steps import SCRATCH

_MEMORY = SCRATCH / "checksums.json"
_SETTLED_NS = 3 * 10**9  # a younger file could change again within the file system's tick


def _status(path: str) -> list[list[int]]:
    """Unlike the date of modification, the inode and the date of its change cannot be carried over by a copy."""
    parts = [path, *sorted(entry.path for entry in os.scandir(path))] if os.path.isdir(path) else [path]
    return [[each.st_ino, each.st_size, each.st_mtime_ns, each.st_ctime_ns] for each in map(os.stat, parts)]


class Checksums:
    def __init__(self) -> None:
        self._remembered: dict[str, list[Any]] = {}
        self._settled: dict[str, list[Any]] = {}
        self._seen: dict[str, str | None] = {}
        with suppress(OSError, ValueError):
            self._remembered = read_json(_MEMORY)

    def of(self, path: str) -> str | None:
        """None for a file that cannot be read."""
        if path not in self._seen:
            self._seen[path] = None
            with suppress(OSError):
                status, now = _status(path), time.time_ns()
                known, digest = self._remembered.get(path, (None, None))
                self._seen[path] = digest = digest if known == status else checksum(Path(path))
                if max(changed for *_, changed in status) < now - _SETTLED_NS:
                    self._settled[path] = [status, digest]
        return self._seen[path]

    def of_source(self, path: str) -> list[str]:
        return [self.of(part) or "" for part in files_of(path)]

    def remember(self) -> None:
        if self._settled != self._remembered:
            with suppress(OSError):
                write_json(_MEMORY, self._settled)
