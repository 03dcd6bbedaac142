"""Fetches the paper's public inputs."""

import warnings
from pathlib import Path

from radiosel.io.sample_sheet import write_sample_sheet
from radiosel.io.scan_folder import SEQUENCES
from radiosel.io.text import checksum, inflated_size, open_inflated
from radiosel.messages import InputError, note
from radiosel.pipeline.plan import paper_scans

_RADIOHEAD = "https://raw.githubusercontent.com/shariq-mohammed/RADIOHEAD/1291ea99b8ed0400677c32ee329167e797f77b02/data"
_MSIGDB = "https://data.broadinstitute.org/gsea-msigdb/msigdb/release/6.2"
_LINKEDOMICS = "https://linkedomics.org/data_download/TCGA-LGG"
# File -> its folder's address, and its SHA-256 where one is known.
FILES: dict[str, tuple[str, str | None]] = {
    "pc_scores.rda": (_RADIOHEAD, "f90b19a62d771cb73b1a72e7ca717d4d5219e5afbd8f7b97bb2df0e5b5d26eb2"),
    "h.all.v6.2.symbols.gmt": (_MSIGDB, "0ee07a4abda7bba49e6cf4ce773f1c5a57b24726cd6c6662f01cabe31e22146b"),
    "c2.cp.kegg.v6.2.symbols.gmt": (_MSIGDB, "1f67666e72756d9d25671dbb94478791e57b289e79fed5d707dee06c08f06e0e"),
    "c4.all.v6.2.symbols.gmt": (_MSIGDB, "a63eca8c7a182f1366490937d867d3f824775da03d7697c88229def9b76f5bb6"),
    "c6.all.v6.2.symbols.gmt": (_MSIGDB, "d578a3f9ca48d548e39041429da79754f1dde273b6c28c5aa23bdd97ea410dc9"),
    "Human__TCGA_LGG__UNC__RNAseq__HiSeq_RNA__01_28_2016__BI__Gene__Firehose_RSEM_log2.cct.gz": (_LINKEDOMICS, None),
    "Human__TCGA_LGG__MS__Clinical__Clinical__01_28_2016__BI__Clinical__Firehose.tsi": (_LINKEDOMICS, None),
}
_RETRIES = 3


def missing(folder: str) -> list[str]:
    return [name for name in FILES if not Path(folder, name).exists()]


def list_scans(folder: str, sheet: str) -> None:
    write_sample_sheet(Path(sheet), paper_scans(folder), list(SEQUENCES))


def download(path: str, mirror: str | None) -> None:
    """pooch writes to a scratch name, so ``destination`` is never half a file."""
    import pooch

    destination = Path(path)
    folder, known = FILES[destination.name]
    address = f"{(mirror or folder).rstrip('/')}/{destination.name}"

    def fetch(url: str, partial: str, store: object) -> None:
        pooch.HTTPDownloader(progressbar=True, timeout=60)(url, partial, store)
        inflated_size(Path(partial), 2**32)  # without a checksum, gzip's own shows that the file is whole
        with open_inflated(Path(partial)) as file:
            if file.read(200).lstrip().lower().startswith((b"<!doctype", b"<html")):
                raise ValueError("the server sent a web page instead of the file")

    store = pooch.create(
        destination.parent,
        "",
        registry={destination.name: known},
        urls={destination.name: address},
        retry_if_failed=_RETRIES,
    )
    try:
        store.fetch(destination.name, downloader=fetch)
    except (OSError, ValueError) as error:
        raise InputError(
            f"{address} could not be downloaded in {_RETRIES + 1} tries ({str(error)[:300]}). Fetch it some other way, "
            f"save it as {destination.resolve()}, and run again."
        ) from None
    note(f"{destination}: SHA-256 {checksum(destination)} ({'as expected' if known else 'none known to compare'}).")


def convert_scores(*, scores: str, table: str) -> None:
    """The authors' R data file, as a table."""
    import rdata

    from radiosel.io.results import write_by_subject

    try:
        with warnings.catch_warnings(action="ignore"):
            matrix = rdata.read_rda(scores)["pc_scores"]
        frame = matrix.to_pandas() if hasattr(matrix, "to_pandas") else matrix
    except Exception as error:  # rdata raises whatever its parser meets
        raise InputError(
            f"{scores}: is not the authors' file of scores ({error!r}). Delete it, and run again."
        ) from None
    write_by_subject(table, list(map(str, frame.index)), list(map(str, frame.columns)), frame.to_numpy(dtype=float))
