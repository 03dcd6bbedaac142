"""All that the report is written from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from radiosel.arrays import Array
from radiosel.messages import Message
from radiosel.outcomes.accuracy import Accuracy
from radiosel.outcomes.protocol import Description
from radiosel.verdict.records import Consensus, ImagingMap, Screening

MOST_PROFILES = 12  # that are drawn
Row = Mapping[str, Any]  # of a result table


@dataclass(frozen=True)
class Contrast:
    """The mean intensity densities of one sequence and region, in the lowest and highest third of a score."""

    title: str
    grid: Array
    low: Array
    high: Array


@dataclass(frozen=True)
class PathwayProfile:
    """What describes a finding. None of it is a test."""

    pathway: str
    thirds: Array  # of stage two's subjects
    genes: dict[str, float]  # the members most correlated with the score
    densities: Contrast | None
    features: dict[str, list[Array]]  # standardized phenotypes, in the lowest and highest third


@dataclass(frozen=True)
class Stage:
    """One box of the flow of patients."""

    name: str
    subjects: int
    lost: dict[str, int]  # by reason


@dataclass(frozen=True)
class Characteristic:
    name: str
    imaged: float
    not_imaged: float
    difference: float  # standardized; NaN where it has no meaning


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
