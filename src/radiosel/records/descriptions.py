"""What describes the findings and the patients, for their figures and the report."""

from dataclasses import dataclass

from radiosel.arrays import Array
from radiosel.records.archive import Archived
from radiosel.study.characteristics import Characteristic, Stage

MOST_PROFILES = 12  # that are drawn
MOST_CLUSTERS = 5  # that get a card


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
class Described(Archived):
    profiles: list[PathwayProfile]
    lead_genes: dict[str, list[str]]  # the members most correlated with each lead's score
    flow: list[Stage]
    characteristics: list[Characteristic]
    sites: list[str]  # what the test of each site found, where the phenotypes come from scans
