"""Gathers the stages' results for the report."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from radiosel.io.results import read_json, read_records, read_values, write_text
from radiosel.outcomes import model_of
from radiosel.pipeline.records.inputs import Settled
from radiosel.pipeline.records.scans import Intensities
from radiosel.pipeline.records.stages import Phenotyped, Sampled, Scored, SelectionSummary
from radiosel.report import thumbnails
from radiosel.report.page import render

# The rest are tables.
_READERS: dict[str, Callable[[str], Any]] = {
    "provenance": read_json,
    "scores": read_values,
    "cohort": Settled.load,
    "imaging": Phenotyped.messages_in,
    "genomics": Scored.load,
    "selection": SelectionSummary.load,
    "inference": Sampled.load,
}


def _cards(normalization: Sequence[Mapping[str, Any]], intensities: Mapping[str, str]) -> list[dict[str, Any]]:
    flags: dict[str, dict[str, list[str]]] = defaultdict(dict)
    for row in normalization:
        flags[row["subject"]][row["sequence"]] = list(filter(None, row["flags"].split(";")))
    cards = []
    for subject, marks in flags.items():
        scans = Intensities.summary_in(intensities[subject])
        cards.append(
            {
                "subject": subject,
                "flagged": sum(map(len, marks.values())),
                "strip": thumbnails.strip(Intensities.pictures_in(intensities[subject]), scans.aspect),
                "sequences": [replace(image, flags=marks[image.sequence]) for image in scans.images],
                "voxels": {group.region: group.voxels for group in scans.groups},
            }
        )
    return sorted(cards, key=lambda card: -card["flagged"])


def run(*, page: str, intensities: Mapping[str, str], figures: Mapping[str, str], **results: str) -> None:
    facts: dict[str, Any] = {name: _READERS.get(name, read_records)(path) for name, path in results.items()}
    messages = [*facts["cohort"].messages, *facts.get("imaging", ())]
    facts["messages"] = messages + [
        m for name in ("genomics", "selection", "inference") if name in facts for m in facts[name].messages
    ]
    facts["outcome"] = model_of(facts["provenance"]["config"]["outcome"]).describe(facts["cohort"].cohort.recorded())
    facts["figures"] = {name: thumbnails.data_address(Path(png).read_bytes(), "png") for name, png in figures.items()}
    facts["cards"] = _cards(facts.get("normalization", []), intensities)
    write_text(page, render(facts))
