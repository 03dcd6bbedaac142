"""The report: one HTML page that needs no other file."""

import json
from collections import Counter
from collections.abc import Mapping
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from radiosel.bundle import ROOT
from radiosel.report import thumbnails, wording
from radiosel.report.colours import region_colour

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


def render(facts: Mapping[str, Any]) -> str:
    config, rows = facts["provenance"]["config"], facts["intervals"]
    level, methods, messages = (
        f"{100 * max(config['inference']['levels']):g}",
        wording.methods(facts),
        facts["messages"],
    )
    subjects = len(facts["cohort"].cohort.subjects)
    environment = Environment(
        loader=PackageLoader("radiosel.report"), autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    environment.filters |= {"number": wording.number, "outline": thumbnails.outline, "flag": _flag}
    return environment.get_template("report.html").render(
        {"genomics": None, **facts},
        config=config,
        config_text=json.dumps({key: part for key, part in config.items() if key != "simulation"}, indent=1),
        level=level,
        caption=_caption,
        region_colour=region_colour,
        headline=wording.headline(config, subjects, facts["selection"], len(facts["candidates"]), rows),
        clear=wording.clear_findings(rows, level),
        included=subjects,
        frequency={row["pathway"]: row["frequency"] for row in facts["candidates"]},
        reasons=Counter(row["reason"] for row in facts["subjects"] if row["reason"]).most_common(),
        warnings=list(dict.fromkeys(each["text"] for each in messages if each["level"] == "warning")),
        notes=list(dict.fromkeys(each["text"] for each in messages if each["level"] == "note")),
        methods=methods,
        references={name: place for name, place in wording.REFERENCES.items() if name in methods},
    )
