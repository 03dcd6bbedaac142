"""Clears a results folder of what is outdated or was edited. No result is deleted: it goes to results_superseded."""

import os
import re
import shutil
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from typing import Any

from radiosel.io.results import partial_name, read_json
from radiosel.messages import InputError, counted, examples, warn
from radiosel.pipeline.checksums import digest_of
from radiosel.pipeline.freshness import Freshness
from radiosel.pipeline.record import RESULTS, WORK, Record, ResultsFolder, is_result

# The record of results that other software made from the same config and inputs. They stay until they are made again.
_INHERITED = "earlier_software"
# What any release writes, for folders without records. Any other unrecorded file is the user's, and stays.
RELEASED_FILE = re.compile(
    r"provenance\.json|report\.html|summary\.txt|references\.bib|cohort/(subjects|flow|characteristics)\.tsv"
    r"|imaging/(normalization|registration|phenotypes)\.tsv|genomics/(pathway_scores|gene_sets|dropped_genes)\.tsv"
    r"|selection/(pathways|candidates|screening|links|evidence|map)\.tsv"
    r"|signature/(weights|subjects|summary|imaging|model)\.tsv"
    r"|inference/((intervals|consensus|leading_genes)\.tsv|posterior\.nc)|simulation/(summary|replicates)\.tsv"
    r"|validation/[^/]+/(signature|pathways|effects|summary|coverage|subjects|groups)\.tsv"
    r"|paper/(comparison|direct_intervals)\.tsv"
    r"|figures/(intervals|selection|slice|densities|modes|variance|consensus|findings|map|signature|pathways|samples"
    r"|validation_.+_(signature|effects|risk_groups)|simulation_(coverage|tradeoff|scenarios|verdict))\.(png|pdf)"
    r"|work/([a-z_]+\.npz|(subjects|registered|brains|validation|simulation)/[^/]+\.(npz|tsv)|spare/\w+|tidied|inputs\.passed"
    r"|(cohort|genomics|inference)\.json)"
)


def stored_provenance(results: ResultsFolder) -> dict[str, Any]:
    with suppress(OSError, ValueError, TypeError, KeyError):
        provenance = read_json(Path(results.path, "provenance.json"))
        return provenance if "radiosel" in provenance["versions"] and "config" in provenance else {}
    return {}


def _provenance_matches(freshness: Freshness, config: Mapping[str, Any]) -> bool:
    from radiosel.study.config import resolve

    with suppress(InputError, KeyError):
        provenance = stored_provenance(freshness.results)
        return resolve(provenance["config"]) == config and all(
            freshness.checksums.of(path) == entry["sha256"] for path, entry in provenance["inputs"].items()
        )
    return False


@dataclass(frozen=True)
class Tidying:
    """What is to be done. Files have their recorded paths."""

    results: ResultsFolder
    moved: list[str] = field(default_factory=list)
    copied: list[str] = field(default_factory=list)
    deleted: list[str] = field(default_factory=list)  # work files
    outdated: list[str] = field(default_factory=list)  # steps, whose records go
    inherited: Record | None = None

    def __bool__(self) -> bool:
        return bool(self.moved or self.copied or self.deleted)

    def _set_aside(self) -> None:
        stem = f"{os.path.normpath(self.results.path)}_superseded"
        archive = ResultsFolder(next(path for number in count(1) if not os.path.exists(path := f"{stem}/{number}")))
        records = [self.results.recorded(str(self.results.record_of(step))) for step in self.outdated]
        for paths, transfer in ((self.copied + records, shutil.copy2), (self.moved, shutil.move)):
            for path in paths:
                Path(archive.located(path)).parent.mkdir(parents=True, exist_ok=True)
                with suppress(FileNotFoundError):
                    transfer(self.results.located(path), archive.located(path))
        if self.moved:
            names = examples((path.removeprefix(RESULTS) for path in self.moved), 3)
            warn(f"Moved {counted(len(self.moved), 'outdated or edited result')} to {archive.path}: {names}.")
        if self.copied:
            warn(
                f"Copied {counted(len(self.copied), 'result')} of an earlier software version to {archive.path}. "
                "The originals stay in place until a run makes them again."
            )

    def carry_out(self) -> None:
        if self.moved or self.copied:
            self._set_aside()
        files = [Path(self.results.located(path)) for path in (*self.moved, *self.deleted)]
        files += map(self.results.record_of, self.outdated)
        for path in (*files, *map(partial_name, files)):
            path.unlink(missing_ok=True)
        if self.inherited:
            self.inherited.save(self.results.record_of(_INHERITED))
        for folder in sorted({each for path in files for each in path.parents}, reverse=True):
            if Path(self.results.path) in folder.parents:
                with suppress(OSError):
                    folder.rmdir()  # only if it is empty


def plan_tidying(freshness: Freshness, config: Mapping[str, Any]) -> Tidying:
    results, steps, records = freshness.results, freshness.steps, freshness.records
    sources = [path for step in steps.values() for path in step.sources]
    study = {"study": digest_of([config, freshness.checksums.of_sources(sources)])}
    owners = {path: name for name in sorted(records, key=_INHERITED.__ne__) for path in records[name].writes}
    declared = {path: name for name, step in steps.items() for path in step.writes}
    inputs = set(map(os.path.realpath, sources))
    by_release = "record_provenance" not in records or not records["record_provenance"].code
    same_study = by_release and _provenance_matches(freshness, config)
    unchecked = {"", *(name for name, record in records.items() if not record.code)} - {_INHERITED}
    moved, copied, deleted, staying = [], [], [], {}
    for file in sorted(Path(results.path).rglob("*")):
        owner = owners.get(path := results.recorded(str(file)), "")
        ours = owner or path in declared or RELEASED_FILE.fullmatch(path.removeprefix(RESULTS))
        if not ours or not file.is_file() or os.path.realpath(file) in inputs:
            continue
        if path.startswith(WORK):
            if not (freshness.is_current(owner) or path in declared and steps[declared[path]].early):
                deleted.append(path)
        elif is_result(path):
            if owner and freshness.is_edited(path, records[owner].writes[path]):
                moved.append(path)
            elif owner == _INHERITED and records[owner].settings == study:
                staying[path] = records[owner].writes[path]
            elif freshness.is_current(owner):
                continue
            elif path in declared and (freshness.is_of_this_study(owner) or same_study and owner in unchecked):
                copied.append(path)
                staying[path] = freshness.checksums.of(str(file))
            else:
                moved.append(path)
    outdated = [name for name in records if not (freshness.is_current(name) or name in steps and steps[name].early)]
    return Tidying(results, moved, copied, deleted, outdated, Record(staying, study) if staying else None)
