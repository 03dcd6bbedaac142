"""Formats that are named and not read, each with the way to convert it."""

import re
from pathlib import Path

from radiosel.messages import InputError

_TO_TSV = '.to_csv("table.tsv", sep="\\t")'
_FROM_R = (
    'In R, run: write.table({}, "table.tsv", sep="\\t", col.names=NA) and name table.tsv. Of a SummarizedExperiment '
    "write its assay(), of an ExpressionSet its exprs()."
)
_FORMATS = {
    rb"[XB]\n\0\0\0[\2\3]": "an R object (.rds). " + _FROM_R.format('readRDS("FILE")'),
    rb"RD[XAB][23]\n[XAB]\n": "an R workspace (.RData). " + _FROM_R.format('get(load("FILE")[1])'),
    rb"\x89HDF\r\n": "an HDF5 file, such as AnnData's .h5ad. In Python, run: import anndata; "
    f'anndata.read_h5ad("FILE").to_df(){_TO_TSV} and name table.tsv.',
    rb"ARROW1\0": f'a Feather file. In Python, run: import pandas; pandas.read_feather("FILE"){_TO_TSV}',
    rb"<stata_dta>": f'a Stata file. In Python, run: import pandas; pandas.read_stata("FILE"){_TO_TSV}',
    rb"\$FL[23]@": "an SPSS file. Save it as .xlsx or as text.",
    rb"\0{12}\xc2\xea\x81\x60": "a SAS data set. Export it as .xlsx or as text.",
    rb"\x80[\2-\5]": "a Python pickle. Save the table in it with to_csv.",
    rb"MATLAB \d\.\d MAT": "a MATLAB file. Save the table in it with writetable.",
    rb"%PDF-": "a PDF. Get the table as .xlsx or as text.",
    rb"\xd0\xcf\x11\xe0": "an old or encrypted Excel file. Save it as .xlsx or as text.",
    rb"(?s).{257}ustar[\0 ]": "a tar archive. Unpack it, and name the table, or the folder of a GDC download.",
    rb"(?i)\s*<(!doctype html|html)": "a web page, as a failed download leaves. Download the file itself again.",
    rb"\s*<\?xml": "XML. Give a table, or for gene sets the GMT file of the same collection.",
    rb"%%MatrixMarket": "a sparse matrix without names. Save it as a table with its genes and subjects.",
    rb"version https://git-lfs": "a Git LFS pointer. Fetch the file itself with git lfs pull.",
}


def refuse(path: Path, content: bytes) -> None:
    for start, what in _FORMATS.items():
        if re.match(start, content[:300]):
            raise InputError(f"{path}: is {what.replace('FILE', path.as_posix())}")
