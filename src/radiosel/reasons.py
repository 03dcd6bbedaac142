"""Why a subject cannot be used. Reasons are values, and are worded last."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from enum import Enum

from radiosel.messages import counted


class Cause(Enum):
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


@dataclass(frozen=True)
class Reason:
    cause: Cause
    details: tuple[str, ...] = ()

    def __str__(self) -> str:
        return self.cause.value.format(*self.details)


def worded(reasons: Iterable[Reason]) -> str:
    return "; ".join(map(str, reasons))


def lost_to(reasons: Mapping[str, Iterable[Reason]]) -> dict[Reason, list[str]]:
    """The subjects that each reason costs, the costliest first."""
    lost = defaultdict(list)
    for subject, own in reasons.items():
        for reason in own:
            lost[reason].append(subject)
    return dict(sorted(lost.items(), key=lambda item: -len(item[1])))


def losses(reasons: Mapping[str, Iterable[Reason]]) -> str:
    costliest = list(lost_to(reasons).items())[:8]
    return "".join(f"{counted(len(names), 'subject')} left out: {reason}. " for reason, names in costliest)
