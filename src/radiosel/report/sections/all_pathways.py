"""Every pathway in one table, which the browser searches and sorts. It draws one page of rows at a time."""

from collections.abc import Callable
from math import isnan
from typing import Any

from radiosel.report.leads import strength
from radiosel.report.numbers import capitalized, chance, effect
from radiosel.report.results import Results, Row
from radiosel.report.section import Section

_PAGE = 25


def _cell(value: float, written: Callable[[float], str]) -> list[Any]:
    """Its text, and the number that it is sorted by."""
    return [written(value), None if isnan(value) else float(f"{value:.5g}")]


def section(results: Results) -> Section:
    told, independent = results.told, {row.pathway: row.p_value for row in results.selection.consensus.rows}
    copies: dict[str, list[str]] = {}
    for alias, name in results.selection.aliases.items():
        copies.setdefault(name, []).append(alias)

    def interval(row: Row) -> list[Any]:
        return _cell(row["lower"], lambda lower: f"{effect(lower, told)} to {effect(row['upper'], told)}")

    columns: dict[str, Callable[[Row], Any]] = {
        "Pathway": lambda row: " = ".join([row["pathway"], *copies.get(row["pathway"], ())]),
        f"{capitalized(told.size)} per SD": lambda row: _cell(row["estimate"], lambda own: effect(own, told)),
        "Simultaneous 95% CI": interval,
        "Family-wise p": lambda row: _cell(row["outcome_familywise_p"], chance),
        "Outcome q": lambda row: _cell(row["outcome_q"], chance),
        "Independent effect p": lambda row: _cell(independent.get(row["pathway"], float("nan")), chance),
    }
    if results.selection.screening:
        columns["Imaging q"] = lambda row: _cell(row["imaging_q"], chance)
    columns["Lead of its cluster"] = lambda row: row["lead"]
    evidence = sorted(results.rows("selection/evidence.tsv"), key=strength, reverse=True)
    rows = [[cell(row) for cell in columns.values()] for row in evidence]
    return Section("All pathways", {"titles": list(columns), "rows": rows, "page": _PAGE})
