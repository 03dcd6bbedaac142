"""The report: one HTML page that needs no other file, its answers as text, and its references."""

import json
from collections.abc import Mapping
from functools import partial
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined

from radiosel.bundle import ROOT
from radiosel.messages import counted
from radiosel.report.numbers import capitalized, chance, decimals, effect, estimated, number, spaced, stated
from radiosel.report.references import as_bibtex, cited_in
from radiosel.report.results import Results
from radiosel.report.section import Section
from radiosel.report.thumbnails import data_address

_MOST_ROWS = 200  # of a long table; its file has them all
# The methods text follows the analysis. Any other section's paragraph comes after these, in the page's order.
_METHODS_FIRST = ("patients", "scans", "gene_sets", "signature", "pathways", "selection", "findings", "posterior")


def _caption(name: str) -> str:
    """The captions are shared with `snakemake --report`, and hold no markup."""
    return (ROOT / "workflow" / "report" / f"{name}.rst").read_text(encoding="utf-8")


def templates(results: Results) -> Environment:
    """With what every template may use."""
    environment = Environment(
        loader=PackageLoader("radiosel.report"), autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    environment.filters |= {
        "number": number,
        "chance": chance,
        "decimals": decimals,
        "capitalized": capitalized,
        "stated": lambda p, symbol: stated(symbol, p),
        "effect": partial(effect, told=results.told),
        "counted": counted,
        "spaced": spaced,
    }
    environment.globals |= {
        "results": results,
        "config": results.config,
        "level": f"{100 * max(results.config['inference']['levels']):g}",
        "most_rows": _MOST_ROWS,
        "caption": _caption,
        "estimated": estimated,
        "picture": lambda name: data_address(Path(results.path(f"figures/{name}.png")).read_bytes(), "png"),
    }
    return environment


def _methods(sections: Mapping[str, Section]) -> list[str]:
    return [" ".join(own) for name in dict.fromkeys([*_METHODS_FIRST, *sections]) if (own := sections[name].methods)]


def as_bibliography(sections: Mapping[str, Section]) -> str:
    return "\n".join(as_bibtex(*each) for each in cited_in(_methods(sections)).items())


def as_page(results: Results, sections: Mapping[str, Section]) -> str:
    template = templates(results).get_template
    shown = {name: own for name, own in sections.items() if own.title}
    return template("report.html").render(
        sections=shown,
        bodies={name: template(f"{name}.html").render(own.shown) for name, own in shown.items()},
        introduction=" ".join(filter(None, (own.introduction for own in sections.values()))),
        answers=[answer for own in sections.values() for answer in own.answers],
        opening_figure=next((own.opening_figure for own in sections.values() if own.opening_figure), None),
        methods=_methods(sections),
        references=cited_in(_methods(sections)),
        config_text=json.dumps({key: part for key, part in results.config.items() if key != "simulation"}, indent=1),
    )


def as_text(results: Results, sections: Mapping[str, Section]) -> str:
    lines = ["SYNTHETIC DATA: nothing here is a finding about patients.", ""] if results.synthetic else []
    for answer in (answer for own in sections.values() for answer in own.answers):
        lines += [f"{answer.question} {answer.verdict}", *(f"  - {detail}" for detail in answer.details)]
    if warnings := results.said("warning"):
        lines += ["", *(f"Warning: {text}" for text in warnings)]
    return "\n".join(lines) + "\n"
