"""Gathers the stages' results for the report."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from PIL import Image

from radiosel.io.results import read_json, read_records, write_text
from radiosel.messages import Message
from radiosel.outcomes import model_of
from radiosel.records.descriptions import Described
from radiosel.records.inputs import Checked, Settled
from radiosel.records.scans import Intensities
from radiosel.records.stages import Phenotyped, Sampled, Scored, SelectionSummary
from radiosel.records.validated import Validated
from radiosel.report import thumbnails
from radiosel.report.answers import as_text
from radiosel.report.facts import Counts, Facts, Validation
from radiosel.report.page import render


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
                "images": {image.sequence: replace(image, flags=marks[image.sequence]) for image in scans.images},
                "voxels": {group.region: group.voxels for group in scans.groups},
            }
        )
    return sorted(cards, key=lambda card: -card["flagged"])


def _validation(record: Validated, effects: str, coverage: str) -> Validation:
    return Validation(
        record.name,
        len(record.other.groups),
        record.other.told,
        record.accuracies,
        read_records(effects),
        read_records(coverage),
    )


def _warnings_in(figures: Iterable[str]) -> list[Message]:
    texts = []
    for png in figures:
        with Image.open(png) as image:
            texts.append(image.info.get("Warning"))
    return [{"level": "warning", "text": str(text)} for text in dict.fromkeys(texts) if text]


def run(
    *,
    provenance: str,
    checked: str,
    cohort: str,
    subjects: str,
    selection: str,
    candidates: str,
    evidence: str,
    inference: str,
    intervals: str,
    described: str,
    imaging: str = "",
    normalization: str = "",
    intensities: Mapping[str, str],
    genomics: str = "",
    gene_sets: str = "",
    validations: Mapping[str, str],
    effects: Mapping[str, str],
    coverages: Mapping[str, str],
    figures: Mapping[str, str],
    page: str,
    summary: str,
) -> None:
    made, settled, selected = read_json(provenance), Settled.load(cohort), SelectionSummary.load(selection)
    members, sampled, description = settled.cohort, Sampled.load(inference), Described.load(described)
    scored, further = Scored.load(genomics) if genomics else None, list(map(Validated.load, validations.values()))
    messages = [
        *settled.messages,
        *(Phenotyped.messages_in(imaging) if imaging else ()),
        *(scored.messages if scored else ()),
    ]
    facts = Facts(
        provenance=made,
        counts=Counts(
            len(members.subjects),
            len(members.imaged.subjects),
            len(members.followed.subjects),
            selected.pathways,
            selected.phenotypes,
            scored.genes if scored else None,
            sampled.draws,
            sampled.divergences,
        ),
        told=model_of(made["config"]["outcome"]).describe(members.recorded()),
        consensus=selected.consensus,
        screening=selected.screening,
        imaging_map=selected.imaging_map,
        aliases=selected.aliases,
        profiles=description.profiles,
        flow=description.flow,
        characteristics=description.characteristics,
        overview=Checked.load(checked).overview,
        validations=[_validation(each, effects[each.name], coverages[each.name]) for each in further],
        subjects=read_records(subjects),
        gene_sets=read_records(gene_sets) if gene_sets else [],
        candidates=read_records(candidates),
        evidence=read_records(evidence),
        intervals=read_records(intervals),
        messages=[
            *messages,
            *selected.messages,
            *sampled.messages,
            *(message for each in further for message in each.messages),
            *_warnings_in(figures.values()),
        ],
    )
    cards = _cards(read_records(normalization) if normalization else [], intensities)
    write_text(page, render(facts, {name: Path(png).read_bytes() for name, png in figures.items()}, cards))
    write_text(summary, as_text(facts))
