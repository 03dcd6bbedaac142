"""Draws the signature, the pathways, the consensus, the map, the selection and the samples."""

import numpy as np
from matplotlib.figure import Figure

from radiosel.io.results import read_records
from radiosel.pipeline.job import Job, run
from radiosel.records.descriptions import Described
from radiosel.records.inputs import Checked, Settled
from radiosel.records.stages import SelectionSummary
from radiosel.report.findings import consensus_figure, selection_figure
from radiosel.report.imaging import intensity_label
from radiosel.report.pathway_plots import map_figure, profiles_figure
from radiosel.report.samples import samples_figure
from radiosel.report.signature_plots import pathways_figure, signature_figure
from radiosel.report.style import save
from radiosel.study.check_results import CohortChecks
from radiosel.study.cohort import Cohort
from radiosel.study.time_units import unit_of


def _samples(checks: CohortChecks | None, cohort: Cohort) -> Figure:
    assert checks and checks.components
    subjects, imaged = checks.subjects, set(cohort.imaged.subjects)
    if checks.sites:
        title, groups = checks.sites[0].name, checks.sites[0].groups(subjects)
    elif 0 < len(imaged) < len(cohort.subjects):
        title, groups = "Imaging", ["yes" if subject in imaged else "no" for subject in subjects]
    else:
        title, groups = "", [""] * len(subjects)
    return samples_figure(checks.components.scores, checks.components.shares, title, groups)


def main(job: Job) -> None:
    settled, summary = Settled.load(job.input["cohort"]), SelectionSummary.load(job.input["selection"])
    profiles = Described.load(job.input["described"]).profiles
    unit = unit_of(job.settings["outcome"])
    intensity = intensity_label(job.settings.get("imaging", {}).get("normalization", ""))
    recorded, screening = settled.cohort.recorded(), summary.screening
    told = job.settings.outcome.describe(recorded)
    shuffled, p_value = (screening.shuffled, screening.p_value) if screening else (None, None)
    groups = np.array([row["tertile"] - 1 for row in read_records(job.input["subjects"])])
    titles = "By tertile of the cross-validated signature", "Cross-validated accuracy"
    figures = {
        "signature": signature_figure(recorded, groups, read_records(job.input["accuracy"]), told, unit, titles),
        "pathways": pathways_figure(read_records(job.input["evidence"]), told),
        "consensus": consensus_figure(summary.consensus, told.effect, told.ratio),
        "findings": profiles_figure(profiles, recorded, unit, told.name, intensity),
        "selection": selection_figure(read_records(job.input["candidates"]), shuffled, p_value),
        "samples": _samples(Checked.load(job.input["checked"]).checks, settled.cohort),
    }
    if summary.imaging_map:
        figures["map"] = map_figure(summary.imaging_map, [profile.pathway for profile in profiles])
    for name, figure in figures.items():
        save(figure, job.output[name], settled.synthetic)


if __name__ == "__main__":
    run(main, snakemake)
