"""Tells a column or row that travels with measurements, but is none."""

import re
from collections.abc import Sequence

import numpy as np

from radiosel.arrays import Array
from radiosel.io.tables import fold
from radiosel.io.tables.dates import is_date

_UNIT = "(in)?(days?|weeks?|months?|years?|yrs?)?"
_KINDS = {
    "outcome": rf"(overall|(progression|disease|relapse|recurrence)free)?survival(time|status|event)?{_UNIT}(from.*)?"
    rf"|(os|pfs|dfs|dss|rfs|pfi|dfi)(time|status|event|censor)?{_UNIT}|(days|months)to(death|last|birth).*"
    rf"|timeto(death|event){_UNIT}|(vital|fu)?status|fustat|futime|(dead)?(status)?event|time|dead|death|died"
    rf"|censor(ed|ship|ing)?|followup(time)?{_UNIT}|outcome|surv(time)?{_UNIT}|days|duration|[01]dead[01]alive",
    "clinical": rf"(patient)?age(at[a-z]+)?{_UNIT}|agey|yearstobirth|(patient)?(sex|gender)|(who(cns)?|tumou?r)?grade"
    r"|stage|kps|(idh[12]?|mgmt|1p19q)(mutation|methylation|codeletion)?status",
    "record": r"mrn|medicalrecord(number|no)?|accession(number|no)?|index|unnamed\d+|row(num|number|names)?|reader"
    r"|(record|patient|subject|case|study|scan|series|lesion|roi|hospital)(u?id|number|no|nr|num)|batch|label|class"
    r"|(study|scan|acquisition|exam|series|ct|mri?|pet|surgery|birth|death|diagnosis)?date(time)?|dateof.*|version"
    r"|yearof.*|level0|no|fold|split|cohort|site|target",
}
_WORDS = {
    "outcome": "outcome variables",
    "clinical": "clinical variables",
    "record": "record numbers, dates or labels",
    "acquisition": "sites, scanners or scanner settings",
}
_SITE = re.compile(
    r"\b(site|cent(er|re)|institut(e|ion)|hospital|clinic|affiliation|scanner|manufacturer|vendor|batch|plate|platform"
    r"|cohort|tss|field strength|instrument model)(id|name)?\b"
)
_IN_THE_BODY = re.compile(
    r"tumou?r|primary|metasta|biopsy|resection|anatom|recurr|relapse|disease|cancer|lesion|icd"
    r"|mass|gravity|dist|\b[xyz]\b"
)
_MOST_SITES, _MOST_TRAITS = 40, 6  # distinct values
_SETTING = re.compile(r"slicethickness|(pixel|voxel)spacing|(repetition|echo|inversion)time|flipangle|^kvp$|^tesla$")
_TRAIT = re.compile(r"\b(idh|mgmt|codel|mutation|mutant|status|subtype|histology|grade|stage|sex|gender|(fe)?male)\b")
_ANY = re.compile("|".join(f"(?P<{kind}>{pattern})" for kind, pattern in _KINDS.items()))
_DIAGNOSTICS = re.compile(r"(^|[_. ])(diagnostics|general_info)[_.]", re.IGNORECASE)
# What a quantifier writes about one sample, and what a test of differential expression writes about none.
_MEASURES = re.compile(
    r"((tpm|fpkm|fpkmuq)?unstranded|stranded(first|second)|tpm|[fr]pkm(uq)?|cpm|numreads|coverage|scaledestimate"
    r"|(raw|normalized|expected|est|read)?counts?|eff(ective)?length|basemean|log2?(fc|foldchange)|lfcse|stat|aveexpr"
    r"|logcpm|(adj)?pval(ue)?|padj|fdr|value|abscall|detectionpvalue)"
)


def not_measured(name: str) -> str:
    """What it is instead, in the plural. Empty for a name that may be a measurement's."""
    if match := _ANY.fullmatch(fold(name)):
        return _WORDS[str(match.lastgroup)]
    return "pyradiomics diagnostics" if len(name) > 11 and _DIAGNOSTICS.search(name) else ""


def words_of(title: str) -> str:
    return " ".join(re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+", title)).lower()


def is_site(title: str) -> bool:
    """Whether a title may be that of a site, scanner or batch, and not of a site in the body."""
    return bool(_SITE.search(words := words_of(title))) and not _IN_THE_BODY.search(words)


def coded_column(title: str, values: Array) -> str:
    """What a column of numbers is instead of a measurement, in the plural. Empty if it may be one."""
    known = values[~np.isnan(values)]
    if len(known) and 19e6 < known[0] < 21e6 and all(is_date(f"{value:.15g}") for value in known):
        return _WORDS["record"]
    # Such words are part of features' names too, as in CenterOfMass, so the values must be a few codes.
    kind = (
        "acquisition"
        if is_site(title) or _SETTING.search(fold(title))
        else "clinical" * bool(_TRAIT.search(words_of(title)))
    )
    most = min(len(known) / 2, _MOST_SITES if kind == "acquisition" else _MOST_TRAITS)
    return _WORDS[kind] if kind and len(np.unique(known)) <= most else ""


def is_measure(title: str) -> bool:
    """Whether a title names a kind of value, where a subject's name should be."""
    return bool(_MEASURES.fullmatch(fold(title)))


def counts_rows(cells: Sequence[object]) -> bool:
    """0, 1, 2, ... or 1, 2, 3, ..."""
    runs = (range(first, first + len(cells)) for first in (0, 1))
    return len(cells) >= 5 and any(all(c in (k, str(k)) for c, k in zip(cells, run, strict=True)) for run in runs)
