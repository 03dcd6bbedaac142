"""What the checks of a cohort leave for the report."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from radiosel.arrays import Array
from radiosel.study.covariates import as_spelt

FEWEST_AT_SITE = 5


@dataclass(frozen=True)
class Components:
    scores: Array  # subjects x components
    shares: Array  # of the variance


@dataclass(frozen=True)
class Site:
    name: str
    table: str  # where its column stands, if not in a clinical table
    of: dict[str, str]  # subject -> their site

    def groups(self, subjects: Sequence[str]) -> list[str]:
        """Small sites are pooled. Empty for a subject whose site is not known."""
        labels = as_spelt([self.of.get(subject, "") for subject in subjects])
        sizes = Counter(labels)
        return [label if not label or sizes[label] >= FEWEST_AT_SITE else "other" for label in labels]

    def count(self, subjects: Sequence[str]) -> int:
        return sum(size >= FEWEST_AT_SITE for label, size in Counter(self.groups(subjects)).items() if label)


@dataclass(frozen=True)
class CohortChecks:
    lines: list[list[str]]  # a topic, and what was found
    subjects: list[str]
    components: Components | None
    sites: list[Site]
