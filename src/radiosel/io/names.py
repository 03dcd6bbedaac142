"""Subjects' names, as different tools spell them."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from unicodedata import normalize

from radiosel.messages import InputError

_BARCODE = re.compile(r"(TCGA-\w\w-\w{4})(?:-(\d\d)[A-Z]?(?:-.*)?)?")
_PRIMARY = ("01", "03", "09")  # TCGA's sample types for a primary solid tumour and primary blood cancers
TCGA_SITE = "tcga_site"  # a column that every table of TCGA's patients has, since their barcodes hold it
_SMALLEST_SITE = 10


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


def respelt(names: Sequence[str], known: Collection[str]) -> list[str]:
    """Each name as it stands among the ``known``, where that is one to one."""
    others, new = set(known).difference(names), {name for name in names if name not in known and is_primary(name)}
    keys = Counter(map(patient_key, (*new, *others)))
    by_key = {key: name for name in others if keys[key := patient_key(name)] == 2}
    return [by_key.get(patient_key(name), name) if name in new else name for name in names]


def tcga_sites(names: Collection[str], source: object = "") -> dict[str, str]:
    """The tissue source site of each barcode. Small sites are pooled, as no model could adjust for each."""
    sites = {name: patient_key(name)[5:7] for name in names if is_barcode(name)}
    if source and not sites:
        raise InputError(
            f"{source}: the table has no column '{TCGA_SITE}', and no TCGA barcodes to derive it from. Remove that "
            "name from the config."
        )
    sizes = Counter(patient[5:7] for patient in set(map(patient_key, sites)))
    return {name: site if sizes[site] >= _SMALLEST_SITE else "other" for name, site in sites.items()}
