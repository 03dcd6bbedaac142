"""Subjects' names, as different tools spell them."""

import re
from unicodedata import normalize

_BARCODE = re.compile(r"(TCGA-\w\w-\w{4})(?:-(\d\d)[A-Z]?(?:-.*)?)?")
_PRIMARY = ("01", "03", "09")  # TCGA's sample types for a primary solid tumour and primary blood cancers


def spelling(name: str) -> str:
    """Undoes what R and spreadsheets do to a name: its case, its punctuation, an X before a digit."""
    return re.sub(r"^X(?=\d)", "", re.sub(r"[\s._-]", "-", normalize("NFKC", name).upper()))


def patient_key(name: str) -> str:
    return barcode[1] if (barcode := _BARCODE.fullmatch(spelling(name))) else spelling(name)


def is_barcode(name: str) -> bool:
    return bool(_BARCODE.fullmatch(spelling(name)))


def is_normal(name: str) -> bool:
    """Sample types from 10 on are normal tissue, controls and cell lines."""
    barcode = _BARCODE.fullmatch(spelling(name))
    return bool(barcode and barcode[2] and barcode[2] >= "10")


def is_primary(name: str) -> bool:
    barcode = _BARCODE.fullmatch(spelling(name))
    return not barcode or barcode[2] is None or barcode[2] in _PRIMARY
