"""Draws the signature, the pathways, the consensus, the map and the selection. None waits for the posterior."""

import numpy as np

from radiosel.io.results import read_records
from radiosel.pipeline.job import Job, run
from radiosel.records.descriptions import Described
from radiosel.records.inputs import Settled
from radiosel.records.stages import SelectionSummary
from radiosel.report.findings import consensus_figure, selection_figure
from radiosel.report.imaging import intensity_label
from radiosel.report.pathway_plots import map_figure, profiles_figure
from radiosel.report.signature_plots import pathways_figure, signature_figure
from radiosel.report.style import save


def main(job: Job) -> None:
    settled, summary = Settled.load(job.input["cohort"]), SelectionSummary.load(job.input["selection"])
    profiles = Described.load(job.input["described"]).profiles
    unit = job.settings["outcome"].get("time_unit", "")
    intensity = intensity_label(job.settings.get("imaging", {}).get("normalization", ""))
    recorded, screening = settled.cohort.recorded(), summary.screening
    told = job.settings.outcome.describe(recorded)
    shuffled, p_value = (screening.shuffled, screening.p_value) if screening else (None, None)
    groups = np.array([row["tertile"] - 1 for row in read_records(job.input["subjects"])])
    titles = "By tertile of the signature, out-of-fold", "Cross-validated"
    figures = {
        "signature": signature_figure(recorded, groups, read_records(job.input["accuracy"]), told, unit, titles),
        "pathways": pathways_figure(read_records(job.input["evidence"]), told),
        "consensus": consensus_figure(summary.consensus, told.effect, told.ratio),
        "findings": profiles_figure(profiles, recorded, unit, told.name, intensity),
        "selection": selection_figure(read_records(job.input["candidates"]), shuffled, p_value),
    }
    if summary.imaging_map:
        figures["map"] = map_figure(summary.imaging_map, [profile.pathway for profile in profiles])
    for name, figure in figures.items():
        save(figure, job.output[name], settled.synthetic)


if __name__ == "__main__":
    run(main, snakemake)
