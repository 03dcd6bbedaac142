"""Formats that are named and not read, each with the way to convert it."""

import json
import re
from pathlib import Path

from radiosel.io.copies import copy_name
from radiosel.io.tables.cells import Wanted
from radiosel.messages import InputError

_WRAPPING = re.compile(r"\.(gz|zip|bz2|xz)$", re.IGNORECASE)
_FROM_PYTHON = 'In Python, run: import {}; {}.to_csv("COPY.tsv", sep="\\t") and name COPY.tsv.'
_FROM_R = (
    'In R, run: write.table({}, "COPY.tsv", sep="\\t", col.names=NA, qmethod="double") and name COPY.tsv. '
    "Of a SummarizedExperiment write its assay(), of an ExpressionSet its exprs()."
)
_SETS_FROM_R = (
    'In R, run: x <- {}; if (is.data.frame(x)) write.csv(x, "COPY.txt", row.names=FALSE) else '
    'writeLines(paste(names(x), "na", sapply(x, paste, collapse="\\t"), sep="\\t"), "COPY.txt") and name COPY.txt.'
)
_R_FORMATS = {
    rb"[XB]\n\0\0\0[\2\3]": ("an R object (.rds)", "readRDS(FILE)"),
    rb"RD[XAB][23]\n[XAB]\n": ("an R workspace (.RData)", "get(load(FILE)[1])"),
}
_PYTHON_FORMATS = {
    rb"\x89HDF\r\n": ("an HDF5 file, such as AnnData's .h5ad", "anndata", "anndata.read_h5ad(FILE).to_df()"),
    rb"ARROW1\0": ("a Feather file", "pandas", "pandas.read_feather(FILE)"),
    rb"<stata_dta>|[\x71-\x73][\1\2]\x01\0": ("a Stata file", "pandas", "pandas.read_stata(FILE)"),
    rb"\$FL[23]@": ("an SPSS file", "pandas, pyreadstat", "pandas.read_spss(FILE)"),
    rb"\0{12}\xc2\xea\x81\x60": (
        "a SAS data set",
        "pandas",
        'pandas.read_sas(FILE, format="sas7bdat", encoding="infer")',
    ),
    rb"\x80[\2-\5]": ("a pickle, which runs code when it is opened", "pandas", "pandas.read_pickle(FILE)"),
}
_OTHERS = {
    rb"MATLAB \d\.\d MAT": "a MATLAB file. Save it as text, with the names in its first row and column.",
    rb"%PDF-": "a PDF. Get the table as .xlsx or as text.",
    rb"\xd0\xcf\x11\xe0": "an old or encrypted Excel file. Save it as .xlsx or as text.",
    rb"(?s).{257}ustar[\0 ]": "a tar archive. Unpack it, and name the table, or the folder of a GDC download.",
    rb"(?i)\s*<(!doctype html|html)": "a web page, as a failed download leaves. Download the file itself again.",
    rb"\s*<\?xml": "XML. Give a table, or for gene sets the GMT file of the same collection.",
    rb"%%MatrixMarket": "a sparse matrix without names. Save it as a table with its genes and subjects.",
    rb"version https://git-lfs": "a Git LFS pointer. Fetch the file itself with git lfs pull.",
}


def _to_convert(path: Path, what: str, line: str) -> InputError:
    """Those tools read no archive, and GEO wraps even a compressed .rds in gzip."""
    inner = _WRAPPING.sub("", path.as_posix())
    first = f"Unpack it as {inner}. " * (inner != path.as_posix())
    names = {"FILE": json.dumps(inner, ensure_ascii=False), "COPY": copy_name(Path(inner), "")}
    return InputError(f"{path}: is {what}. {first}{re.sub('FILE|COPY', lambda word: names[word[0]], line)}")


def refuse(path: Path, content: bytes, wanted: Wanted) -> None:
    head = content[:300]
    for start, (what, reading) in _R_FORMATS.items():
        if re.match(start, head):
            raise _to_convert(path, what, (_SETS_FROM_R if wanted.ragged else _FROM_R).format(reading))
    for start, (what, modules, reading) in _PYTHON_FORMATS.items():
        if re.match(start, head):
            raise _to_convert(path, what, _FROM_PYTHON.format(modules, reading))
    for start, what in _OTHERS.items():
        if re.match(start, head):
            raise InputError(f"{path}: is {what}")
