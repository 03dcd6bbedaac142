"""The paper's public inputs, and where they come from."""

from pathlib import Path

FOLDER = "resources/paper"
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


def missing() -> list[str]:
    return [name for name in FILES if not Path(FOLDER, name).exists()]
