"""Tables that R, Stata and SAS saved, read through rdata and pandas."""

import io
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

from radiosel.io.tables.cells import MOST_CELLS, MOST_COLUMNS, Row, RowSource, Wanted, spelt, too_large
from radiosel.io.tables.foreign import convert_in_r
from radiosel.io.tables.workbook import likeliest
from radiosel.messages import InputError

# Lower than for text, as these libraries hold several copies of a file, and rdata an object for each text.
MOST_BYTES, MOST_R_TEXTS = 2**28, 1_000_000
_R_TEXT_STARTS = (b"\0\4\0\x09\0", b"\0\0\x80\x09\0\0", b"\0\0\x40\x09\0\0", b"\0\0\0\x09\xff\xff\xff\xff")
_BLOCK_CELLS = 500_000


def _past_limit(path: Path) -> InputError:
    return InputError(
        f"{path}: the file exceeds the limit for R, Stata and SAS files ({MOST_BYTES >> 20} MB uncompressed, and for R "
        f"{MOST_R_TEXTS:,} strings). Save the table as Parquet or as text."
    )


@contextmanager
def _reading(path: Path, content: bytes, kind: str) -> Iterator[None]:
    if len(content) > MOST_BYTES:
        raise _past_limit(path)
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except MemoryError:
        raise _past_limit(path) from None
    except Exception as error:  # the libraries raise whatever their parsers run into
        raise InputError(
            f"{path}: this is not a readable {kind} file ({error}). Save it again, or export it as text."
        ) from None


def _rows(blocks: Callable[[], Iterator[Any]], named: bool) -> Iterator[Row]:
    """``blocks`` are the parts of one data frame, whose index holds the rows' names if they are ``named``."""
    line = 1
    for block in blocks():
        if line == 1:
            yield line, [""] * named + list(map(spelt, block.columns))
        cells = block.astype(object).where(block.notna(), None).to_numpy().tolist()
        for name, values in zip(block.index, cells, strict=True):
            yield (line := line + 1), [spelt(name)] * named + list(map(spelt, values))


def _frame_rows(frame: Any, named: bool) -> Iterator[Row]:
    step = 1 + _BLOCK_CELLS // max(frame.shape[1], 1)
    return _rows(lambda: (frame.iloc[start : start + step] for start in range(0, len(frame), step)), named)


def _r_objects(path: Path, content: bytes) -> dict[str, Any]:
    import pandas
    import rdata

    room = MOST_R_TEXTS - sum(map(content.count, _R_TEXT_STARTS))

    def counted(expand: Any, kind: bytes, state: Any) -> Any:
        """R stores 1:n, and numbers that were made text, in a short form, which rdata expands."""
        nonlocal room
        if kind.startswith((b"compact", b"deferred")):
            room -= state.value[0] if kind.startswith(b"compact") else len(state.value[0].value)
        if room < 0:
            raise _past_limit(path)
        return expand(state)

    def data_frame(columns: Any, attributes: Mapping[str, Any]) -> Any:
        if len(columns) < len(attributes["names"]):  # rdata would keep only the last of them
            raise InputError(f"{path}: several of its columns have the same name. Rename or remove all but one.")
        return rdata.conversion.DEFAULT_CLASS_MAP["data.frame"](columns, attributes)

    if room < 0:
        raise _past_limit(path)
    short_forms = {kind: partial(counted, expand, kind) for kind, expand in rdata.parser.DEFAULT_ALTREP_MAP.items()}
    in_workspace = content.startswith(b"RD")
    parsed = rdata.parser.parse_data(
        content, altrep_constructor_dict=short_forms, extension=".rda" if in_workspace else ".rds"
    )
    classes: Any = {
        **rdata.conversion.DEFAULT_CLASS_MAP,
        "data.frame": data_frame,
        "Date": lambda days, _: pandas.to_datetime(days, unit="D"),
        "POSIXct": lambda seconds, _: pandas.to_datetime(seconds, unit="s"),
    }
    found = rdata.conversion.convert(parsed, classes, default_encoding="utf-8")
    if not in_workspace and isinstance(found, dict) and len(found) < len(parsed.object.value):
        raise InputError(f"{path}: several items of its list have the same name. Rename or remove all but one.")
    return dict(found) if in_workspace else {path.name: found}


def _r_tables(objects: Mapping[str, Any], path: Path, wanted: Wanted) -> Iterator[tuple[str, RowSource]]:
    import numpy
    import pandas
    import xarray

    for name, item in objects.items():
        if isinstance(item, xarray.DataArray) and item.ndim == 2:
            item = item.to_pandas()
        if isinstance(item, pandas.DataFrame):
            if item.shape[1] > MOST_COLUMNS:
                raise too_large(path)
            yield name, partial(_frame_rows, item, not isinstance(item.index, pandas.RangeIndex))
        elif isinstance(item, dict) and all(isinstance(own, numpy.ndarray) for own in item.values()):
            if wanted.ragged:  # a list of gene sets
                rows = [[str(title), "na", *map(spelt, genes.ravel().tolist())] for title, genes in item.items()]
                yield name, partial(enumerate, rows, 1)
        elif isinstance(item, dict):
            yield from _r_tables({f"{name}${key}": own for key, own in item.items()}, path, wanted)


def read_r(path: Path, content: bytes, wanted: Wanted) -> tuple[RowSource, str]:
    with _reading(path, content, "R"):
        tables = dict(_r_tables(_r_objects(path, content), path, wanted))
    if not tables:
        raise convert_in_r(path, "get(load(FILE)[1])" if content.startswith(b"RD") else "readRDS(FILE)")
    heads = {name: (cells for _, cells in islice(rows(), 100)) for name, rows in tables.items()}
    return tables[likeliest(heads, "object", "save it in a file of its own with saveRDS()", path, wanted)], ""


def _in_blocks(path: Path, content: bytes, kind: str, opener: Callable[..., Any]) -> tuple[RowSource, str]:
    """These formats may take less than a byte a cell, so the cells are counted before any is made text."""
    with _reading(path, content, kind), opener(io.BytesIO(content), chunksize=1) as first:
        step = 1 + _BLOCK_CELLS // next(first).shape[1]

    def blocks(step: int) -> Iterator[Any]:
        with _reading(path, content, kind):
            reader = opener(io.BytesIO(content), chunksize=step)
        while True:
            with _reading(path, content, kind):
                block = next(reader, None)
            if block is None:
                return
            yield block

    cells = 0
    for block in blocks(40 * step):
        if (cells := cells + block.size) > MOST_CELLS:
            raise too_large(path)
    return partial(_rows, partial(blocks, step), False), ""


def read_stata(path: Path, content: bytes, wanted: Wanted) -> tuple[RowSource, str]:
    import pandas

    return _in_blocks(path, content, "Stata", pandas.read_stata)


def read_sas(path: Path, content: bytes, wanted: Wanted) -> tuple[RowSource, str]:
    import pandas

    return _in_blocks(path, content, "SAS", partial(pandas.read_sas, format="sas7bdat", encoding="infer"))
