"""The files that a config key names: one or several, by name, by wildcard or by their folder."""

import glob
import os
import re
from collections.abc import Sequence

_PACKAGING = re.compile(r"[.~].*|(readme|manifest).*|.*licen[cs]e.*|.*\.(md|pdf|html?|log)", re.IGNORECASE)
_GENE_SETS = re.compile(r"\.(gmt|gmx|grp)(\.\w+)?$", re.IGNORECASE)


def _expanded(name: str) -> list[str]:
    if os.path.isdir(name):
        files = [each.path for each in os.scandir(name) if each.is_file() and not _PACKAGING.fullmatch(each.name)]
        return list(filter(_GENE_SETS.search, files)) or files
    if os.path.exists(name) or not has_wildcard(name):
        return []
    # Brackets are part of many names, so only * and ? are wildcards.
    return list(filter(os.path.isfile, glob.glob(name.replace("[", "[[]"), recursive=True)))


def has_wildcard(name: str) -> bool:
    return "*" in name or "?" in name


def files_named(names: str | Sequence[str]) -> list[str]:
    """In the order given. A name that stands for no file is kept, so that its reader reports it."""
    given = [names] if isinstance(names, str) else map(str, names)
    return list(dict.fromkeys(file for name in given for file in sorted(_expanded(name)) or [name]))


def label_of(names: str | Sequence[str]) -> str:
    """For a message about them all."""
    return names if isinstance(names, str) else " and ".join(map(str, names))
