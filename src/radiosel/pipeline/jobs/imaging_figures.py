"""Draws the example slice and the densities."""

from collections.abc import Mapping, Sequence
from dataclasses import fields

from radiosel.imaging.density import DensityPCA
from radiosel.io.results import read_arrays, read_details, read_json
from radiosel.report.imaging import densities_figure, modes_figure, slice_figure, variance_figure
from radiosel.report.style import save


def run(normalization: str, pngs: Sequence[str], *, cohort: str, imaging: str, intensities: Mapping[str, str]) -> None:
    members, (details, arrays) = read_json(cohort), read_arrays(imaging)
    groups = {
        (sequence, region): DensityPCA(*(arrays[f"{number}_{part.name}"] for part in fields(DensityPCA)))
        for number, (sequence, region) in enumerate(details["groups"])
    }

    def smallest_region(subject: str) -> int:
        return min(group["voxels"] for group in read_details(intensities[subject])["groups"])

    subject = max(members["subjects"], key=smallest_region)
    own, pictures = read_arrays(intensities[subject], prefix="pictures")
    intensity = "Intensity" + " (white-stripe standard deviations)" * (normalization == "white_stripe")
    figures = (
        slice_figure(subject, pictures["pictures"], own["aspect"], groups),
        densities_figure(groups, intensity),
        modes_figure(groups, intensity),
        variance_figure(groups),
    )
    for figure, png in zip(figures, pngs, strict=True):
        save(figure, png, members["synthetic"])
