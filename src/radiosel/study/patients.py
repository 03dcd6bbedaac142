"""Tells the patient from the visit, in the names of public collections."""

import re

from radiosel.io.names import patient_key

_VISITS = re.compile(
    r"(sub-[a-z0-9]+)_ses-([a-z0-9]+)|(UPENN-GBM-\d+)_(\d+)|(BraTS-[a-z]+-\d+)-(\d+)|(UCSF-PDGM-\d+)_FU(\d+)d"
    r"|(Patient-\d+)_week-([\d-]+)|(TCGA-\w\w-\w{4})_(\d{4}\.\d\d\.\d\d)",
    re.IGNORECASE,
)


def patient_and_visit(name: str) -> tuple[str, str]:
    if match := _VISITS.fullmatch(name):
        patient, visit = filter(None, match.groups())
        return patient, visit
    return name, ""


def person(name: str) -> str:
    """The same for all of one patient's names."""
    return patient_key(patient_and_visit(name)[0])


def visit_order(visit: str) -> tuple[int, ...] | None:
    """None where the name does not tell when it was."""
    if re.fullmatch(r"|pre(op|operative|treatment)?|baseline|bl", visit, re.IGNORECASE):
        return (-1,)
    if re.match("post|follow|fu", visit, re.IGNORECASE):
        return (10**9, *map(int, re.findall(r"\d+", visit)))
    return tuple(map(int, re.findall(r"\d+", visit))) or None
