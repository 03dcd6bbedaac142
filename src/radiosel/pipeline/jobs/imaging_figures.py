"""Draws the example slice and the densities."""

from collections.abc import Mapping

from radiosel.records.inputs import Members
from radiosel.records.scans import Intensities
from radiosel.records.stages import Phenotyped
from radiosel.report.imaging import densities_figure, intensity_label, modes_figure, slice_figure, variance_figure
from radiosel.report.style import save


def run(
    normalization: str,
    sequences: list[str],
    regions: list[str],
    *,
    members: str,
    imaging: str,
    intensities: Mapping[str, str],
    png: Mapping[str, str],
    pdf: Mapping[str, str],
) -> None:
    cohort = Members.load(members)
    groups = {(group.sequence, group.region): group.pca for group in Phenotyped.load(imaging).groups}
    scans = {subject: Intensities.summary_in(intensities[subject]) for subject in cohort.subjects}
    subject = max(scans, key=lambda name: (len(scans[name].groups), min(group.voxels for group in scans[name].groups)))
    intensity = intensity_label(normalization)
    figures = {
        "slice": slice_figure(
            subject, Intensities.pictures_in(intensities[subject]), scans[subject].aspect, sequences, regions
        ),
        "densities": densities_figure(groups, intensity),
        "modes": modes_figure(groups, intensity),
        "variance": variance_figure(groups),
    }
    for name, figure in figures.items():
        save(figure, png[name], cohort.synthetic)
