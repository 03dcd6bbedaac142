"""The checked inputs and the cohort. They are apart, so that a change to one does not redo what needs only another."""

from dataclasses import dataclass, field
from itertools import chain

import numpy as np

from radiosel.arrays import Array
from radiosel.io.matrix import Matrix
from radiosel.records.archive import Archived
from radiosel.study.check_results import CohortChecks
from radiosel.study.cohort import Cohort, Roster


@dataclass(frozen=True)
class Checked(Archived):
    roster: Roster
    spellings: dict[str, list[str]]  # what the inputs call each subject
    overview: list[list[str]] = field(default_factory=list)  # what was understood: a topic and a sentence
    checks: CohortChecks | None = None


@dataclass(frozen=True)
class ValidationPatients:
    name: str
    cohort: Cohort
    time_unit: str
    overview: list[list[str]]


@dataclass(frozen=True)
class CheckedValidation(Archived):
    cohorts: list[ValidationPatients]


@dataclass(frozen=True)
class _Packed(Archived):
    """Tens of thousands of sets have millions of members, which are stored as numbers."""

    matrix: Matrix
    sets: list[str]
    genes: list[str]
    members: Array
    ends: Array


@dataclass(frozen=True)
class Measured:
    """Expression, ready scores or ready phenotypes, with subjects in rows."""

    matrix: Matrix
    gene_sets: dict[str, list[str]] = field(default_factory=dict)

    def save(self, path: str) -> None:
        number = {gene: place for place, gene in enumerate(sorted(set().union(*self.gene_sets.values())))}
        members = np.fromiter(map(number.__getitem__, chain.from_iterable(self.gene_sets.values())), np.int32)
        ends = np.cumsum(list(map(len, self.gene_sets.values())), dtype=int)
        _Packed(self.matrix, list(self.gene_sets), list(number), members, ends).save(path)

    @staticmethod
    def matrix_in(path: str) -> Matrix:
        return _Packed.load(path).matrix

    @classmethod
    def load(cls, path: str) -> "Measured":
        packed = _Packed.load(path)
        members = np.split(np.array(packed.genes, dtype=object)[packed.members], packed.ends)
        return cls(packed.matrix, {name: own.tolist() for name, own in zip(packed.sets, members, strict=False)})


@dataclass(frozen=True)
class Members(Archived):
    """Who is scored together, or whose phenotypes are found together."""

    subjects: list[str]
    parts: list[str]  # of the imaging
    synthetic: bool


@dataclass(frozen=True)
class Settled(Archived):
    cohort: Cohort
    synthetic: bool
