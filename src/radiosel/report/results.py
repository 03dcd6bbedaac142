"""A study's results, as the report's sections read them."""

import os
from collections.abc import Iterable, Mapping, Sequence
from fnmatch import fnmatchcase
from functools import cache, cached_property
from typing import Any

from radiosel.io.results import read_json, read_records
from radiosel.messages import Message
from radiosel.outcomes import model_of
from radiosel.outcomes.protocol import Description
from radiosel.records.inputs import Settled
from radiosel.records.stages import SelectionSummary
from radiosel.study.cohort import Cohort

Row = Mapping[str, Any]  # of a result table


class Results:
    """Files are named as under results/. Only the inputs of the rule write_report can be read, so none is stale."""

    def __init__(self, folder: str, files: Iterable[str], messages: Sequence[Message]) -> None:
        self._paths, self._messages = {os.path.relpath(path, folder): path for path in files}, messages
        self.rows = cache(self._rows)

    def has(self, name: str) -> bool:
        return name in self._paths

    def path(self, name: str) -> str:
        if name not in self._paths:
            raise KeyError(f"{name} is no input of the rule write_report. Name it there.")
        return self._paths[name]

    def paths(self, pattern: str) -> list[str]:
        return [path for name, path in self._paths.items() if fnmatchcase(name, pattern)]

    def _rows(self, name: str) -> Sequence[Row]:
        return read_records(self.path(name))

    def said(self, level: str) -> list[str]:
        """The warnings or notes of all the jobs behind the report, with the study's own first."""
        texts = dict.fromkeys(message["text"] for message in self._messages if message["level"] == level)
        return sorted(texts, key=lambda text: text.startswith("Validation in "))

    @cached_property
    def provenance(self) -> Mapping[str, Any]:
        return read_json(self.path("provenance.json"))

    @property
    def config(self) -> Mapping[str, Any]:
        return self.provenance["config"]

    @property
    def synthetic(self) -> bool:
        return self.provenance["synthetic"]

    @cached_property
    def cohort(self) -> Cohort:
        return Settled.load(self.path("work/cohort.npz")).cohort

    @property
    def imaged(self) -> int:
        return len(self.cohort.imaged.subjects)

    @property
    def followed(self) -> int:
        return len(self.cohort.followed.subjects)

    @cached_property
    def told(self) -> Description:
        """What the outcome model calls its effects and its tests."""
        return model_of(self.config["outcome"]).describe(self.cohort.recorded())

    @cached_property
    def selection(self) -> SelectionSummary:
        return SelectionSummary.load(self.path("work/selection.npz"))
