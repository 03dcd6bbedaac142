"""Matches the inputs' subjects, and works out who can be analysed."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

import numpy as np

from radiosel.imaging.volumes import VOLUMES
from radiosel.io.matrix import Matrix
from radiosel.io.names import is_barcode, patient_key
from radiosel.io.wildcards import label_of
from radiosel.messages import Problems, collect, warn
from radiosel.outcomes import model_of
from radiosel.reasons import REGION_CAUSES, Cause, Reason
from radiosel.study.check_results import CohortChecks
from radiosel.study.cohort import Availability, Cohort, Covariates, Roster, gain_from_all, settle
from radiosel.study.cohort_checks import check_cohort
from radiosel.study.config import Config, is_partial
from radiosel.study.demo import own_inputs
from radiosel.study.features import report_missing_values
from radiosel.study.reading import Inputs, read_inputs
from radiosel.study.subjects import match, require_overlap, surplus_samples, warn_of_visits

Value = TypeVar("Value")


@dataclass(frozen=True)
class _Source:
    kind: str
    path: str
    subjects: list[str]
    unusable: dict[str, list[Reason]]
    records: dict[str, object] | None = None  # all that it says of each subject, where that is little


@dataclass(frozen=True)
class Study:
    inputs: Inputs
    reasons: dict[str, list[Reason]]  # of everyone seen
    names: dict[str, dict[str, str]]  # input -> subject -> their name there

    cohort: str
    imaging: Config
    checks: CohortChecks | None = None

    @cached_property
    def subjects(self) -> list[str]:
        """Those who may serve in some stage."""
        if self.cohort == "complete":
            return sorted(subject for subject, reasons in self.reasons.items() if not reasons)
        covariates = self._covariates().values()
        barred = (Cause.NOT_PRIMARY, Cause.SAME_PATIENT, Cause.MISSING_SCORES, Cause.MISSING_GENES)
        return [
            subject
            for subject in sorted(self.names.get("genomics", self.reasons))
            if all(subject in known for known in covariates)
            and not any(r.cause in barred for r in self.reasons[subject])
        ]

    def cut(self, source: str, matrix: Matrix) -> Matrix:
        """The usable subjects under the cohort's names, with rows and columns sorted."""
        order, names = np.argsort(matrix.columns), self.names[source]
        subjects = [subject for subject in self.subjects if subject in names]
        values = matrix.take_rows([names[subject] for subject in subjects])[:, order]
        return Matrix(subjects, [matrix.columns[place] for place in order], values)

    def spellings(self) -> dict[str, list[str]]:
        return {
            subject: sorted({names[subject] for names in self.names.values() if subject in names})
            for subject in self.subjects
        }

    def renamed(self, values: dict[str, Value], source: str = "clinical") -> dict[str, Value]:
        """From one input's names to the cohort's."""
        return {subject: values[name] for subject, name in sorted(self.names[source].items()) if name in values}

    def _covariates(self) -> Covariates:
        known = self.inputs.clinical.covariates if self.inputs.clinical else {}
        return {title: self.renamed(values) for title, values in known.items()}

    def _availability(self) -> Availability | None:
        if self.inputs.phenotypes:
            matrix = self.cut("imaging", self.inputs.phenotypes)
            return Availability(matrix.rows, matrix.columns, ~np.isnan(matrix.values))
        if not self.inputs.sheet:
            return None
        groups = [(s["name"], r["name"]) for s in self.imaging["sequences"] for r in self.imaging["regions"]]
        present = []
        for scans in self.inputs.sheet:
            lost = {r.details[0] for r in self.inputs.unusable_scans[scans.subject] if r.cause in REGION_CAUSES}
            present.append([scans.has_imaging and s in scans.files and r not in lost for s, r in groups])
            if self.imaging["volumes"]:
                empty = sum(r.cause is Cause.EMPTY_REGION for r in self.inputs.unusable_scans[scans.subject])
                present[-1].append(scans.has_imaging and empty < len(self.imaging["regions"]))
        parts = [f"{s}_{r}" for s, r in groups] + [VOLUMES] * self.imaging["volumes"]
        return Availability([scans.subject for scans in self.inputs.sheet], parts, np.array(present))

    def roster(self, has_outcome: bool) -> Roster:
        outcome, event = None, {}
        if has_outcome and (clinical := self.inputs.clinical):
            outcome = self.renamed(
                {name: value for name, value in clinical.outcome.items() if name not in clinical.unusable}
            )
            event = self.renamed(clinical.event)
        shown = self.inputs.clinical.described if self.inputs.clinical else {}
        described = {title: self.renamed(values) for title, values in shown.items()}
        families = self.inputs.families if len(set(self.inputs.families.values())) > 1 else {}
        return Roster(
            self.cohort,
            self.reasons,
            self.subjects,
            self._availability(),
            outcome,
            event,
            self._covariates(),
            described,
            families,
        )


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
        sources.append(_Source("imaging", label_of(config["imaging"]["phenotypes"]), matrix.rows, unusable))
    if clinical := inputs.clinical:
        unusable = {name: [reason] for name, reason in clinical.unusable.items()}
        columns: list[Mapping[str, object]] = [clinical.outcome, clinical.event, *clinical.covariates.values()]
        records: dict[str, object] = {name: [own.get(name) for own in columns] for name in clinical.subjects}
        sources.append(_Source("clinical", label_of(config["clinical"]["table"]), clinical.subjects, unusable, records))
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
    """Under ``complete``, only the first input's subjects are looked for in the others."""
    cohort, sources = config["cohort"] if is_partial(config) else "complete", _sources(config, inputs)
    aliases = {scans.subject: scans.genomic_id for scans in inputs.sheet if scans.genomic_id}
    measured = inputs.genomics.rows if inputs.genomics else []
    subjects: list[str] = []
    reasons: dict[str, list[Reason]] = {}
    names = {}
    for source in sources:
        present, absent, first = set(source.subjects), Reason(Cause.ABSENT, (source.kind,)), source is sources[0]
        widens = cohort != "complete" and source.kind == "clinical"
        surplus: dict[str, Reason] = {}
        with problems.catch():
            if first or widens:  # it brings subjects into the cohort
                samples = {name: aliases.get(name, name) for name in present}
                surplus = surplus_samples(samples, measured, source.path, subjects, source.records)
        present -= surplus.keys()
        if first:
            subjects = [subject for subject in source.subjects if subject in present]
            reasons = {subject: [] for subject in subjects}
        wanted = {s: s if source.kind != "genomics" and s in present else aliases.get(s, s) for s in subjects}
        patients = {patient_key(name): s for s in subjects if is_barcode(name := aliases.get(s, s))}
        with problems.catch():
            matching = match(wanted.values(), present, source.path)
            if not widens:
                require_overlap(wanted.values(), present, matching, source.path)
            found = names[source.kind] = {
                s: matching.pairs[name] for s, name in wanted.items() if name in matching.pairs
            }
            for subject in subjects:
                reasons[subject] += source.unusable.get(found[subject], []) if subject in found else [absent]
            reasons |= {name: [reason] for name, reason in surplus.items() if name not in reasons}
            for name in sorted(present - set(matching.pairs.values()) - set(subjects)):
                if name in reasons and reasons[name][0].cause in (Cause.NOT_PRIMARY, Cause.SAME_PATIENT):
                    continue
                reasons[name] = [matching.passed_over.get(name, Reason(Cause.ABSENT, (sources[0].kind,)))]
                if name in matching.passed_over:
                    continue
                if patient_key(name) in patients:
                    reasons[name] = [Reason(Cause.SAME_PATIENT, (patients[patient_key(name)],))]
                elif widens and name not in aliases.values():
                    subjects.append(found.setdefault(name, name))
                    reasons[name] += source.unusable.get(name, [])
                elif cohort != "complete" and "clinical" in names and not widens:
                    reasons[name].append(Reason(Cause.ABSENT, ("clinical",)))
    return Study(inputs, dict(sorted(reasons.items())), names, cohort, config.get("imaging", {}))


def _suggest_all(config: Config, inputs: Inputs, cohort: Cohort) -> None:
    gain, problems = "", Problems()
    with collect(), problems.catch():
        wider = _match(config | {"cohort": "all"}, inputs, problems)
        problems.stop_if_any()
        gain = gain_from_all(cohort, wider.roster(has_outcome=True))
    if gain:
        warn(gain)


def inspect(config: Config, voxels: bool = True) -> Study:
    """A run leaves the images' ``voxels`` to its subjects' jobs."""
    problems = Problems()
    study = _match(config, read_inputs(config, problems, voxels), problems)
    problems.stop_if_any()
    if "demo" in config and own_inputs(config):
        warn(
            "The config names your own input files, but it still has the section demo, so the demo's covariates and "
            "penalty may also remain. Check each setting and remove that section, or start again with `radiosel init "
            "DIR`."
        )
    if matrix := study.inputs.phenotypes:
        report_missing_values(
            matrix, label_of(config["imaging"]["phenotypes"]), excludes_patients=not is_partial(config)
        )
    if not study.inputs.sheet:  # the check of the scans does this for a sheet
        warn_of_visits(study.subjects)
    with collect():  # warnings wait for the final cohort, which the images' contents may still shrink
        cohort = review_cohort(study, config)
    if {"imaging", "genomics", "outcome"} <= config.keys() and "cohort" not in config and cohort.left_out:
        _suggest_all(config, study.inputs, cohort)
    return replace(study, checks=check_cohort(study, cohort, config))


def review_cohort(study: Study, config: Config) -> Cohort:
    cohort = settle(study.roster("outcome" in config))
    if cohort.outcome:
        model_of(config["outcome"]).response(cohort.outcome)
    return cohort
