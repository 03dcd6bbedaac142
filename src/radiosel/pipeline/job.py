"""What a script gets from its rule, and the frame that runs it and records what its files were made from."""

import atexit
import gc
import os
import shutil
import sys
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from radiosel.io.results import read_json, replacing
from radiosel.messages import collected, emit, note
from radiosel.pipeline.checksums import Checksums, digest_of
from radiosel.pipeline.locks import hold_as_job
from radiosel.pipeline.log import logged
from radiosel.pipeline.record import RESULTS, Record, ResultsFolder
from radiosel.pipeline.settings import Settings
from radiosel.pipeline.software import Code, installed_versions, loaded_packages


def single_threaded_algebra() -> None:
    """Threads change the order of sums, and so the last digits of results."""
    names = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
    if any(os.environ.get(name) != "1" for name in names):  # Snakemake sets them to the rule's threads
        from threadpoolctl import threadpool_limits

        os.environ.update(dict.fromkeys(names, "1"))
        threadpool_limits(1)


def _spare_memory_work() -> None:
    """Each of these saves about a tenth of the time of a job that is short, or that reads images."""
    gc.set_threshold(100_000)  # a job makes little cyclic garbage
    atexit.register(gc.freeze)
    bytes(2**25 - 2**16)  # once a block this large has been freed, glibc reuses smaller ones instead of mapping anew


class Files:
    """A rule's input or output, by name."""

    def __init__(self, named: Any) -> None:
        self._named = named
        self.paths: list[str] = list(map(str, named))

    def all(self, name: str) -> list[str]:
        files = getattr(self._named, name)
        return [str(files)] if isinstance(files, str) else list(map(str, files))

    def __getitem__(self, name: str) -> str:
        """The first file of that name; empty where this study has none."""
        return next(iter(self.all(name)), "")


class Job:
    def __init__(self, snakemake: Any) -> None:
        self.input, self.output = Files(snakemake.input), Files(snakemake.output)
        self.params, self.settings = snakemake.params, Settings(snakemake.params.settings)
        self.threads: int = snakemake.threads
        self.stamp: dict[str, Any] = read_json(self.input["stamp"])
        self.results = ResultsFolder(self.stamp["results"])

    def reads(self) -> list[str]:
        """What other jobs wrote for this one."""
        others = {self.input["stamp"], *self.stamp["sources"]}
        paths = (path for path in self.input.paths if path not in others)
        return [path for path in map(self.results.recorded, paths) if path.startswith(RESULTS)]

    def ancestors(self) -> dict[str, Record]:
        """The records of all jobs that led to this one, each after those whose files it read."""
        records, found = self.results.records(), dict[str, Record]()
        makers = {path: step for step, record in records.items() if record.code for path in record.writes}

        def visit(paths: list[str]) -> None:
            for step in (makers[path] for path in paths):
                if step not in found:
                    visit(list(records[step].reads))
                    found[step] = records[step]

        visit(self.reads())
        return found


def _copy(source: str | Path, target: str | Path) -> None:
    with replacing(target) as partial:
        shutil.copyfile(source, partial)


def _put_back(job: Job, kept: Path, files: Checksums, code: Code) -> Record | None:
    if job.stamp["forced"] or not (record := Record.load(kept / "made_from.json")):
        return None
    copies = {path: str(kept / os.path.basename(path)) for path in record.writes}
    intact = {path: files.of(copy) for path, copy in copies.items()} == record.writes
    if not (intact and record.has_software(code, job.stamp["versions"])):
        return None
    for path, copy in copies.items():
        _copy(copy, job.results.located(path))
    for message in record.messages:
        emit(message)
    note("The settings, inputs and code are those of an earlier run, so that run's files were put back.")
    return record


def _completed(record: Record, job: Job, script: str, files: Checksums, code: Code) -> Record:
    expected = {package: job.stamp["versions"].get(package) for package in loaded_packages()}
    actual = expected if sys.prefix == job.stamp["environment"] else installed_versions()
    versions = {package: actual.get(package) for package in expected}
    return replace(
        record,
        writes={job.results.recorded(path): files.of(path) for path in job.output.paths},
        code=code.loaded(script),
        versions=versions,
        expected_versions={} if versions == expected else expected,
        messages=collected(),
    )


def run(main: Callable[[Job], None], snakemake: Any, *, keep_copy: bool = False) -> None:
    """``keep_copy`` is for small files that take long to compute: the same job later gets them back at once."""
    single_threaded_algebra()
    _spare_memory_work()
    with logged(snakemake.log[0], snakemake.resources.get("mem_mb")):
        hold_as_job()
        job, files, code = Job(snakemake), Checksums(), Code()
        # Taken before the script reads anything, so that the next run notices a file that changes meanwhile.
        reads = {path: files.of(job.results.located(path)) for path in job.reads()}
        begun = Record({}, job.stamp["settings"], files.of_sources(job.stamp["sources"]), reads)
        kept = Path(job.results.path, "work", "kept", digest_of([job.stamp["step"], vars(begun)]))
        if not (record := _put_back(job, kept, files, code) if keep_copy else None):
            main(job)
            record = _completed(begun, job, os.path.basename(str(sys.modules["__main__"].__file__)), files, code)
            if keep_copy:
                for path in job.output.paths:
                    _copy(path, kept / os.path.basename(path))
                record.save(kept / "made_from.json")
        record.save(job.results.record_of(job.stamp["step"]))
        code.checksums.remember()
