"""Why a patient cannot be used. Reasons are values, and are put into words last."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from enum import Enum

from radiosel.messages import counted


class Cause(Enum):
    """The values are the texts in the result tables, which programs read, so they never change."""

    ABSENT = "is not in the {} input"
    NOT_PRIMARY = "is not a primary tumour sample in {}"
    SAME_PATIENT = "is the same patient as {}"
    NO_FILE = "has no {} file in the sample sheet"
    EMPTY_REGION = "region {} is empty"
    SINGLE_VOXEL = "region {} is a single voxel"
    CONSTANT_REGION = "region {} is constant in {}"
    LOST_REGION = "region {} has fewer than two voxels in {}"
    NOT_REGISTERED = "has a {} image that could not be registered"
    MISSING_PHENOTYPES = "has missing phenotypes"
    MISSING_SCORES = "has missing scores"
    MISSING_GENES = "has missing values for most genes"
    RARE_PHENOTYPES = "has only phenotypes that under half of the imaged subjects have"
    SEPARATE = "has imaging, and so takes no part in stage two under cohort: separate"
    NO_VALUE = "has no value for {}"
    UNDATED_EVENT = "had an event, but has no {}"
    NO_TIME = "has a time of {}, which is not positive"


REGION_CAUSES = (Cause.EMPTY_REGION, Cause.SINGLE_VOXEL, Cause.CONSTANT_REGION, Cause.LOST_REGION)
# For messages and the report. Each can follow "3 patients:" or "Excluded:".
_LABELS = {
    Cause.ABSENT: "no {} data",
    Cause.NOT_PRIMARY: "not a primary tumour sample in {}",
    Cause.SAME_PATIENT: "another sample of the same patient as {}",
    Cause.NO_FILE: "no {} file in the sample sheet",
    Cause.EMPTY_REGION: "region {} is empty",
    Cause.SINGLE_VOXEL: "region {} is a single voxel",
    Cause.CONSTANT_REGION: "region {} has a constant intensity in {}",
    Cause.LOST_REGION: "region {} has fewer than two voxels in {}",
    Cause.NOT_REGISTERED: "the {} image could not be registered",
    Cause.MISSING_PHENOTYPES: "some or all imaging phenotypes are missing",
    Cause.MISSING_SCORES: "some or all pathway scores are missing",
    Cause.MISSING_GENES: "expression is missing for most genes",
    Cause.RARE_PHENOTYPES: "all available phenotypes were dropped, as most imaged patients lack them",
    Cause.SEPARATE: "imaged, and so kept out of the outcome analysis by cohort: separate",
    Cause.NO_VALUE: "no value for {}",
    Cause.UNDATED_EVENT: "had an event, but no value for {}",
    Cause.NO_TIME: "a follow-up time of {}, which is not positive",
}


@dataclass(frozen=True)
class Reason:
    cause: Cause
    details: tuple[str, ...] = ()

    def __str__(self) -> str:
        return self.cause.value.format(*self.details)

    @property
    def label(self) -> str:
        """For a reader, whereas ``str`` gives the text for a result table."""
        if self == Reason(Cause.ABSENT, ("genomics",)):
            return "no expression data"
        return _LABELS[self.cause].format(*self.details)


NOT_IMAGED = Reason(Cause.ABSENT, ("imaging",))


def worded(reasons: Iterable[Reason]) -> str:
    """For a result table."""
    return "; ".join(map(str, reasons))


def labelled(reasons: Iterable[Reason]) -> str:
    """For a reader."""
    return "; ".join(reason.label for reason in reasons)


def lost_to(reasons: Mapping[str, Iterable[Reason]]) -> dict[Reason, list[str]]:
    """The patients to whom each reason applies, the most common reason first."""
    lost = defaultdict(list)
    for subject, own in reasons.items():
        for reason in own:
            lost[reason].append(subject)
    return dict(sorted(lost.items(), key=lambda item: -len(item[1])))


def losses(reasons: Mapping[str, Iterable[Reason]]) -> str:
    commonest = list(lost_to(reasons).items())[:8]
    return "".join(f"{counted(len(names), 'patient')} excluded: {reason.label}. " for reason, names in commonest)
