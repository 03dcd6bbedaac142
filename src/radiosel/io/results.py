"""Writes result files whole or not at all, and reads them back."""

import csv
import io
import json
import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from radiosel.arrays import Array

Location = str | os.PathLike[str]
_FORMULA_MARKS = ("=", "+", "-", "@")
_TEXT_COLUMNS = {
    "subject",
    "pathway",
    "sequence",
    "reason",
    "flags",
    "status",
    "same_as",
    "stand_ins",
    "phenotype",
    "strongest_phenotype",
    "model",
    "measure",
    "lead",
    "family",
    "term",
}


def partial_name(path: Path) -> Path:
    return path.with_name(f".partial.{path.name}")


@contextmanager
def replacing(path: Location) -> Iterator[Path]:
    """Gives a scratch name to write to, which takes the place of ``path`` only if the block succeeds."""
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = partial_name(path)
    try:
        yield partial
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def write_text(path: Location, text: str) -> None:
    with replacing(path) as partial:
        partial.write_text(text, encoding="utf-8")


def _cell(value: object) -> str:
    if isinstance(value, str):
        return f"'{value}" if value.startswith(_FORMULA_MARKS) else value  # a spreadsheet would evaluate it
    if isinstance(value, bool | np.bool_):
        return str(bool(value))
    if isinstance(value, float | np.floating):
        return "" if np.isnan(value) else repr(float(value))
    return "" if value is None else str(value)


def write_table(path: Location, header: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    with replacing(path) as partial, partial.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, delimiter="\t", lineterminator="\n")
        writer.writerow(map(_cell, header))
        writer.writerows(map(_cell, row) for row in rows)


def write_by_subject(
    path: Location, subjects: Sequence[str], names: Sequence[str], values: Array, title: str = "subject"
) -> None:
    """A row at a time, and without the CSV writer for the numbers: there may be tens of millions."""
    with replacing(path) as partial, partial.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, delimiter="\t", lineterminator="\n").writerow(map(_cell, [title, *names]))
        for subject, row in zip(subjects, values, strict=True):
            csv.writer(name := io.StringIO(), delimiter="\t", lineterminator="\n").writerow([_cell(subject)])
            numbers = "\t".join(map(repr, row.tolist())).replace("nan", "")
            file.write(f"{name.getvalue()[:-1]}\t{numbers}\n")


def _text(cell: str) -> str:
    return cell[1:] if cell[:1] == "'" and cell[1:].startswith(_FORMULA_MARKS) else cell


@contextmanager
def _rows(path: Location) -> Iterator[Iterator[list[str]]]:
    with open(path, encoding="utf-8", newline="") as file:
        yield csv.reader(file, delimiter="\t")


def _value(column: str, cell: str) -> Any:
    if column in _TEXT_COLUMNS:
        return _text(cell)
    if cell in ("True", "False"):
        return cell == "True"
    return int(cell) if cell.isdigit() else float(cell or "nan")


def read_records(path: Location) -> list[dict[str, Any]]:
    with _rows(path) as rows:
        header = next(rows)
        return [{column: _value(column, cell) for column, cell in zip(header, row, strict=True)} for row in rows]


def read_values(path: Location, only: Sequence[str] | None = None) -> tuple[list[str], Array]:
    """The names and the values of a table that ``write_by_subject`` wrote, or of ``only`` those columns."""
    with _rows(path) as rows:
        names = list(map(_text, next(rows)[1:]))
        places = None if only is None else [names.index(name) + 1 for name in only]
        cells = (row[1:] if places is None else [row[place] for place in places] for row in rows)
        values = [np.array([cell or "nan" for cell in row] if "" in row else row, dtype=float) for row in cells]
    return names if only is None else list(only), np.array(values)


def write_json(path: Location, content: Any) -> None:
    write_text(path, json.dumps(content, indent=1, ensure_ascii=False, default=lambda value: value.tolist()) + "\n")


def read_json(path: Location) -> Any:
    return json.loads(Path(path).read_text(encoding="utf-8"))


def write_draws(path: Location, names: Sequence[str], draws: Array, diverged: Array, about: dict[str, str]) -> None:
    """A netCDF file in ArviZ's InferenceData layout."""
    import h5netcdf
    import h5py

    chains, count, size = draws.shape
    with replacing(path) as partial, h5netcdf.File(partial, "w") as file:
        for title in ("posterior", "sample_stats"):
            group = file.create_group(title)
            group.attrs.update(about)
            group.dimensions = {"chain": chains, "draw": count}
            group.create_variable("chain", ("chain",), data=np.arange(chains))
            group.create_variable("draw", ("draw",), data=np.arange(count))
        posterior = file["posterior"]
        posterior.dimensions["pathway"] = size
        posterior.create_variable("pathway", ("pathway",), h5py.string_dtype(), data=np.array(names, dtype=object))
        posterior.create_variable("effect", ("chain", "draw", "pathway"), data=draws)
        diverging = file["sample_stats"].create_variable("diverging", ("chain", "draw"), data=diverged.astype(np.int8))
        diverging.attrs["dtype"] = "bool"
