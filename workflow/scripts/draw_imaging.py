"""Draws the example slice and the densities."""

from radiosel.pipeline.job import Job, run
from radiosel.records.inputs import Members
from radiosel.records.scans import ScanBatch
from radiosel.records.stages import Phenotyped
from radiosel.report.imaging import densities_figure, intensity_label, modes_figure, slice_figure, variance_figure
from radiosel.report.style import save


def main(job: Job) -> None:
    cohort, imaging = Members.load(job.input["members"]), job.settings["imaging"]
    groups = {(group.sequence, group.region): group.pca for group in Phenotyped.load(job.input["imaging"]).groups}
    scans = ScanBatch.summaries_in(job.input.all("scans"))
    subject = max(
        cohort.subjects, key=lambda name: (len(scans[name].groups), min(group.voxels for group in scans[name].groups))
    )
    pictures = next(own for name, own in ScanBatch.pictures_in(job.input.all("scans")) if name == subject)
    sequences, regions = ([each["name"] for each in imaging[key]] for key in ("sequences", "regions"))
    intensity = intensity_label(imaging["normalization"])
    figures = {
        "slice": slice_figure(subject, pictures, scans[subject].aspect, sequences, regions),
        "densities": densities_figure(groups, intensity),
        "modes": modes_figure(groups, intensity),
        "variance": variance_figure(groups),
    }
    for name, figure in figures.items():
        save(figure, job.output[name], cohort.synthetic)


if __name__ == "__main__":
    run(main, snakemake)
