"""Tells by its name a column or row that travels with measurements, but is none."""

import re
from collections.abc import Sequence

from radiosel.io.tables import fold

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
_WORDS = {"outcome": "outcomes", "clinical": "clinical variables", "record": "records' numbers, dates or labels"}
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
    return "pyradiomics' diagnostics" if len(name) > 11 and _DIAGNOSTICS.search(name) else ""


def is_measure(title: str) -> bool:
    """Whether a title names a kind of value, where a subject's name should be."""
    return bool(_MEASURES.fullmatch(fold(title)))


def counts_rows(cells: Sequence[object]) -> bool:
    """0, 1, 2, ... or 1, 2, 3, ..."""
    runs = (range(first, first + len(cells)) for first in (0, 1))
    return len(cells) >= 5 and any(all(c in (k, str(k)) for c, k in zip(cells, run, strict=True)) for run in runs)
