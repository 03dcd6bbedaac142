"""The studies of docs/real-studies.md, through the workflow. RADIOSEL_CELLS names some; each keeps its report."""

import os

from benchmarks.common import DATA, OUTPUT, snakemake

_SETS = sorted(map(str, DATA.glob("gene_sets/*.gmt")))
_COX = {"model": "cox", "time": "time", "event": "event"}
_IMAGED = {"cohort": "all", "selection": {"multiplicity": "effective", "penalty_seed": 1}}


def _cohort(stem: str, covariates: list[str], **clinical: str) -> dict[str, dict[str, object]]:
    return {
        "genomics": {"expression": str(DATA / f"cohorts/{stem}expression.tsv.gz"), "gene_sets": _SETS},
        "clinical": {"table": str(DATA / f"cohorts/{stem}clinical.tsv"), "covariates": covariates, **clinical},
    }


def _glioma(name: str) -> dict[str, object]:
    outcome = {"time": "survival", "event": "status", "time_unit": "months"}
    return {"name": name, "outcome": outcome, **_cohort(f"glioma_arrays/{name}_", ["Age"], subject="Sample")}


STUDIES: dict[str, dict[str, object]] = {
    "lgg": _IMAGED
    | {
        "imaging": {"phenotypes": str(DATA / "cohorts/lgg_radiomics/TCGA_LGG_radiomicFeatures.csv")},
        "genomics": {"expression": str(DATA / "lgg61/expression_2127_genes_511_subjects.tsv.gz"), "gene_sets": _SETS},
        "clinical": {
            "table": str(DATA / "clinical/tcga_cdr_2018_LGG.tsv"),
            "subject": "bcr_patient_barcode",
            "covariates": ["age_at_initial_pathologic_diagnosis"],
        },
        "outcome": {"model": "cox", "time": "OS.time", "event": "OS", "time_unit": "days"},
        "validation": [_glioma("Freije"), _glioma("Phillips")],
    },
    "lung": _IMAGED
    | _cohort("lung_histology/", ["age"])
    | {
        "imaging": {"phenotypes": str(DATA / "cohorts/lung_histology/phenotypes.tsv.gz")},
        "outcome": _COX | {"time_unit": "months"},
    },
    "lymphoma": _cohort("lymphoma/CHOP_", [])
    | {"outcome": _COX, "validation": [{"name": "R-CHOP", **_cohort("lymphoma/RCHOP_", [])}]},
    "breast": _cohort("breast_arrays/GSE1992_", ["age"])
    | {
        "outcome": _COX,
        "validation": [
            {"name": "GSE3143", **_cohort("breast_arrays/GSE3143_", [])},
            {"name": "GSE4335", **_cohort("breast_arrays/GSE4335_", ["age"])},
        ],
    },
    "nsclc": _IMAGED
    | {
        "imaging": {"phenotypes": str(DATA / "cohorts/nsclc/pyradiomics_batch.csv")},
        "genomics": {"expression": str(DATA / "cohorts/nsclc/expression_zscores.csv"), "gene_sets": _SETS},
        "clinical": {
            "table": str(DATA / "cohorts/nsclc/clinical.csv"),
            "subject": "Case ID",
            "covariates": ["Age at Histological Diagnosis"],
        },
        "outcome": {
            "model": "cox",
            "start": "CT Date",
            "time": ["Date of Death", "Date of Last Known Alive"],
            "event": "Survival Status",
        },
    },
}


def main() -> None:
    for name in os.environ.get("RADIOSEL_CELLS", " ".join(STUDIES)).split():
        seconds = snakemake(folder := OUTPUT / "real_studies" / name, STUDIES[name])
        print(f"{name}, in {seconds:.0f} s:", (folder / "results/summary.txt").read_text(), sep="\n", flush=True)
