"""Gene sets in the GMT format: a name, a description, then the members, one set a line."""

import sys
from collections.abc import Sequence
from pathlib import Path

from radiosel.io.tables.cells import clean
from radiosel.io.tables.formats import read_rows
from radiosel.messages import InputError, Problems, counted, examples, note


def _sets_in(path: Path) -> list[tuple[int, str, frozenset[str]]]:
    source, _ = read_rows(path, ragged=True)
    found, repeats, skipped = [], 0, []
    for line, cells in source():
        cells = [clean(cell) for cell in cells]
        members = [sys.intern(cell) for cell in cells[2:] if cell]
        if not any(cells) or cells[0].startswith("#"):
            continue
        if not members:
            skipped.append(f"{line} ({cells[0][:40]})")
        elif not cells[0]:
            raise InputError(f"{path}, line {line}: a gene set has no name. Start the line with one.")
        else:
            found.append((line, cells[0], frozenset(members)))
            repeats += len(members) - len(found[-1][2])
    if not found:
        raise InputError(f"{path}: holds no gene set. Each line needs a name, a description and genes, between tabs.")
    if skipped:
        note(f"{path}: skipped lines without genes: {examples(skipped)}.")
    if repeats:
        note(f"{path}: removed {counted(repeats, 'repeated member')} from its sets.")
    return found


def read_gene_sets(paths: Sequence[Path]) -> dict[str, frozenset[str]]:
    sets: dict[str, frozenset[str]] = {}
    places: dict[str, str] = {}
    problems, repeated = Problems(), []
    for path in paths:
        with problems.catch():
            for line, name, members in _sets_in(path):
                if name not in sets:
                    sets[name], places[name] = members, f"{path}, line {line}"
                elif sets[name] == members:
                    repeated.append(name)
                else:
                    problems.add(f"{path}, line {line}: '{name}' has other genes than at {places[name]}. Rename one.")
    problems.stop_if_any()
    if repeated:
        note(f"Gene sets listed twice with the same genes were counted once: {examples(repeated)}.")
    return sets
