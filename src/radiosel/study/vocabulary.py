"""What people and tools call the sequences and the regions of a glioma."""

import re
from collections.abc import Collection, Sequence

from radiosel.io.tables import fold

# Contrast comes first, as its BIDS name ends as that of a plain T1 does.
SEQUENCE_NAMES = {
    "T1Gd": r"t1w?[_-]?(gd|gad|ce|c|post)|ct1w?|ce-[a-z0-9]+(_[a-z]+-[a-z0-9]+)*_t1w",
    "T1": r"t1|t1n|t1w|t1[_-]?pre",
    "FLAIR": r"(t2w?[_-]?)?flair|fla|fl|t2f",
    "T2": r"t2|t2w",
}
_REGION_NAMES = {
    "NC": r"nc|ncr|netc|ncrnet|necrosis|necrotic.*|nonenhancing(tumou?r)?core",
    "ED": r"ed|snfh|(peritumou?ral)?o?edema",
    "ET": r"et|(gd|contrast)?enhanc(ing|ement)(tumou?r|tissue|core)?",
}


def sequence_meant(name: str) -> str:
    return next((own for own, names in SEQUENCE_NAMES.items() if re.fullmatch(names, name, re.IGNORECASE)), name)


def region_meant(name: str, beside: Collection[str] = ()) -> str:
    """NC, ED, ET, or else the folded name. Non-enhancing tumour is the core only where oedema is told from it."""
    if re.fullmatch(r"net|nonenhancing(tumou?r)?", folded := fold(name)):
        others = {region_meant(other) for other in beside}
        return "NC" if "ED" in others and "NC" not in others else folded
    return next((own for own, names in _REGION_NAMES.items() if re.fullmatch(names, folded)), folded)


def region_named(name: str, beside: Collection[str], regions: Sequence[str]) -> str | None:
    """The one region that a segment's or a column's name stands for."""
    same = [region for region in regions if fold(region) == fold(name)]
    if not same and not {fold(other) for other in beside} >= {fold(region) for region in regions}:
        meant = region_meant(name, beside)
        free = [region for region in regions if fold(region) not in map(fold, beside)]
        same = [region for region in free if region_meant(region, regions) == meant]
    return same[0] if len(same) == 1 else None


def is_default_name(name: str) -> bool:
    return bool(re.fullmatch(r"(segment|label|class|tissue)?\d*", fold(name)))
