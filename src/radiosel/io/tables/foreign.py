"""Formats that are named and not read, each with the way to convert it."""

import json
import re
from pathlib import Path

from radiosel.io.copies import copy_name
from radiosel.messages import InputError

_WRAPPING = re.compile(r"\.(gz|zip|bz2|xz)$", re.IGNORECASE)
_FROM_PYTHON = 'In Python, run `import {}; {}.to_csv("COPY.tsv", sep="\\t")` and use COPY.tsv instead.'
_FROM_R = (
    'In R, run `write.table({}, "COPY.tsv", sep="\\t", col.names=NA, qmethod="double")` and use COPY.tsv '
    "instead. For a SummarizedExperiment, write its assay(); for an ExpressionSet, write its exprs()."
)
_PYTHON_FORMATS = {
    rb"\x89HDF\r\n": ("an HDF5 file, such as AnnData's .h5ad", "anndata", "anndata.read_h5ad(FILE).to_df()"),
    rb"\$FL[23]@": ("an SPSS file", "pandas, pyreadstat", "pandas.read_spss(FILE)"),
    rb"\x80[\2-\5]": ("a pickle, which runs code when it is opened", "pandas", "pandas.read_pickle(FILE)"),
}
_OTHERS = {
    rb"MATLAB \d\.\d MAT": (
        "a MATLAB file, which radiosel cannot read. Save it as text, with the names in its first row and column."
    ),
    # pandas reads its zeros as 5e-79.
    rb"HEADER RECORD\*{7}": (
        "a SAS transport file, which cannot be read reliably. Save it as a SAS data set (.sas7bdat), or as text."
    ),
    rb"%PDF-": "a PDF, not a table. Obtain the table as .xlsx or as text.",
    rb"\xd0\xcf\x11\xe0": "an old or encrypted Excel file. Save it as .xlsx or as text.",
    rb"(?s).{257}ustar[\0 ]": (
        "a tar archive. Unpack it, and give the path of the table, or of the folder of a GDC download."
    ),
    rb"(?i)\s*<(!doctype html|html)": "a web page, probably left by a failed download. Download the file itself again.",
    rb"\s*<\?xml": (
        "XML, which radiosel cannot read. Provide a table or, for gene sets, the GMT file of the same collection."
    ),
    rb"%%MatrixMarket": (
        "a sparse matrix without row or column names. Save it as a table that names its genes and patients."
    ),
    rb"version https://git-lfs": "a Git LFS pointer, not the data. Fetch the file itself with git lfs pull.",
}


def _to_convert(path: Path, what: str, line: str) -> InputError:
    """Those tools read no archive, and GEO wraps even a compressed .rds in gzip."""
    inner = _WRAPPING.sub("", path.as_posix())
    first = f"Unpack it as {inner}. " * (inner != path.as_posix())
    names = {"FILE": json.dumps(inner, ensure_ascii=False), "COPY": copy_name(Path(inner), "")}
    return InputError(f"{path}: this is {what}. {first}{re.sub('FILE|COPY', lambda word: names[word[0]], line)}")


def convert_in_r(path: Path, reading: str) -> InputError:
    what = "an R file that contains neither a data frame nor a matrix with row and column names"
    return _to_convert(path, what, _FROM_R.format(reading))


def refuse(path: Path, content: bytes) -> None:
    head = content[:300]
    for start, (what, modules, reading) in _PYTHON_FORMATS.items():
        if re.match(start, head):
            raise _to_convert(path, what, _FROM_PYTHON.format(modules, reading))
    for start, what in _OTHERS.items():
        if re.match(start, head):
            raise InputError(f"{path}: this is {what}")
