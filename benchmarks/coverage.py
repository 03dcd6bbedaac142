"""The coverage study behind docs/simulation.md and docs/validity.md, on the paper's cohort. About 30 CPU minutes."""

import pandas as pd

from benchmarks.common import DATA, OUTPUT, snakemake

COHORT = {
    "clinical": {"table": str(DATA / "lgg61/clinical.tsv")},
    "outcome": {"model": "restricted_mean", "time": "os_days", "event": "os_event"},
}
STUDIES = {
    "paper": {"randomizations": ["isotropic", "carving"], "sigmas": ["sd", "known", "scaled_lasso"]},
    "scenarios": {"scenarios": ["censored", "confounded", "imaging"], "sigmas": ["scaled_lasso"]},
    # Its penalty was chosen on other replicates than these.
    "refitted": {"sample_sizes": ["study"], "splits": [], "sigmas": ["refitted_lasso"]},
}


def main() -> None:
    for name, options in STUDIES.items():
        simulation = {"design": str(DATA / "lgg61/candidate_design.tsv"), "priors": ["laplace", "flat"], **options}
        folder = OUTPUT / "coverage" / name
        snakemake(folder, COHORT | {"simulation": simulation}, "simulation")
        summary = pd.read_csv(folder / "results/simulation/summary.tsv", sep="\t")
        aware = summary[summary.method.isin(["isotropic", "carving"])].fillna({"variant": ""})
        print(aware.groupby(["variant", "method", "sigma", "prior"]).coverage.agg(["min", "max"]).round(3))
        print(f"All cells, and the figures, are in {folder / 'results'}.")
