"""How few subjects are too few."""

from radiosel.messages import InputError, counted, warn

FEWEST_SUBJECTS = 5
SMALL_COHORT = 20


def require_cohort(size: int, losses: str = "", fewest: int = FEWEST_SUBJECTS) -> None:
    if size < fewest:
        raise InputError(
            f"Only {counted(size, 'subject')} can be used, and at least {fewest} are needed. {losses}"
            "Add subjects, or fix the inputs that exclude them."
        )
    if size < SMALL_COHORT:
        warn(
            f"The cohort has only {size} subjects. With fewer than {SMALL_COHORT}, pathway scores, phenotypes and the "
            "noise estimate are unstable: treat the results as a trial run, not as findings."
        )
