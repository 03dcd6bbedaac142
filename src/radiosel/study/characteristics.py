"""The flow of patients into each stage, and their characteristics with and without imaging."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from radiosel.arrays import Array
from radiosel.outcomes.survival_curves import median_time
from radiosel.reasons import NOT_IMAGED, Cause, Reason, labelled, worded
from radiosel.study.cohort import Cohort
from radiosel.study.covariates import as_spelt, categories, is_categorical


@dataclass(frozen=True)
class Stage:
    """One box of the flow of patients."""

    name: str
    subjects: int
    lost: dict[str, int]  # by reason, as the result table has it
    excluded: dict[str, int] = field(default_factory=dict)  # the same, in words for a reader


@dataclass(frozen=True)
class Characteristic:
    name: str
    imaged: float
    not_imaged: float
    difference: float  # standardized; NaN where it has no meaning


def _of_outcome(reason: Reason) -> bool:
    causes = (Cause.NO_VALUE, Cause.NO_TIME, Cause.UNDATED_EVENT, Cause.SEPARATE)
    return reason.cause in causes or reason == Reason(Cause.ABSENT, ("clinical",))


def _stage(name: str, subjects: int, lost: Sequence[Sequence[Reason]], needs_imaging: bool = True) -> Stage:
    decisive = lost if needs_imaging else [[each for each in own if each != NOT_IMAGED] or own for own in lost]
    stored, shown = Counter(map(worded, lost)), Counter(map(labelled, decisive))
    return Stage(name, subjects, dict(stored.most_common()), dict(shown.most_common()))


def flow(cohort: Cohort) -> list[Stage]:
    def stage(name: str, members: list[str], of_outcome: bool) -> Stage:
        others = (cohort.reasons[subject] for subject in sorted(set(cohort.subjects) - set(members)))
        return _stage(name, len(members), [[r for r in own if _of_outcome(r) == of_outcome] or own for own in others])

    stages = [Stage("Seen in any input", len(cohort.reasons), {})]
    all_imaged = len(cohort.imaged.subjects) == len(cohort.subjects)
    stages.append(_stage("Analysed", len(cohort.subjects), list(cohort.left_out.values()), all_imaged))
    if imaged := cohort.imaged.subjects:
        stages.append(stage("Stage one: imaging", imaged, False))
    return [*stages, stage("Stage two: outcome", cohort.followed.subjects, True)]


def _compared(name: str, values: Array, imaged: Array, share: bool = False) -> Iterator[Characteristic]:
    """The difference is in the root mean square of the two groups' standard deviations."""
    groups = values[imaged].astype(float), values[~imaged].astype(float)
    means = [float(own.mean()) if len(own) else np.nan for own in groups]
    sds = [float(own.std(ddof=1)) if len(own) > 1 else np.nan for own in groups]
    difference = (means[0] - means[1]) / pooled if (pooled := np.hypot(sds[0], sds[1]) / np.sqrt(2)) > 0 else np.nan
    if share:
        yield Characteristic(f"{name}, %", 100 * means[0], 100 * means[1], float(difference))
    else:
        yield Characteristic(f"{name}, mean", means[0], means[1], float(difference))
        yield Characteristic(f"{name}, SD", sds[0], sds[1], np.nan)


def characteristics(cohort: Cohort, scores: Mapping[str, Array], unit: str) -> Iterator[Characteristic]:
    """``scores`` are the findings', for everyone in the cohort."""
    imaged, outcome = np.isin(cohort.subjects, cohort.imaged.subjects), cohort.recorded()
    yield Characteristic("Patients", int(imaged.sum()), int(np.sum(~imaged)), np.nan)
    for name, known in (cohort.covariates | cohort.described).items():
        has = np.array([subject in known for subject in cohort.subjects])
        values = [known[subject] for subject in cohort.subjects if subject in known]
        if is_categorical(values):
            texts = categories(values) if name in cohort.covariates else np.array(as_spelt(values))
            for level in np.unique(texts):
                yield from _compared(f"{name} {level}", texts == level, imaged[has], share=True)
        elif values:
            yield from _compared(name, np.array(values), imaged[has])
        if not has.all():
            yield Characteristic(f"{name} not known", int(np.sum(imaged & ~has)), int(np.sum(~imaged & ~has)), np.nan)
    for name, own in scores.items():
        yield next(_compared(f"{name} score in SD", (own - own.mean()) / own.std(ddof=1), imaged))
    seen = np.isin(cohort.followed.subjects, cohort.imaged.subjects)
    yield Characteristic("In stage two", int(seen.sum()), int(np.sum(~seen)), np.nan)
    if (event := outcome.event) is None:
        binary = set(outcome.values.tolist()) <= {0, 1}
        yield from _compared("Outcome positive" if binary else "Outcome", outcome.values, seen, binary)
        return
    yield Characteristic("Events", int(event[seen].sum()), int(event[~seen].sum()), np.nan)
    for name, happened in (("Median follow-up", 1 - event), ("Median time to the event", event)):
        first, second = (median_time(outcome.values[rows], happened[rows]) for rows in (seen, ~seen))
        yield Characteristic(f"{name}, {unit}" if unit else name, first, second, np.nan)
