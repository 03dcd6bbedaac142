"""Tells the patient from the visit, in the names of public collections and in the usual ones."""

import re
from collections import defaultdict
from collections.abc import Iterable

from radiosel.io.names import patient_key

_DATE = r"(?:19|20)\d\d[-._]?[01]\d[-._]?[0-3]\d"
_WORDED = (
    r"(?:ses|session|visit|tp|time_?point|week)[._ -]?\d+|baseline|follow[_-]?up_?\d*"
    r"|(?:pre|post)(?:[_-]?op(?:erative)?)?"
)
VISIT_FOLDER = re.compile(rf"{_WORDED}|{_DATE}|\d\d-\d\d-\d{{4}}.*", re.IGNORECASE)
_VISITS = re.compile(
    r"(sub-[a-z0-9]+)_ses-([a-z0-9]+)|(UPENN-GBM-\d+)_(\d+)|(BraTS-[a-z]+-\d+)-(\d+)|(UCSF-PDGM-\d+)_FU(\d+)d"
    r"|(Patient-\d+)_week-([\d-]+)|(TCGA-\w\w-\w{4})_(\d{4}\.\d\d\.\d\d)"
    r"|(UCSD-PTGBM-\d+|RHUH-\d+|brats_(?:tcia|2013)_pat\d+)_(\d+)"
    rf"|(.*\d)[._ -]({_WORDED}|scan[._ -]?\d+|(?=\d{{4}}\D){_DATE})",
    re.IGNORECASE,
)


def patient_and_visit(name: str) -> tuple[str, str]:
    """A ``name`` may be a patient's folder and a visit's, with a slash between them."""
    if "/" in name and VISIT_FOLDER.fullmatch(name.rpartition("/")[2]):
        return name.rpartition("/")[::2]
    if match := _VISITS.fullmatch(name):
        patient, visit = filter(None, match.groups())
        return patient, visit
    return name, ""


def person(name: str) -> str:
    """The same for all of one patient's names."""
    return patient_key(patient_and_visit(name)[0])


def visit_order(visit: str) -> tuple[int, ...] | None:
    """None where the name does not tell when it was."""
    if re.fullmatch(r"|pre[_-]?(op|operative|treatment)?|baseline|bl", visit, re.IGNORECASE):
        return (-1,)
    if re.match("post|follow|fu", visit, re.IGNORECASE):
        return (10**9, *map(int, re.findall(r"\d+", visit)))
    if re.match(r"\d\d-\d\d-\d{4}", visit):  # the day or the month could come first
        return None
    return tuple(map(int, re.findall(r"\d+", visit))) or None


def repeated_patients(subjects: Iterable[str]) -> list[list[str]]:
    """The names of each patient who has several."""
    names = defaultdict(list)
    for subject in subjects:
        names[person(subject)].append(subject)
    return [own for own in names.values() if len(own) > 1]
