"""The report: one HTML page that needs no other file."""

import json
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from radiosel.bundle import ROOT
from radiosel.messages import counted
from radiosel.records.descriptions import MOST_PROFILES
from radiosel.report import thumbnails
from radiosel.report.answers import MEASURES, answers, finding
from radiosel.report.colours import region_colour
from radiosel.report.facts import Facts
from radiosel.report.methods import REFERENCES, methods
from radiosel.report.numbers import chance, effect, number, stated

_MOST_ROWS = 200  # of a long table; its file has them all
_FLAGS = {
    "off_bulk": "stripe off the histogram's bulk",
    "coarse": "few grey levels",
    "far": "far from the cohort",
    "split": "in the smaller of two clusters",
    "tiny_region": "tiny region",
}


def _caption(name: str) -> str:
    """The captions are shared with `snakemake --report`, and hold no markup."""
    return (ROOT / "workflow" / "report" / f"{name}.rst").read_text(encoding="utf-8")


def _flag(mark: str) -> str:
    kind, _, region = mark.partition(":")
    return _FLAGS[kind] + (f" ({region})" if region else "")


def _pictures(figures: Mapping[str, bytes], profiles: int) -> dict[str, Any]:
    addresses: dict[str, Any] = {
        name: thumbnails.data_address(png, "png") for name, png in figures.items() if name != "findings"
    }
    return addresses | {"findings": thumbnails.rows_of(figures["findings"], min(profiles, MOST_PROFILES))}


def render(facts: Facts, figures: Mapping[str, bytes], cards: Sequence[Mapping[str, Any]]) -> str:
    """``figures`` are PNG files by name; ``cards`` show each subject's scans."""
    paragraphs = methods(facts)
    environment = Environment(
        loader=PackageLoader("radiosel.report"), autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    environment.filters |= {
        "number": number,
        "chance": chance,
        "stated": lambda p, symbol: stated(symbol, p),
        "effect": partial(effect, told=facts.told),
        "flag": _flag,
    }
    environment.filters |= {"outline": thumbnails.outline, "counted": counted, "finding": partial(finding, facts=facts)}
    return environment.get_template("report.html").render(
        facts=facts,
        config=facts.config,
        config_text=json.dumps({key: part for key, part in facts.config.items() if key != "simulation"}, indent=1),
        answers=answers(facts),
        figures=_pictures(figures, len(facts.profiles)),
        cards=cards,
        level=f"{100 * max(facts.config['inference']['levels']):g}",
        most_rows=_MOST_ROWS,
        measures=MEASURES,
        caption=_caption,
        region_colour=region_colour,
        frequency={row["pathway"]: row["frequency"] for row in facts.candidates},
        methods=paragraphs,
        references={name: place for name, place in REFERENCES.items() if any(name in text for text in paragraphs)},
    )
