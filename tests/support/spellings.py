"""One table, saved in the ways that people, Windows and spreadsheets save it."""

import csv
import gzip
import io

import openpyxl


def text(rows, delimiter="\t", **options):
    file = io.StringIO()
    csv.writer(file, delimiter=delimiter, **{"lineterminator": "\n"} | options).writerows(rows)
    return file.getvalue()


def workbook(rows):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(file)
    return file.getvalue()


def decimal_commas(rows):
    return [[str(cell).replace(".", ",") if isinstance(cell, float) else cell for cell in row] for row in rows]


SPELLINGS = {
    "tsv": lambda rows: text(rows).encode(),
    "csv": lambda rows: text(rows, ",").encode(),
    "quoted": lambda rows: text(rows, ",", quoting=csv.QUOTE_ALL).encode(),
    "semicolons and decimal commas": lambda rows: text(decimal_commas(rows), ";").encode(),
    "xlsx": workbook,
    "gzip": lambda rows: gzip.compress(text(rows).encode()),
    "bom and crlf": lambda rows: text(rows, ",", lineterminator="\r\n").encode("utf-8-sig"),
    "old mac": lambda rows: text(rows, lineterminator="\r").encode(),
    "utf-16": lambda rows: text(rows, lineterminator="\r\n").encode("utf-16"),
    "windows-1252": lambda rows: text(rows).encode("cp1252"),
    "comments": lambda rows: ('# exported 2020, by "R\n' + text(rows) + "# end\n").encode(),
    "title": lambda rows: ("Supplementary table 2\n\n" + text(rows)).encode(),
    "blank rows": lambda rows: text([[], *rows[:2], [""] * len(rows[0]), *rows[2:], [], []]).encode(),
    "padded": lambda rows: text([[f" {cell} " for cell in row] for row in rows]).encode(),
    "trailing tabs": lambda rows: text([[*row, "", ""] for row in rows]).encode(),
    "no last newline": lambda rows: text(rows).rstrip("\n").encode(),
}


def saved(path, rows, spelling="tsv"):
    path.write_bytes(SPELLINGS[spelling](rows))
    return path


def rows_of(frame, corner="subject"):
    return [[corner, *frame.columns], *map(list, frame.astype(object).itertuples(name=None))]
