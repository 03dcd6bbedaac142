"""Gathers the stages' results for the report."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from radiosel.io.results import read_arrays, read_details, read_json, read_records, write_text
from radiosel.report import thumbnails
from radiosel.report.page import render

_READERS = {".json": read_json, ".npz": read_details, ".tsv": read_records}


def _cards(normalization: Sequence[Mapping[str, Any]], intensities: Mapping[str, str]) -> list[dict[str, Any]]:
    flags: dict[str, dict[str, list[str]]] = defaultdict(dict)
    for row in normalization:
        flags[row["subject"]][row["sequence"]] = list(filter(None, row["flags"].split(";")))
    cards = []
    for subject, marks in flags.items():
        details, arrays = read_arrays(intensities[subject], prefix="pictures")
        cards.append(
            {
                "subject": subject,
                "flagged": sum(map(len, marks.values())),
                "strip": thumbnails.strip(arrays["pictures"], details["aspect"]),
                "sequences": [image | {"flags": marks[image["sequence"]]} for image in details["sequences"]],
                "voxels": {group["region"]: group["voxels"] for group in details["groups"]},
            }
        )
    return sorted(cards, key=lambda card: -card["flagged"])


def run(*, page: str, intensities: Mapping[str, str], figures: Sequence[str], **results: str) -> None:
    facts = {name: _READERS[Path(path).suffix](path) for name, path in results.items()}
    facts["figures"] = {Path(png).stem: thumbnails.data_address(Path(png).read_bytes(), "png") for png in figures}
    facts["cards"] = _cards(facts.get("normalization", []), intensities)
    write_text(page, render(facts))
