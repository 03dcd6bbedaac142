"""What was understood of the inputs, in a few lines that would show a misread to someone who knows the study."""

from collections.abc import Iterator

import numpy as np

from radiosel.messages import counted, examples
from radiosel.outcomes.survival_curves import median_time
from radiosel.reasons import NOT_IMAGED, Cause, lost_to
from radiosel.study.cohort import Cohort
from radiosel.study.config import Config
from radiosel.study.covariates import as_spelt, is_categorical
from radiosel.study.inspection import Study

Line = list[str]  # a topic, and what was understood of it
_MOST_REASONS = 6
_OF_A_CELL, _NAMED = (Cause.NO_VALUE, Cause.NO_TIME, Cause.UNDATED_EVENT), 30  # the user may want to look these up


def _range(values: object) -> str:
    low, middle, high = (
        f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.3g}"
        for value in np.quantile(np.array(values, float), [0, 0.5, 1])
    )
    return f"median {middle}, range {low} to {high}"


def _patients(study: Study, cohort: Cohort) -> Iterator[Line]:
    text = f"{counted(len(cohort.subjects), 'subject')} will be analysed"
    if study.cohort != "complete" and cohort.outcome:
        text += f": {len(cohort.imaged.subjects):,} in the imaging analysis (stage one) and"
        text += f" {len(cohort.followed.subjects):,} in the outcome analysis (stage two)"
    yield ["Patients", text]
    left_out = cohort.left_out
    in_part = {subject: reasons for subject, reasons in cohort.reasons.items() if subject not in left_out}
    if study.cohort != "complete":  # having no imaging is then not what loses a subject
        left_out = {subject: [r for r in own if r != NOT_IMAGED] or own for subject, own in left_out.items()}
    for topic, lost in (("Excluded", lost_to(left_out)), ("Partial data", lost_to(in_part))):
        if lost and topic == "Partial data":
            yield [topic, "These patients are included in the analyses for which they have the data."]
        for reason, names in list(lost.items())[:_MOST_REASONS]:
            named = _NAMED if reason.cause in _OF_A_CELL and len(names) <= _NAMED else 2
            yield [topic, f"{counted(len(names), 'patient')}: {reason.label} ({examples(names, named)})"]
        if len(lost) > _MOST_REASONS:
            yield [
                topic,
                f"{counted(len(lost) - _MOST_REASONS, 'other reason')}; after a run, see cohort/subjects.tsv",
            ]


def _clinical(cohort: Cohort, config: Config) -> Iterator[Line]:
    if not (outcome := cohort.outcome):
        return
    if (event := outcome.event) is not None:
        follow_up = median_time(outcome.values, 1 - event)
        unit = config["outcome"].get("time_unit", "")
        followed = "not reached" if np.isnan(follow_up) else f"{follow_up:,.4g} {unit}".strip()
        yield ["Outcome", f"{outcome.counts()}; median follow-up {followed}"]
        yield ["Times", f"to the event or censoring: {_range(outcome.values)} {unit}".strip()]
    elif set(outcome.values.tolist()) <= {0, 1}:
        yield [
            "Outcome",
            f"{config['outcome']['column']}: {outcome.values.sum():,.0f} positive, "
            f"{np.sum(outcome.values == 0):,} negative",
        ]
    else:
        yield ["Outcome", f"{config['outcome']['column']}: {_range(outcome.values)}"]
    for topic, columns in (("Adjusted for", cohort.covariates), ("Descriptive", cohort.described)):
        for name, known in columns.items():
            if is_categorical(values := list(known.values())):
                levels = zip(*np.unique(as_spelt(values), return_counts=True), strict=True)
                text = examples((f"{level} (n = {count:,})" for level, count in levels), 8)
            else:
                text = _range(values) if values else "no values"
            missing = len(cohort.subjects) - len(values)
            yield [topic, f"{name}: {text}" + f"; missing in {missing:,}" * bool(missing)]


def _genomics(study: Study, config: Config) -> Iterator[Line]:
    if not (matrix := study.inputs.genomics):
        return
    span = f"values from {np.nanmin(matrix.values):.3g} to {np.nanmax(matrix.values):.3g}"
    if not (sets := study.inputs.gene_sets):
        count = counted(len(matrix.columns), "pathway score")
        yield ["Pathways", f"{count}, with {span} ({examples(matrix.columns, 2)})"]
        return
    yield [
        "Genes",
        f"{len(matrix.columns):,}, on the {config['genomics']['scale']} scale, with {span} "
        f"({examples(matrix.columns, 3)})",
    ]
    measured = set(matrix.columns)
    found = np.array([len(members & measured) for members in sets.values()])
    share = found.sum() / sum(map(len, sets.values()))
    yield [
        "Gene sets",
        f"{len(sets):,}, with {share:.0%} of their genes measured, a median of {np.median(found):.0f} per set "
        f"({examples(sets, 1)})",
    ]


def _imaging(study: Study, cohort: Cohort) -> Iterator[Line]:
    inputs = study.inputs
    if inputs.phenotypes:
        yield ["Phenotypes", f"{len(cohort.parts):,} taken from the feature table ({examples(cohort.parts, 3)})"]
        if aside := [*inputs.set_aside, *sorted(set(inputs.phenotypes.columns) - set(cohort.parts))]:
            yield ["Not used", f"{counted(len(aside), 'column')} of the feature table ({examples(aside, 4)})"]
    for region, volumes in inputs.volumes.items():
        yield [
            "Regions",
            f"{region}: present in {counted(len(volumes), 'mask')}"
            + (f"; volume in mL: {_range(volumes)}" if volumes else ""),
        ]


def overview(study: Study, cohort: Cohort, config: Config) -> list[Line]:
    lines = [*_patients(study, cohort), *_clinical(cohort, config), *_genomics(study, config), *_imaging(study, cohort)]
    return lines + (study.checks.lines if study.checks else [])


def as_lines(lines: list[Line], indent: str = "  ") -> list[str]:
    """A topic is named once."""
    before = ["", *(topic for topic, _ in lines)]
    return [
        f"{indent}{topic if topic != last else '':14}{text}" for (topic, text), last in zip(lines, before, strict=False)
    ]
