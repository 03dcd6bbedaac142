"""Parquet files."""

from collections.abc import Iterator
from pathlib import Path

from radiosel.io.tables.cells import MOST_CELLS, MOST_COLUMNS, Row, RowSource, Wanted, spelt, too_large
from radiosel.io.text import MOST_BYTES, too_many_bytes
from radiosel.messages import InputError

_BATCH_CELLS, _BATCH_ROWS = 500_000, 128


def read(path: Path, content: bytes, wanted: Wanted) -> tuple[RowSource, str]:
    import pyarrow
    import pyarrow.compute
    import pyarrow.parquet

    def rows() -> Iterator[Row]:
        # Arrow's own allocator reserves a gigabyte of addresses, which a cluster's memory cap may count.
        pool = pyarrow.default_memory_pool()
        pyarrow.set_memory_pool(pyarrow.system_memory_pool())
        try:
            about = pyarrow.parquet.read_metadata(pyarrow.BufferReader(content))
            # Text stays in its dictionary, which holds a repeated value once, until its full size is known.
            file = pyarrow.parquet.ParquetFile(
                pyarrow.BufferReader(content), read_dictionary=range(about.num_columns), pre_buffer=False
            )
            names = file.schema_arrow.names
            if about.num_rows * about.num_columns > MOST_CELLS or about.num_columns > MOST_COLUMNS:
                raise too_large(path)
            if sum(about.row_group(k).total_byte_size for k in range(about.num_row_groups)) > MOST_BYTES:
                raise too_many_bytes(path)
            if any(pyarrow.types.is_nested(kind) for kind in file.schema_arrow.types):
                raise InputError(f"{path}: has a column of lists. Save a table with one value a cell.")
            index = (file.schema_arrow.pandas_metadata or {}).get("index_columns", [])  # pandas stores it last
            order = sorted(range(len(names)), key=lambda place: names[place] not in index)
            yield 1, ["" if names[place].startswith("__index_level_") else names[place] for place in order]
            line, size = 1, 0
            for batch in file.iter_batches(max(min(_BATCH_CELLS // len(names), _BATCH_ROWS), 1), use_threads=False):
                for column in batch.columns:
                    if pyarrow.types.is_dictionary(column.type):
                        lengths = pyarrow.compute.binary_length(column.dictionary).take(column.indices)
                        size += pyarrow.compute.sum(lengths).as_py() or 0
                if size > MOST_BYTES:
                    raise too_many_bytes(path)
                for values in zip(*(batch.column(place).to_pylist() for place in order), strict=True):
                    yield (line := line + 1), list(map(spelt, values))
        except (pyarrow.ArrowException, OSError) as error:
            raise InputError(f"{path}: is not a readable Parquet file ({error}). Copy or save it again.") from None
        finally:
            pyarrow.set_memory_pool(pool)

    return rows, ""
