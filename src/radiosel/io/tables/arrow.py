"""Parquet and Feather files, read through pyarrow."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import Any

from radiosel.io.tables.cells import MOST_CELLS, MOST_COLUMNS, Row, RowSource, Wanted, spelt, too_large
from radiosel.io.text import MOST_BYTES, too_many_bytes
from radiosel.messages import InputError

_BATCH_CELLS, _BATCH_ROWS = 500_000, 128
Opened = tuple[Any, Iterator[Any]]  # the schema, and the rows in small batches


@contextmanager
def _reading(path: Path, kind: str) -> Iterator[None]:
    import pyarrow

    # Arrow's own allocator reserves a gigabyte of addresses, which a cluster's memory cap may count.
    pool = pyarrow.default_memory_pool()
    pyarrow.set_memory_pool(pyarrow.system_memory_pool())
    try:
        yield
    except MemoryError:
        raise too_many_bytes(path) from None
    except (pyarrow.ArrowException, OSError) as error:
        raise InputError(f"{path}: this is not a readable {kind} file ({error}). Copy or save it again.") from None
    finally:
        pyarrow.set_memory_pool(pool)


def _batch_rows(path: Path, rows: int, columns: int) -> int:
    if rows * columns > MOST_CELLS or columns > MOST_COLUMNS:
        raise too_large(path)
    return max(min(_BATCH_CELLS // max(columns, 1), _BATCH_ROWS), 1)


def _open_parquet(path: Path, content: bytes) -> Opened:
    import pyarrow.parquet

    about = pyarrow.parquet.read_metadata(pyarrow.BufferReader(content))
    step = _batch_rows(path, about.num_rows, about.num_columns)
    if sum(about.row_group(k).total_byte_size for k in range(about.num_row_groups)) > MOST_BYTES:
        raise too_many_bytes(path)
    # Text stays in its dictionary, which holds a repeated value once, until its full size is known.
    file = pyarrow.parquet.ParquetFile(
        pyarrow.BufferReader(content), read_dictionary=range(about.num_columns), pre_buffer=False
    )
    return file.schema_arrow, file.iter_batches(step, use_threads=False)


def _open_feather(path: Path, content: bytes) -> Opened:
    """A file states neither its rows nor its size unpacked, so its first column, and then its parts, are measured."""
    import pyarrow.ipc

    def parts(**options: Any) -> Iterator[Any]:
        file = pyarrow.ipc.open_file(content, options=pyarrow.ipc.IpcReadOptions(use_threads=False, **options))
        return map(file.get_batch, range(file.num_record_batches))

    schema = pyarrow.ipc.open_file(content).schema
    step, size = _batch_rows(path, sum(map(len, parts(included_fields=[0]))), len(schema)), 0
    for part in parts():
        if (size := size + part.nbytes) > MOST_BYTES:
            raise too_many_bytes(path)
    return schema, (part.slice(start, step) for part in parts() for start in range(0, len(part), step))


def _rows(path: Path, schema: Any, batches: Iterator[Any]) -> Iterator[Row]:
    import pyarrow
    import pyarrow.compute

    if any(map(pyarrow.types.is_nested, schema.types)):
        raise InputError(f"{path}: the table has a column of lists. Save it with one value in each cell.")
    # pandas stores its index last; or, if that is evenly spaced numbers, only in the metadata.
    names, index = schema.names, (schema.pandas_metadata or {}).get("index_columns", [])
    order = sorted(range(len(names)), key=lambda place: names[place] not in index)
    ranges = [own for own in index if isinstance(own, dict) and (own["name"] or (own["start"], own["step"]) != (0, 1))]
    counters = [count(own["start"], own["step"]) for own in ranges]
    titles = ["" if names[place].startswith("__index_level_") else names[place] for place in order]
    yield 1, [*(spelt(own["name"]) for own in ranges), *titles]
    line, size = 1, 0
    for batch in batches:
        for column in batch.columns:
            if pyarrow.types.is_dictionary(column.type) and not pyarrow.types.is_primitive(column.type.value_type):
                lengths = pyarrow.compute.binary_length(column.dictionary).take(column.indices)
                size += pyarrow.compute.sum(lengths).as_py() or 0
        if size > MOST_BYTES:
            raise too_many_bytes(path)
        for values in zip(*(batch.column(place).to_pylist() for place in order), strict=True):
            yield (line := line + 1), list(map(spelt, (*map(next, counters), *values)))


def _source(path: Path, content: bytes, kind: str, opener: Callable[[Path, bytes], Opened]) -> RowSource:
    def rows() -> Iterator[Row]:
        with _reading(path, kind):
            yield from _rows(path, *opener(path, content))

    return rows


def read_parquet(path: Path, content: bytes, wanted: Wanted) -> tuple[RowSource, str]:
    return _source(path, content, "Parquet", _open_parquet), ""


def read_feather(path: Path, content: bytes, wanted: Wanted) -> tuple[RowSource, str]:
    return _source(path, content, "Feather", _open_feather), ""
