"""What one subject's job keeps of the images."""

from dataclasses import dataclass

from radiosel.arrays import Array
from radiosel.imaging.density import Sample
from radiosel.messages import Message
from radiosel.records.archive import Archived


@dataclass(frozen=True)
class Normalization:
    sequence: str
    mode: float | None
    mu: float
    sigma: float
    flags: list[str]
    profile: list[float]  # the brain's histogram, scaled to 100
    stripe: list[float]  # where its ends lie in the profile, from 0 to 1


@dataclass(frozen=True)
class Group:
    """One region in one sequence."""

    sequence: str
    region: str
    voxels: int
    varies: bool

    @property
    def name(self) -> str:
        return f"{self.sequence}_{self.region}"


@dataclass(frozen=True)
class ScanSummary:
    images: list[Normalization]
    groups: list[Group]
    aspect: float  # of a pixel
    prints: dict[str, str | None]  # of each sequence, equal for equal images
    messages: list[Message]


@dataclass(frozen=True)
class Intensities(Archived):
    summary: ScanSummary
    samples: dict[str, Sample]  # by the name of each group that varies
    pictures: Array  # a layer for each sequence, then the regions' numbers

    @classmethod
    def summary_in(cls, path: str) -> ScanSummary:
        return cls._load_part(path, "summary")

    @classmethod
    def sample_in(cls, path: str, group: str) -> Sample:
        return cls._load_part(path, "samples", group)

    @classmethod
    def pictures_in(cls, path: str) -> Array:
        return cls._load_part(path, "pictures")
