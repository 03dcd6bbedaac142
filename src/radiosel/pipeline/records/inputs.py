"""The checked inputs and the cohort. They are apart, so that a change to one does not redo what needs only another."""

from dataclasses import dataclass, field

from radiosel.io.matrices import Matrix
from radiosel.messages import Message
from radiosel.pipeline.records.archive import Archived
from radiosel.study.cohort import Cohort, Roster


@dataclass(frozen=True)
class Checked(Archived):
    roster: Roster
    spellings: dict[str, list[str]]  # what the inputs call each subject
    messages: list[Message]


@dataclass(frozen=True)
class Measured(Archived):
    """Expression, ready scores or ready phenotypes, with subjects in rows."""

    matrix: Matrix
    gene_sets: dict[str, list[str]] = field(default_factory=dict)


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
    messages: list[Message]
