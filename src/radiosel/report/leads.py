"""The clusters of the evidence table, in the order in which they were formed."""

from collections.abc import Iterable, Mapping
from typing import Any

Row = Mapping[str, Any]


def strength(row: Row) -> float:
    """The Wald statistic, over the critical value that all pathways share."""
    return abs(row["estimate"]) / ((row["upper"] - row["lower"]) / 2 or 1e-150)


def significant(evidence: Iterable[Row]) -> list[Row]:
    return sorted((row for row in evidence if row["lead"]), key=strength, reverse=True)


def clusters_of(evidence: Iterable[Row]) -> dict[str, list[Row]]:
    """Each lead's members, from the strongest, which is the lead itself."""
    clusters: dict[str, list[Row]] = {}
    for row in significant(evidence):
        members = clusters.setdefault(row["lead"], [])
        members.insert(0 if row["pathway"] == row["lead"] else len(members), row)
    return clusters
