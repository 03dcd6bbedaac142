"""Finds the subjects' names among a table's labels, also where they stand only inside paths."""

import re
from collections.abc import Collection, Iterator
from os.path import commonprefix

from radiosel.io.names import patient_key
from radiosel.io.not_measured import counts_rows, not_measured
from radiosel.io.tables import fold
from radiosel.io.tables.numbers import is_no_number, is_number
from radiosel.messages import examples, note

_ENDING = re.compile(
    r"(\.(nii|nrrd|nhdr|mha|mhd|mgz|dcm|bam|sam|cram|cel|sf|h5|txt|tsv|tab|counts?|results|gz))+$", re.I
)
_ROOTED = re.compile(r"[/\\]|[A-Za-z]:[/\\]|(\.\.?|~)[/\\]")
_IDENTIFIES = re.compile(r"(subject|patient|case|sample|record|study|hospital|)(id|name|number|no|nr|num|)(?<=.)|mrn")
_MOST_PARTS = 12


def _is_path(name: str) -> bool:
    return bool(_ENDING.search(name) or _ROOTED.match(name))


def _pieces(texts: list[str]) -> Iterator[list[str]]:
    """One level of the paths: without the ending that all share, whole, and then each run of its words."""
    words = [re.split(r"([._ -]+)", _ENDING.sub("", text)) for text in texts]
    shared = len(commonprefix([own[::-1] for own in words])) // 2 * 2
    if shared < (fewest := min(map(len, words))):
        yield ["".join(own[: len(own) - shared]) for own in words]
    yield ["".join(own) for own in words]
    for length in reversed(range(1, min(fewest, 2 * _MOST_PARTS) + 1, 2)):
        for start in range(0, min(fewest, 2 * _MOST_PARTS) - length + 1, 2):
            yield ["".join(own[start : start + length]) for own in words]


def _candidates(names: list[str], keys: Collection[str]) -> Iterator[list[str]]:
    """The same part of every path, so that a stray number in one cannot name a subject."""
    paths = all(map(_is_path, names))
    if not paths:
        yield names
    if paths or (keys and all("/" in name or "\\" in name for name in names)):
        levels = [re.split(r"[/\\]+", name.rstrip("/\\"))[::-1] for name in names]
        if paths and keys and not keys_of(names).isdisjoint(keys):
            yield names
        for level in range(min(*map(len, levels), _MOST_PARTS)):
            yield from (piece for piece in _pieces([own[level] for own in levels]) if paths or keys_of(piece) & {*keys})


def keys_of(names: Collection[str]) -> set[str]:
    """A spreadsheet may have taken the zeros from the front of a number."""
    return {key.lstrip("0") if key.isdigit() else key for key in map(patient_key, set(names))}


def best_names(columns: list[list[str]], known: Collection[str]) -> tuple[int, int, list[str]]:
    """How many known subjects the best column names, its place, and the names."""
    keys = keys_of(known)

    def merit(option: tuple[int, list[str]]) -> tuple[int, bool, int, bool]:
        place, names = option
        found = len(keys & keys_of(names)) if keys else 0
        return found, bool(found) and names is columns[place], len(set(names)), not all(map(is_number, names))

    place, names = max(((k, own) for k, column in enumerate(columns) for own in _candidates(column, keys)), key=merit)
    return merit((place, names))[0], place, names


def _naming_places(titles: list[str], columns: list[list[str]], known: Collection[str]) -> list[int]:
    """Row numbers and ages match numbered subjects, and a hash is as unique as a name, so the titles decide."""
    titled = [place for place, title in enumerate(titles) if _IDENTIFIES.fullmatch(fold(title))]
    named = any(keys_of(known) & keys_of(columns[place]) for place in titled)
    return [
        place
        for place, (title, names) in enumerate(zip(titles, columns, strict=True))
        if place in titled
        or (not place and not (named and counts_rows(names)))
        or not (not_measured(title) or all(is_number(name) or is_no_number(name) for name in names))
    ]


def subject_names(
    columns: list[list[str]], known: Collection[str], source: object, titles: list[str] | None = None
) -> tuple[int, list[str]]:
    """The place of the column that names the subjects, and their names."""
    places = _naming_places(titles, columns, known) if titles else [0]
    _, best, names = best_names([columns[place] for place in places], known)
    place = places[best]
    if names != columns[place]:
        pairs = (f"{path} as {name}" for path, name in zip(columns[place], names, strict=True))
        note(f"{source}: the patient IDs were extracted from file paths: {examples(pairs, 2)}.")
    return place, names
