"""The verdict as plain values, which the report can hold without importing the numerics."""

from dataclasses import dataclass

from radiosel.arrays import Array

SIGNIFICANCE = 0.05  # of every p-value and q-value that the report calls significant
NULL_DRAWS = 3999  # behind the family-wise p-values and the test of all pathways together
CLUSTER_CORRELATION = 0.5  # with its lead, given the covariates


@dataclass(frozen=True)
class Verdict:
    pathway: str
    frequency: float
    estimate: float
    lower: float
    upper: float
    p_value: float
    stand_ins: dict[str, float]  # with their correlations

    def cells(self) -> tuple[object, ...]:
        names = (name if ";" not in name else '"' + name.replace('"', '""') + '"' for name in self.stand_ins)
        return self.frequency, self.estimate, self.lower, self.upper, self.p_value, ";".join(names)


@dataclass(frozen=True)
class Consensus:
    rows: list[Verdict]  # for each pathway in over half of the draws' models, by p-value
    level: float
    draws: int
    unfitted: int

    @property
    def findings(self) -> list[Verdict]:
        return [row for row in self.rows if row.p_value < 1 - self.level]


@dataclass(frozen=True)
class Screening:
    shuffled: list[int]  # stage one's count in each shuffle of the subjects
    p_value: float
    prognostic_p_value: float | None  # None if no subject serves in both stages


@dataclass(frozen=True)
class ImagingMap:
    """Where in the imaging the findings, and the pathways with the best evidence, are seen."""

    pathways: list[str]
    parts: list[str]  # sequences and regions, or single phenotypes
    correlations: Array  # the largest absolute one of each pathway with any phenotype of each part
    strongest: list[str]  # each pathway's part
    imaging_q: list[float]
    features: dict[str, list[str]]  # the phenotypes most correlated with each finding
