"""Families of phenotypes: the densities' principal components, the volumes, and each table of features."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from radiosel.arrays import Array
from radiosel.selection.normal_scores import component_groups


def families_of(names: Sequence[str], phenotypes: Array, given: Mapping[str, str] | None = None) -> list[str]:
    """Each phenotype's: the one ``given``, or else the one that its name and values suggest."""
    known = dict(given or {})
    if "size_tumour" in names:
        known = {name: "volumes" for name in names if re.match("size_|share_", name)} | known
    rest = [column for column, name in enumerate(names) if name not in known]
    other = "densities" if component_groups([names[j] for j in rest], phenotypes[:, rest]) else "features"
    return [known.get(name, other) for name in names]


def members_of(families: Sequence[str]) -> dict[str, list[int]]:
    return {family: np.flatnonzero(np.array(families) == family).tolist() for family in sorted(set(families))}


def groups_of(names: Sequence[str], phenotypes: Array) -> dict[str, list[int]]:
    """The principal components of each sequence and region, also where there are volumes beside them."""
    columns = members_of(families_of(names, phenotypes)).get("densities", [])
    groups = component_groups([names[j] for j in columns], phenotypes[:, columns])
    return {stem: [columns[j] for j in members] for stem, members in groups.items()}
