"""Excel workbooks."""

import io
import zipfile
from pathlib import Path

from radiosel.io.tables.cells import MOST_CELLS, Row, RowSource, too_large
from radiosel.io.text import MOST_BYTES
from radiosel.messages import InputError, note


def read(path: Path, content: bytes, ragged: bool) -> tuple[RowSource, str]:
    import openpyxl

    def spell(value: object) -> str:
        return "" if value is None else str(int(value) if isinstance(value, float) and value.is_integer() else value)

    try:
        if sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(content)).infolist()) > MOST_BYTES:
            raise too_large(path)
        sheets = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True).worksheets
        rows: list[Row] = []
        for sheet in sheets:
            sheet.reset_dimensions()  # some writers state them wrongly
            cells = 0
            for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
                if (cells := cells + len(values) + 1) > MOST_CELLS // 5:
                    raise InputError(f"{path}: has over {MOST_CELLS // 5:,} cells, a workbook's limit. Save it as TSV.")
                if any(value is not None for value in values):
                    rows.append((number, [spell(value) for value in values]))
            if rows:
                if len(sheets) > 1:
                    note(f"{path}: has {len(sheets)} sheets; '{sheet.title}', the first with content, was read.")
                break
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
        raise InputError(f"{path}: is not a readable .xlsx workbook ({error}). Unpack it, or save it again.") from None
    width = max((len(cells) for _, cells in rows), default=0)
    return (lambda: ((number, cells + [""] * (width - len(cells))) for number, cells in rows)), ""


def refuse_old(path: Path, content: bytes, ragged: bool) -> tuple[RowSource, str]:
    raise InputError(f"{path}: is an old or encrypted Excel file. Save it as .xlsx or as text.")
