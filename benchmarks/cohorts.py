"""Every real cohort with survival, as pathway scores beside time, event and, where it is recorded, age."""

from functools import cache

import pandas as pd

import radiosel
from benchmarks.common import DATA, gene_sets, table
from benchmarks.validity import lgg
from radiosel.messages import collect

_GLIOMA = {"survival": "time", "status": "event", "Age": "age"}
_FILES = {
    "lung": "lung_histology/",
    "Freije": "glioma_arrays/Freije_",
    "Phillips": "glioma_arrays/Phillips_",
    "GSE1992": "breast_arrays/GSE1992_",
    "GSE3143": "breast_arrays/GSE3143_",
    "GSE4335": "breast_arrays/GSE4335_",
    "CHOP": "lymphoma/CHOP_",
    "RCHOP": "lymphoma/RCHOP_",
    "ovary": "ovary/GSE51088_",
}
NAMES = ("LGG", *_FILES, "NSCLC")


def _nsclc() -> tuple[pd.DataFrame, pd.DataFrame]:
    given = pd.read_csv(DATA / "cohorts/nsclc/clinical.csv", index_col=0)
    last, first = (pd.to_datetime(given[name], errors="coerce") for name in ("Date of Last Known Alive", "CT Date"))
    clinical = {
        "time": (last - first).dt.days,
        "event": (given["Survival Status"] == "Dead").astype(float),
        "age": given["Age at Histological Diagnosis"],
    }
    expression = pd.read_csv(DATA / "cohorts/nsclc/expression_zscores.csv", index_col=0)
    return expression.T if expression.index.isin(given.index).any() else expression, pd.DataFrame(clinical)


@cache
def cohort(name: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The scores and the clinical table, with the same subjects in rows."""
    if name == "LGG":
        return lgg().scores, lgg().clinical
    if name == "NSCLC":
        expression, clinical = _nsclc()
    else:
        expression = table(f"cohorts/{_FILES[name]}expression.tsv.gz")
        clinical = table(f"cohorts/{_FILES[name]}clinical.tsv").rename(columns=_GLIOMA)[["time", "event", "age"]]
    clinical = clinical.dropna(axis=1, how="all").dropna().sort_index()
    clinical = clinical[clinical.index.isin(expression.columns) & (clinical.time > 0)]
    with collect():
        return radiosel.gsva(expression[clinical.index], gene_sets()), clinical
