"""All of TCGA-LGG under the Cox model beside the restricted mean, and a Cox study of 5,000 synthetic patients."""

import shutil

import numpy as np

from benchmarks.common import DATA, OUTPUT, require, snakemake
from benchmarks.study import usage
from benchmarks.wide import write_study

LGG = {
    "cohort": "all",
    "imaging": {"phenotypes": str(DATA / "lgg61/published_phenotypes.tsv")},
    "genomics": {
        "expression": str(DATA / "lgg61/expression_2127_genes_511_subjects.tsv.gz"),
        "gene_sets": sorted(map(str, DATA.glob("gene_sets/*.gmt"))),
    },
    "clinical": {
        "table": str(DATA / "clinical/tcga_cdr_2018_LGG.tsv"),
        "subject": "bcr_patient_barcode",
        "covariates": ["age_at_initial_pathologic_diagnosis"],
    },
}


def main() -> None:
    times: dict[str, list[float]] = {"restricted_mean": [], "cox": []}
    for model in [*times] * 3:
        shutil.rmtree(folder := OUTPUT / "cox", ignore_errors=True)
        times[model].append(snakemake(folder, LGG | {"outcome": {"model": model, "time": "OS.time", "event": "OS"}}))
    plain, cox = (np.median(each) for each in times.values())
    print(f"507 patients: cox {cox:.1f} s, restricted_mean {plain:.1f} s; ratio {cox / plain:.2f}")
    config = write_study("cox", 5000, 61, 1283, 143, genes=2127) | {
        "outcome": {"model": "cox", "time": "days", "event": "died"}
    }
    print(f"5,000 patients, 2,127 genes and 1,283 pathways: {snakemake(folder, config):.0f} s")
    require(usage(folder).peak.max() < 2000, "no job takes over 2 GB")
