"""What is kept of each subject's images."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from radiosel.arrays import Array
from radiosel.imaging.density import Sample
from radiosel.imaging.rigid import Rigid
from radiosel.imaging.volumes import Volumes
from radiosel.messages import Message
from radiosel.records.archive import Archived
from radiosel.study.scan_findings import Finding, Motion


@dataclass(frozen=True)
class Registered(Archived):
    transforms: dict[str, Rigid | None]  # of each sequence but the reference


@dataclass(frozen=True)
class Extracted(Archived):
    """The brain's mask on one sequence, a bit a voxel. Both are empty for a subject who has a mask of their own."""

    sequence: str
    bits: Array

    @classmethod
    def of(cls, sequence: str, mask: Array) -> "Extracted":
        return cls(sequence, np.packbits(mask.ravel(order="F")))

    def mask(self, shape: tuple[int, ...]) -> Array:
        return np.unpackbits(self.bits, count=math.prod(shape)).reshape(shape, order="F")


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
    volumes: Volumes
    reference: str
    extracted_in: str  # the sequence in which the brain was extracted, if it was
    motions: list[Motion]  # none without registration
    findings: list[Finding]
    messages: list[Message]


@dataclass(frozen=True)
class Intensities:
    summary: ScanSummary
    samples: dict[str, Sample]  # by the name of each group that varies
    pictures: Array  # a layer for each sequence, then the brain's mask, then the regions' numbers


@dataclass(frozen=True)
class _Samples:
    """One group's samples, end to end, because each array in a file takes its own time to read."""

    bandwidths: dict[str, float]  # by subject
    values: Array
    weights: Array
    ends: Array

    @classmethod
    def of(cls, samples: Mapping[str, Sample]) -> "_Samples":
        return cls(
            {subject: own.bandwidth for subject, own in samples.items()},
            np.concatenate([own.values for own in samples.values()]),
            np.concatenate([own.weights for own in samples.values()]),
            np.cumsum([len(own.values) for own in samples.values()]),
        )

    def by_subject(self) -> dict[str, Sample]:
        each = map(
            Sample, np.split(self.values, self.ends), np.split(self.weights, self.ends), self.bandwidths.values()
        )
        return dict(zip(self.bandwidths, each, strict=True))


@dataclass(frozen=True)
class ScanBatch(Archived):
    """Several subjects' intensities, laid out so that a cohort can be read one part at a time."""

    summaries: dict[str, ScanSummary]
    samples: dict[str, _Samples]  # by group
    pictures: dict[str, Array]

    @classmethod
    def of(cls, subjects: Mapping[str, Intensities]) -> "ScanBatch":
        samples: dict[str, dict[str, Sample]] = {}
        for subject, own in subjects.items():
            for group, sample in own.samples.items():
                samples.setdefault(group, {})[subject] = sample
        summaries = {subject: own.summary for subject, own in subjects.items()}
        joined = {group: _Samples.of(own) for group, own in samples.items()}
        return cls(summaries, joined, {subject: own.pictures for subject, own in subjects.items()})

    @classmethod
    def summaries_in(cls, paths: Iterable[str]) -> dict[str, ScanSummary]:
        found = {subject: own for path in paths for subject, own in cls._load_part(path, "summaries").items()}
        return dict(sorted(found.items()))

    @classmethod
    def samples_in(cls, paths: Iterable[str], group: str) -> dict[str, Sample]:
        parts = filter(None, (cls._load_part(path, "samples", group) for path in paths))
        return {subject: own for part in parts for subject, own in part.by_subject().items()}

    @classmethod
    def pictures_in(cls, paths: Iterable[str]) -> Iterator[tuple[str, Array]]:
        for path in paths:
            yield from cls._load_part(path, "pictures").items()
