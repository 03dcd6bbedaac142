"""Reads every input, reports all problems at once, and works out who can be analysed."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from radiosel.arrays import Array
from radiosel.cohort_size import FEWEST_SUBJECTS, require_cohort
from radiosel.genomics.checks import require_scale, require_shared_genes
from radiosel.io.clinical import Clinical, read_clinical
from radiosel.io.expression import read_expression
from radiosel.io.gene_sets import read_gene_sets
from radiosel.io.matrices import Matrix, read_by_subject
from radiosel.messages import Problems, collect, counted, located, nearest
from radiosel.outcomes import model_of
from radiosel.outcomes.protocol import Recorded
from radiosel.outcomes.restricted_mean import default_horizon
from radiosel.study.config import Config
from radiosel.study.covariates import encode
from radiosel.study.sample_sheet import Scans, read_sample_sheet
from radiosel.study.scans import open_scans, region_problem
from radiosel.study.subjects import match, require_overlap


@dataclass
class Inputs:
    sheet: list[Scans] = field(default_factory=list)
    unusable_scans: dict[str, str] = field(default_factory=dict)
    phenotypes: Matrix | None = None  # subjects in rows, as in genomics
    genomics: Matrix | None = None  # expression or ready scores
    gene_sets: dict[str, frozenset[str]] = field(default_factory=dict)
    clinical: Clinical | None = None


@dataclass(frozen=True)
class Study:
    inputs: Inputs
    reasons: dict[str, str]  # everyone seen -> why they are left out, or ""
    names: dict[str, dict[str, str]]  # input -> subject -> their name there

    @property
    def subjects(self) -> list[str]:
        return sorted(subject for subject, reason in self.reasons.items() if not reason)

    def rows(self, source: str, matrix: Matrix) -> Array:
        return matrix.take_rows([self.names[source][subject] for subject in self.subjects])

    def clinical_records(self) -> dict[str, Config]:
        if not (clinical := self.inputs.clinical):
            return {}
        return {
            subject: {
                "outcome": clinical.outcome.get(name := self.names["clinical"][subject]),
                "event": clinical.event.get(name),
                "covariates": {covariate: values[name] for covariate, values in clinical.covariates.items()},
            }
            for subject in self.subjects
        }


def outcome_of(records: Collection[Config], settings: Config) -> Config:
    """The analysis's y and covariates, and what the report says of them."""
    recorded = np.array([record["outcome"] for record in records])
    names = next(iter(records))["covariates"]
    covariates = encode({name: [record["covariates"][name] for record in records] for name in names}, len(records))
    event = np.array([record["event"] for record in records]) if "event" in settings else None
    outcome = {
        "values": vars(model_of(settings).response(Recorded(recorded, event)))["values"],
        "covariates": covariates,
    }
    if event is not None:
        outcome |= {"time": recorded, "event": event, "horizon": settings.get("horizon", default_horizon(recorded))}
    return outcome


def lost_to(reasons: Mapping[str, str]) -> dict[str, list[str]]:
    """The subjects that each reason costs."""
    lost = defaultdict(list)
    for subject, own in reasons.items():
        for reason in filter(None, own.split("; ")):
            lost[reason].append(subject)
    return lost


def losses(reasons: Mapping[str, str]) -> str:
    costliest = sorted(lost_to(reasons).items(), key=lambda item: -len(item[1]))[:8]
    return "".join(f"{counted(len(names), 'subject')} left out: {reason}. " for reason, names in costliest)


def require_enough(reasons: Mapping[str, str], config: Config) -> None:
    size = sum(not reason for reason in reasons.values())
    require_cohort(size, losses(reasons), FEWEST_SUBJECTS if "outcome" in config else 3)


def _read_scans(imaging: Config, inputs: Inputs, problems: Problems) -> None:
    inputs.sheet = read_sample_sheet(Path(imaging["samples"]), [each["name"] for each in imaging["sequences"]])
    for scans in inputs.sheet:
        reasons = [f"has no {role} file in the sample sheet" for role in scans.lacking]
        if not reasons:
            with problems.catch():
                regions = open_scans(scans.files, imaging).regions
                reasons = [region_problem(name, len(places)) for name, places in regions.items()]
        if any(reasons):
            inputs.unusable_scans[scans.subject] = "; ".join(filter(None, reasons))


def _read_expression(genomics: Config, inputs: Inputs, problems: Problems) -> None:
    with problems.catch():
        inputs.gene_sets = read_gene_sets([Path(path) for path in genomics["gene_sets"]])
    listed = set[str]().union(*inputs.gene_sets.values())
    matrix = read_expression(Path(genomics["expression"]), listed)
    with problems.catch(genomics["expression"]):
        require_scale(matrix.values, genomics["scale"])
    if inputs.gene_sets:
        with located(genomics["expression"]):
            require_shared_genes(matrix.rows, listed)
        inputs.genomics = matrix.transposed()


def _read(config: Config, problems: Problems) -> Inputs:
    inputs, imaging, genomics = Inputs(), config.get("imaging", {}), config.get("genomics", {})
    with problems.catch():
        if "samples" in imaging:
            _read_scans(imaging, inputs, problems)
    with problems.catch():
        if "clinical" in config:
            inputs.clinical = read_clinical(config["clinical"], config.get("outcome"))
    known = [scans.genomic_id or scans.subject for scans in inputs.sheet]
    known += inputs.clinical.subjects if inputs.clinical else []
    with problems.catch():
        if "expression" in genomics:
            _read_expression(genomics, inputs, problems)
        elif "scores" in genomics:
            inputs.genomics = read_by_subject(Path(genomics["scores"]), "pathway", known)
    with problems.catch():
        if "phenotypes" in imaging:
            inputs.phenotypes = read_by_subject(Path(imaging["phenotypes"]), "phenotype", known)
    if inputs.genomics:
        pathways = inputs.gene_sets or inputs.genomics.columns
        for name in config.get("selection", {}).get("always_include", []):
            if name not in pathways:
                problems.add(f"selection.always_include names '{name}', which is no pathway. {nearest(name, pathways)}")
    return inputs


def _incomplete(matrix: Matrix, most_missing: float, what: str) -> dict[str, str]:
    shares = np.isnan(matrix.values).mean(axis=1)
    return {
        name: f"has missing {what}" for name, share in zip(matrix.rows, shares, strict=True) if share > most_missing
    }


def _sources(config: Config, inputs: Inputs) -> list[tuple[str, str, list[str], dict[str, str]]]:
    """Each input's kind, file, subjects and unusable subjects. The first one's spelling names the cohort."""
    sources = []
    if inputs.sheet:
        subjects = [scans.subject for scans in inputs.sheet]
        sources.append(("imaging", config["imaging"]["samples"], subjects, inputs.unusable_scans))
    if matrix := inputs.phenotypes:
        sources.append(("imaging", config["imaging"]["phenotypes"], matrix.rows, _incomplete(matrix, 0, "phenotypes")))
    if clinical := inputs.clinical:
        sources.append(("clinical", config["clinical"]["table"], clinical.subjects, clinical.unusable))
    if matrix := inputs.genomics:
        ready = "scores" in config["genomics"]
        unusable = _incomplete(matrix, 0, "scores") if ready else _incomplete(matrix, 0.5, "values for most genes")
        sources.append(("genomics", config["genomics"]["scores" if ready else "expression"], matrix.rows, unusable))
    return sources


def _match(config: Config, inputs: Inputs, problems: Problems) -> Study:
    sources = _sources(config, inputs)
    if not sources:
        return Study(inputs, {}, {})
    first, _, subjects, _ = sources[0]
    aliases = {scans.subject: scans.genomic_id for scans in inputs.sheet if scans.genomic_id}
    reasons: dict[str, list[str]] = {subject: [] for subject in subjects}
    names = {}
    for kind, path, offered, unusable in sources:
        present = set(offered)
        wanted = {s: s if kind != "genomics" and s in present else aliases.get(s, s) for s in subjects}
        with problems.catch():
            matching = match(wanted.values(), offered, path)
            require_overlap(wanted.values(), offered, matching, path)
            names[kind] = {subject: matching.pairs[name] for subject, name in wanted.items() if name in matching.pairs}
            for subject in subjects:
                name = names[kind].get(subject)
                reasons[subject] += [f"is not in the {kind} input"] if name is None else [unusable.get(name, "")]
            for name in sorted(present - set(matching.pairs.values()) - set(subjects)):
                reasons[name] = [matching.passed_over.get(name, f"is not in the {first} input")]
    return Study(inputs, {name: "; ".join(filter(None, parts)) for name, parts in sorted(reasons.items())}, names)


def inspect(config: Config) -> Study:
    problems = Problems()
    inputs = _read(config, problems)
    study = _match(config, inputs, problems)
    problems.stop_if_any()
    with collect():  # warnings wait for the final cohort, which the images' contents may still shrink
        review_cohort(study, config)
    return study


def review_cohort(study: Study, config: Config) -> None:
    require_enough(study.reasons, config)
    if "outcome" in config:
        outcome_of(study.clinical_records().values(), config["outcome"])
