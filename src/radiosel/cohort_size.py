"""How few subjects are too few."""

from radiosel.messages import InputError, counted, warn

FEWEST_SUBJECTS = 5
SMALL_COHORT = 20


def require_cohort(size: int, losses: str = "", fewest: int = FEWEST_SUBJECTS) -> None:
    if size < fewest:
        raise InputError(
            f"Only {counted(size, 'patient')} can be used, and at least {fewest} are needed. {losses}"
            "Add patients, or fix the inputs that exclude them."
        )
    if size < SMALL_COHORT:
        warn(
            f"The cohort has only {size} patients. With fewer than {SMALL_COHORT}, its results are unstable, so treat "
            "them as a trial run."
        )
