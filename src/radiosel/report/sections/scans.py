"""The densities behind the phenotypes, and each subject's scans."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from radiosel.messages import counted
from radiosel.records.scans import ScanBatch
from radiosel.report import thumbnails
from radiosel.report.colours import region_colour
from radiosel.report.numbers import listed
from radiosel.report.results import Results
from radiosel.report.section import Section

_FLAGS = {
    "off_bulk": "stripe off the histogram's bulk",
    "coarse": "few grey levels",
    "far": "far from the cohort",
    "split": "in the smaller of two clusters",
    "tiny_region": "tiny region",
}


def _flag(mark: str) -> str:
    kind, _, region = mark.partition(":")
    return _FLAGS[kind] + (f" ({region})" if region else "")


def _methods(imaging: Mapping[str, Any], phenotypes: int) -> Iterator[str]:
    if "phenotypes" in imaging:
        yield f"{counted(phenotypes, 'imaging phenotype')} were supplied ready-made."
        return
    sequences, regions = (listed([each["name"] for each in imaging[key]]) for key in ("sequences", "regions"))
    if imaging["normalization"] == "white_stripe":
        yield f"Each {sequences} image was normalized by the white-stripe method (Shinohara et al. 2014)."
    else:
        yield f"The {sequences} intensities were not normalized."
    yield (
        f"For each sequence and tumour region ({regions}), kernel densities of the intensities were square-root "
        "transformed, and principal components in the tangent space at their Karcher mean were kept up to "
        f"{100 * imaging['variance']:g}% of the variance, giving {counted(phenotypes, 'phenotype')}."
    )


def _cards(results: Results) -> list[dict[str, Any]]:
    flags: dict[str, dict[str, list[str]]] = defaultdict(dict)
    for row in results.rows("imaging/normalization.tsv"):
        flags[row["subject"]][row["sequence"]] = [_flag(mark) for mark in row["flags"].split(";") if mark]
    summaries, cards = ScanBatch.summaries_in(batches := results.paths("work/subjects/*")), []
    for subject, pictures in ScanBatch.pictures_in(batches):
        if marks := flags.get(subject):
            scans = summaries[subject]
            cards.append(
                {
                    "subject": subject,
                    "flagged": sum(map(len, marks.values())),
                    "strip": thumbnails.strip(pictures, scans.aspect),
                    "images": {image.sequence: replace(image, flags=marks[image.sequence]) for image in scans.images},
                    "voxels": {group.region: group.voxels for group in scans.groups},
                }
            )
    return sorted(cards, key=lambda card: (-card["flagged"], card["subject"]))


def section(results: Results) -> Section:
    if not results.selection.screening:
        return Section()
    methods = list(_methods(results.config["imaging"], results.selection.phenotypes))
    if not results.has("imaging/normalization.tsv"):
        return Section(methods=methods)
    shown = {"cards": _cards(results), "region_colour": region_colour, "outline": thumbnails.outline}
    return Section("Scans", shown, methods=methods)
