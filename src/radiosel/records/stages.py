"""What each stage leaves for the later ones and for the report, beside its tables."""

from dataclasses import dataclass

from radiosel.analysis import Table
from radiosel.arrays import Array
from radiosel.imaging.density import DensityPCA
from radiosel.inference.model import Model
from radiosel.outcomes.protocol import Recorded
from radiosel.records.archive import Archived
from radiosel.verdict.records import Consensus, ImagingMap, Screening


@dataclass(frozen=True)
class Components:
    sequence: str
    region: str
    subjects: list[str]
    pca: DensityPCA


@dataclass(frozen=True)
class Phenotyped(Archived):
    groups: list[Components]
    flags: dict[str, dict[str, list[str]]]  # by subject and sequence; a colon and a region may follow each


@dataclass(frozen=True)
class Scored(Archived):
    usable: list[str]

    @property
    def genes(self) -> int:
        return len(self.usable)


@dataclass(frozen=True)
class SelectionSummary(Archived):
    pathways: int
    phenotypes: int
    missing_share: float  # of their values
    aliases: dict[str, str]
    sigma: float
    imaging_penalty: float | None  # per standard deviation of a phenotype
    penalties: dict[str, float]  # of each candidate
    noise_scale: float
    ridge: float
    kkt_residual: float
    has_maximum: bool  # the likelihood of the primary randomization's model
    leads: list[str]  # of the clusters, from the strongest
    screening: Screening | None
    consensus: Consensus
    imaging_map: ImagingMap | None


@dataclass(frozen=True)
class SelectedModel(Archived):
    model: Model
    effect: str  # what the draws are
    synthetic: bool


@dataclass(frozen=True)
class Sampled(Archived):
    draws: int
    divergences: int


@dataclass(frozen=True)
class SimulationDesign(Archived):
    columns: Array
    source: str  # study, table or synthetic
    survival: Recorded | None
    horizon: float | None
    outcome: Array | None  # the study's own, to shuffle
    screened: Array | None  # all pathways among the imaged subjects
    phenotypes: Table | None
