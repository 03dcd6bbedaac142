"""Who serves in which stage, with their outcome and covariates. The workflow and the Python API share these rules."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from radiosel.arrays import Array
from radiosel.cohort_size import FEWEST_SUBJECTS, require_cohort
from radiosel.io.name_lists import few_names
from radiosel.messages import about, collect, located, warn
from radiosel.outcomes.protocol import Recorded
from radiosel.reasons import Cause, Reason, losses
from radiosel.study.covariates import encode, levels_of

COHORTS = ("complete", "all", "separate")
Covariates = dict[str, dict[str, float | str]]  # covariate -> subject -> value


@dataclass(frozen=True)
class Availability:
    """Who has which part of the imaging: a region in a sequence, or a column of a feature table."""

    subjects: list[str]
    parts: list[str]
    present: Array


@dataclass(frozen=True)
class Roster:
    """Everyone seen in any input, and what is known of them."""

    cohort: str
    reasons: dict[str, list[Reason]]  # all that each subject lacks
    eligible: list[str]  # may serve in some stage: under complete they have everything, else expression and covariates
    imaging: Availability | None
    outcome: dict[str, float] | None  # of those whose outcome can be used
    event: dict[str, float]
    covariates: Covariates
    described: Covariates = field(default_factory=dict)  # only to be shown; a subject may lack them
    families: dict[str, str] = field(default_factory=dict)  # each phenotype's table, if there are several


@dataclass(frozen=True)
class Stage:
    subjects: list[str]
    covariates: Array


@dataclass(frozen=True)
class Cohort:
    subjects: list[str]  # in either stage
    imaged: Stage
    followed: Stage  # stage two's
    parts: list[str]  # of the imaging, without those that too few have
    outcome: Recorded | None
    covariates: Covariates
    reasons: dict[str, list[Reason]]
    described: Covariates = field(default_factory=dict)
    families: dict[str, str] = field(default_factory=dict)

    def recorded(self) -> Recorded:
        if not self.outcome:
            raise ValueError("The study has no outcome.")
        return self.outcome

    @property
    def left_out(self) -> dict[str, list[Reason]]:
        used = set(self.subjects)
        return {subject: reasons for subject, reasons in self.reasons.items() if subject not in used}


def _imaged(roster: Roster, reasons: dict[str, list[Reason]]) -> tuple[list[str], list[str]]:
    """Those with some imaging, and the parts that at least half of them have."""
    if not (imaging := roster.imaging):
        return [], []
    present = imaging.present & np.isin(imaging.subjects, roster.eligible)[:, None]
    some = present.any(axis=1)
    common = 2 * present.sum(axis=0) >= some.sum()
    if rare := [part for part, kept in zip(imaging.parts, common, strict=True) if not kept]:
        warn(
            f"Phenotypes that are missing in more than half of the imaged patients were dropped ({len(rare):,} in "
            f"all): {few_names(rare, 'Phenotypes that were dropped')}. If they are columns of a feature table, list "
            "them in imaging.ignore_columns to remove this warning."
        )
    usable = present[:, common].any(axis=1)
    for row in np.flatnonzero(some & ~usable):
        reasons[imaging.subjects[row]].append(Reason(Cause.RARE_PHENOTYPES))
    return sorted(imaging.subjects[row] for row in np.flatnonzero(usable)), [
        imaging.parts[j] for j in np.flatnonzero(common)
    ]


def _stage(subjects: Sequence[str], covariates: Mapping[str, Mapping[str, float | str]]) -> Stage:
    values = {name: [known[subject] for subject in subjects] for name, known in covariates.items() if subjects}
    return Stage(list(subjects), encode(values, len(subjects)))


def settle(roster: Roster) -> Cohort:
    reasons = {subject: list(own) for subject, own in roster.reasons.items()}
    imaged, parts = _imaged(roster, reasons)
    fewest, adjusted = (3, {}) if roster.outcome is None else (FEWEST_SUBJECTS, roster.covariates)
    followed = [subject for subject in roster.eligible if subject in (roster.outcome or ())]
    if roster.cohort == "separate":
        for subject in set(followed) & set(imaged):
            reasons[subject].append(Reason(Cause.SEPARATE))
        followed = sorted(set(followed) - set(imaged))

    def stage(subjects: list[str]) -> Stage:
        members = set(subjects)
        require_cohort(
            len(subjects), losses({name: own for name, own in reasons.items() if name not in members}), fewest
        )
        return _stage(subjects, adjusted)

    if roster.cohort == "complete" or imaged == followed or roster.outcome is None:
        subjects = roster.eligible if roster.cohort == "complete" else imaged
        second = stage(subjects)
        first = second if roster.imaging else _stage([], {})
    else:
        subjects = sorted({*imaged, *followed})
        with located("Outcome analysis (stage two)"):
            second = stage(followed)
        with located("Imaging analysis (stage one)"), about("Imaging analysis (stage one)"):
            first = stage(imaged)
    outcome = None
    if roster.outcome is not None:
        event = np.array([roster.event[subject] for subject in followed]) if roster.event else None
        levels = levels_of({name: [values[subject] for subject in followed] for name, values in adjusted.items()})
        outcome = Recorded(np.array([roster.outcome[subject] for subject in followed]), event, levels)
    known = {name: {subject: values[subject] for subject in subjects} for name, values in adjusted.items()}
    shown = {name: {each: own[each] for each in subjects if each in own} for name, own in roster.described.items()}
    return Cohort(subjects, first, second, parts, outcome, known, reasons, shown, roster.families)


def gain_from_all(now: Cohort, roster: Roster) -> str:
    """What a study of complete subjects would gain by ``cohort: all``, in a sentence. Empty if nothing."""
    with collect():
        wider = settle(roster)
    gains = []
    if (more := len(wider.followed.subjects)) > (count := len(now.subjects)):
        gains.append(f"the outcome would be analysed in {more:,} patients instead of {count:,}")
        ratio = count / more
        if (events := wider.recorded().event) is not None and (had := now.recorded().events().sum()):
            gains[0] += f" ({events.sum():.0f} events instead of {had:.0f})"
            ratio = had / events.sum()
        if ratio < 0.8:
            gains[0] += f", with intervals roughly {ratio**0.5:.0%} as wide"
    if (more := len(wider.imaged.subjects)) > count:
        gains.append(f"imaging would come from {more:,} patients instead of {count:,}")
    if not gains:
        return ""
    return (
        f"Only patients with complete data are analysed. With `cohort: all`, {', and '.join(gains)}. To keep the "
        "complete-case analysis and remove this warning, set `cohort: complete`."
    )
