"""A study's dimensions, estimated from the first lines of its files: planning must stay quick."""

import os
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from radiosel.io.sources import files_of
from radiosel.io.text import GZIP_ERRORS, open_inflated
from radiosel.io.wildcards import files_named
from radiosel.messages import InputError
from radiosel.study.config import Config

_SAMPLE = 2**21  # bytes
_PACKED = 8  # how far a workbook, an archive or an image is taken to be compressed
_PACKED_STARTS = (b"PK", b"PAR1", b"BZh", b"\xfd7zXZ", b"ARROW1", b"X\n", b"RDX", b"<stata", bytes(12))
_GENES, _SUBJECTS, _SETS = 20_000, 600, 1500  # of a file that is yet to be made, or has no lines


def megabytes(path: str) -> float:
    """About how large a file, or a folder of them, is once inflated."""
    if os.path.isdir(path):
        return sum(
            megabytes(each) for each in (*files_of(path)[1:], *(e.path for e in os.scandir(path) if e.is_file()))
        )
    packed = path.lower().endswith((".gz", ".bz2", ".xz", ".xlsx", ".zip", ".parquet", ".mgz"))
    own = os.path.getsize(path) * (_PACKED if packed else 1) / 1e6 if os.path.exists(path) else 0.0
    return own + sum(os.path.getsize(behind) for behind in files_of(path)[1:]) / 1e6


@dataclass(frozen=True)
class Shape:
    rows: float = 0.0
    columns: float = 0.0
    megabytes: float = 0.0

    @property
    def cells(self) -> float:
        return self.rows * self.columns


def shape_of(path: str, otherwise: Shape) -> Shape:
    size = 1e6 * megabytes(path)
    with suppress(InputError, OSError, *GZIP_ERRORS), open_inflated(Path(path)) as file:
        sample = file.read(_SAMPLE)
        if len(sample) < _SAMPLE:
            size = len(sample)
        elif path.lower().endswith(".gz"):
            with open(path, "rb") as packed:  # gzip's last four bytes give the inflated size of its last part
                packed.seek(-4, os.SEEK_END)
                size = max(int.from_bytes(packed.read(), "little"), 2 * os.path.getsize(path))
        if (lines := len(sample.splitlines())) and not sample.startswith(_PACKED_STARTS) and len(files_of(path)) == 1:
            fields = len(sample) - len(sample.translate(None, b"\t;,| "))  # any may part fields: too many is safe
            return Shape(lines * size / len(sample), 1 + fields / lines, size / 1e6)
    if not size:
        return otherwise
    return Shape(otherwise.rows, max(size / 6 / otherwise.rows, 1), size / 1e6)


def _joined(names: str | list[str], otherwise: Shape) -> Shape:
    shapes = [shape_of(path, otherwise) for path in files_named(names)]
    rows = max(max(each.rows for each in shapes), 1)
    return Shape(rows, sum(each.cells for each in shapes) / rows, sum(each.megabytes for each in shapes))


@dataclass(frozen=True)
class Sizes:
    subjects: float
    imaged: float
    genes: float
    pathways: float
    members: float  # of all gene sets together
    phenotypes: float
    table_cells: float  # of all tables of numbers, as they come
    table_megabytes: float

    @classmethod
    def of(cls, config: Config, scanned: int) -> "Sizes":
        genomics, imaging = config.get("genomics", {}), config.get("imaging", {})
        usual = (
            Shape(_GENES, _SUBJECTS, 100) if "demo" not in config else Shape(3000, 5 * config["demo"]["subjects"], 5)
        )
        values = (
            shape_of(source, usual) if (source := genomics.get("expression") or genomics.get("scores")) else Shape()
        )
        sets = [shape_of(path, Shape(_SETS, 100, 1)) for path in files_named(genomics.get("gene_sets", ()))]
        ready = _joined(imaging["phenotypes"], Shape(100, 1000, 1)) if "phenotypes" in imaging else Shape()
        clinical = (
            _joined(config["clinical"]["table"], Shape(usual.columns, 100, 1)) if "clinical" in config else Shape()
        )
        # Which side holds the subjects is not known yet. The clinical table's length decides, else the shorter side.
        short, long = sorted((values.rows, values.columns))
        subjects, features = (
            (long, short) if 0.5 * long < clinical.rows < 2 * long and clinical.rows > 2 * short else (short, long)
        )
        subjects = max(subjects, scanned, 1)
        imaged = scanned or min(subjects, max(ready.rows, 1))
        groups = len(imaging.get("sequences", ())) * len(imaging.get("regions", ()))
        return cls(
            subjects=subjects,
            imaged=imaged,
            genes=features if sets else 0,
            pathways=sum(each.rows for each in sets) if sets else features,
            members=sum(each.cells for each in sets),
            phenotypes=max(ready.rows, ready.columns) or 15 * groups,
            table_cells=values.cells + ready.cells + clinical.cells,
            table_megabytes=values.megabytes + ready.megabytes + clinical.megabytes,
        )
