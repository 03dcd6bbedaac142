"""Matches the inputs' subjects, and works out who can be analysed."""

from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from radiosel.io.matrices import Matrix
from radiosel.messages import Problems, collect, warn
from radiosel.outcomes import model_of
from radiosel.reasons import Cause, Reason
from radiosel.study.cohort import Roster, settle
from radiosel.study.config import Config
from radiosel.study.demo import own_inputs
from radiosel.study.reading import Inputs, read_inputs
from radiosel.study.subjects import match, require_overlap

Value = TypeVar("Value")


@dataclass(frozen=True)
class _Source:
    kind: str
    path: str
    subjects: list[str]
    unusable: dict[str, list[Reason]]


@dataclass(frozen=True)
class Study:
    inputs: Inputs
    reasons: dict[str, list[Reason]]  # of everyone seen
    names: dict[str, dict[str, str]]  # input -> subject -> their name there

    @property
    def subjects(self) -> list[str]:
        return sorted(subject for subject, reasons in self.reasons.items() if not reasons)

    def cut(self, source: str, matrix: Matrix) -> Matrix:
        """The usable subjects under the cohort's names, with rows and columns sorted."""
        order = np.argsort(matrix.columns)
        values = matrix.take_rows([self.names[source][subject] for subject in self.subjects])[:, order]
        return Matrix(self.subjects, [matrix.columns[place] for place in order], values)

    def roster(self) -> Roster:
        if not (clinical := self.inputs.clinical):
            return Roster(self.reasons, {}, {}, {})
        names = {subject: self.names["clinical"][subject] for subject in self.subjects}

        def renamed(values: dict[str, Value]) -> dict[str, Value]:
            return {subject: values[name] for subject, name in names.items() if name in values}

        covariates = {title: renamed(values) for title, values in clinical.covariates.items()}
        return Roster(self.reasons, renamed(clinical.outcome), renamed(clinical.event), covariates)


def _incomplete(matrix: Matrix, most_missing: float, cause: Cause) -> dict[str, list[Reason]]:
    shares = np.isnan(matrix.values).mean(axis=1)
    return {name: [Reason(cause)] for name, share in zip(matrix.rows, shares, strict=True) if share > most_missing}


def _sources(config: Config, inputs: Inputs) -> list[_Source]:
    """The first one's spelling names the cohort."""
    sources = []
    if inputs.sheet:
        subjects = [scans.subject for scans in inputs.sheet]
        sources.append(_Source("imaging", config["imaging"]["samples"], subjects, inputs.unusable_scans))
    if matrix := inputs.phenotypes:
        unusable = _incomplete(matrix, 0, Cause.MISSING_PHENOTYPES)
        sources.append(_Source("imaging", config["imaging"]["phenotypes"], matrix.rows, unusable))
    if clinical := inputs.clinical:
        unusable = {name: [reason] for name, reason in clinical.unusable.items()}
        sources.append(_Source("clinical", config["clinical"]["table"], clinical.subjects, unusable))
    if matrix := inputs.genomics:
        ready = "scores" in config["genomics"]
        unusable = (
            _incomplete(matrix, 0, Cause.MISSING_SCORES) if ready else _incomplete(matrix, 0.5, Cause.MISSING_GENES)
        )
        sources.append(
            _Source("genomics", config["genomics"]["scores" if ready else "expression"], matrix.rows, unusable)
        )
    return sources


def _match(config: Config, inputs: Inputs, problems: Problems) -> Study:
    sources = _sources(config, inputs)
    if not sources:
        return Study(inputs, {}, {})
    subjects, outside = sources[0].subjects, Reason(Cause.ABSENT, (sources[0].kind,))
    aliases = {scans.subject: scans.genomic_id for scans in inputs.sheet if scans.genomic_id}
    reasons: dict[str, list[Reason]] = {subject: [] for subject in subjects}
    names = {}
    for source in sources:
        present, absent = set(source.subjects), Reason(Cause.ABSENT, (source.kind,))
        wanted = {s: s if source.kind != "genomics" and s in present else aliases.get(s, s) for s in subjects}
        with problems.catch():
            matching = match(wanted.values(), present, source.path)
            require_overlap(wanted.values(), present, matching, source.path)
            found = names[source.kind] = {
                s: matching.pairs[name] for s, name in wanted.items() if name in matching.pairs
            }
            for subject in subjects:
                reasons[subject] += source.unusable.get(found[subject], []) if subject in found else [absent]
            for name in sorted(present - set(matching.pairs.values()) - set(subjects)):
                reasons[name] = [matching.passed_over.get(name, outside)]
    return Study(inputs, dict(sorted(reasons.items())), names)


def inspect(config: Config) -> Study:
    problems = Problems()
    study = _match(config, read_inputs(config, problems), problems)
    problems.stop_if_any()
    if "demo" in config and own_inputs(config):
        warn(
            "The config names inputs of your own, but began as the demo's, whose covariates and penalty may remain. "
            "Check each setting and remove the section demo, or start from `radiosel init DIR`."
        )
    with collect():  # warnings wait for the final cohort, which the images' contents may still shrink
        review_cohort(study, config)
    return study


def review_cohort(study: Study, config: Config) -> None:
    cohort = settle(study.roster(), "outcome" in config)
    if cohort.outcome:
        model_of(config["outcome"]).response(cohort.outcome)
