"""All that the report is written from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from radiosel.messages import Message
from radiosel.outcomes.accuracy import Accuracy
from radiosel.outcomes.protocol import Description
from radiosel.records.descriptions import PathwayProfile
from radiosel.study.characteristics import Characteristic, Stage
from radiosel.verdict.records import Consensus, ImagingMap, Screening

Row = Mapping[str, Any]  # of a result table


@dataclass(frozen=True)
class Validation:
    name: str
    subjects: int
    told: Description
    accuracies: dict[str, Accuracy]
    effects: Sequence[Row]
    coverage: Sequence[Row]


@dataclass(frozen=True)
class Counts:
    subjects: int
    imaged: int
    followed: int
    pathways: int
    phenotypes: int
    genes: int | None
    draws: int  # of each chain
    divergences: int


@dataclass(frozen=True)
class Facts:
    provenance: Mapping[str, Any]
    counts: Counts
    told: Description
    consensus: Consensus
    screening: Screening | None
    imaging_map: ImagingMap | None
    aliases: Mapping[str, str]
    profiles: Sequence[PathwayProfile]
    flow: Sequence[Stage]
    characteristics: Sequence[Characteristic]
    overview: Sequence[Sequence[str]]  # what was understood of the inputs
    validations: Sequence[Validation]
    subjects: Sequence[Row]
    gene_sets: Sequence[Row]
    candidates: Sequence[Row]
    evidence: Sequence[Row]
    intervals: Sequence[Row]
    messages: Sequence[Message]

    @property
    def config(self) -> Mapping[str, Any]:
        return self.provenance["config"]

    @property
    def synthetic(self) -> bool:
        return self.provenance["synthetic"]

    @cached_property
    def evidence_of(self) -> dict[str, Row]:
        return {row["pathway"]: row for row in self.evidence}

    def said(self, level: str) -> list[str]:
        return list(dict.fromkeys(message["text"] for message in self.messages if message["level"] == level))
