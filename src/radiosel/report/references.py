"""The works that the methods text may cite, by the words that cite them. The report lists those that it does."""

import unicodedata
from collections.abc import Iterable
from typing import NamedTuple


class Reference(NamedTuple):
    author: str  # as BibTeX writes them
    title: str
    journal: str
    volume: str
    number: str
    pages: str
    doi: str

    @property
    def place(self) -> str:
        issue, doi = f"({self.number})" * bool(self.number), f", doi:{self.doi}" * bool(self.doi)
        return f"{self.journal} {self.volume}{issue}:{self.pages}{doi}"


def cited_in(paragraphs: Iterable[str]) -> dict[str, Reference]:
    text = " ".join(paragraphs)
    return {citation: reference for citation, reference in REFERENCES.items() if citation in text}


def as_bibtex(citation: str, reference: Reference) -> str:
    surname, *_, year = citation.split()
    key = unicodedata.normalize("NFKD", surname).encode("ascii", "ignore").decode().lower() + year
    fields = reference._asdict() | {"year": year, "pages": reference.pages.replace("–", "--")}
    fields["title"] = f"{{{reference.title}}}"  # so that BibTeX keeps its capitals
    return f"@article{{{key},\n" + "".join(f"  {name} = {{{own}}},\n" for name, own in fields.items() if own) + "}\n"


REFERENCES = {
    "Panigrahi et al. 2023": Reference(
        "Panigrahi, S. and Mohammed, S. and Rao, A. and Baladandayuthapani, V.",
        "Integrative Bayesian models using post-selective inference: a case study in radiogenomics",
        "Biometrics",
        "79",
        "3",
        "1801–1813",
        "10.1111/biom.13740",
    ),
    "Shinohara et al. 2014": Reference(
        "Shinohara, R. T. and Sweeney, E. M. and Goldsmith, J. and others",
        "Statistical normalization techniques for magnetic resonance imaging",
        "NeuroImage: Clinical",
        "6",
        "",
        "9–19",
        "10.1016/j.nicl.2014.08.008",
    ),
    "Mattes et al. 2003": Reference(
        "Mattes, D. and others",
        "PET-CT image registration in the chest using free-form deformations",
        "IEEE Transactions on Medical Imaging",
        "22",
        "1",
        "120–128",
        "10.1109/TMI.2003.809072",
    ),
    "Lowekamp et al. 2013": Reference(
        "Lowekamp, B. C. and Chen, D. T. and Ibáñez, L. and Blezek, D.",
        "The design of SimpleITK",
        "Frontiers in Neuroinformatics",
        "7",
        "",
        "45",
        "10.3389/fninf.2013.00045",
    ),
    "Fisch et al. 2024": Reference(
        "Fisch, L. and Zumdick, S. and Barkhau, C. and others",
        "deepbet: Fast brain extraction of T1-weighted MRI using Convolutional Neural Networks",
        "Computers in Biology and Medicine",
        "179",
        "",
        "108845",
        "10.1016/j.compbiomed.2024.108845",
    ),
    "Tustison et al. 2010": Reference(
        "Tustison, N. J. and others",
        "N4ITK: improved N3 bias correction",
        "IEEE Transactions on Medical Imaging",
        "29",
        "6",
        "1310–1320",
        "10.1109/TMI.2010.2046908",
    ),
    "Hänzelmann et al. 2013": Reference(
        "Hänzelmann, S. and Castelo, R. and Guinney, J.",
        "GSVA: gene set variation analysis for microarray and RNA-seq data",
        "BMC Bioinformatics",
        "14",
        "",
        "7",
        "10.1186/1471-2105-14-7",
    ),
    "Andersen et al. 2004": Reference(
        "Andersen, P. K. and Hansen, M. G. and Klein, J. P.",
        "Regression analysis of restricted mean survival time based on pseudo-observations",
        "Lifetime Data Analysis",
        "10",
        "",
        "335–350",
        "10.1007/s10985-004-4771-0",
    ),
    "Goeman et al. 2004": Reference(
        "Goeman, J. J. and van de Geer, S. A. and de Kort, F. and van Houwelingen, H. C.",
        "A global test for groups of genes: testing association with a clinical outcome",
        "Bioinformatics",
        "20",
        "1",
        "93–99",
        "10.1093/bioinformatics/btg382",
    ),
    "Segura et al. 2012": Reference(
        "Segura, V. and Vilhjálmsson, B. J. and Platt, A. and others",
        "An efficient multi-locus mixed-model approach for genome-wide association studies in structured populations",
        "Nature Genetics",
        "44",
        "7",
        "825–830",
        "10.1038/ng.2314",
    ),
    "Sun and Zhang 2012": Reference(
        "Sun, T. and Zhang, C.-H.",
        "Scaled sparse linear regression",
        "Biometrika",
        "99",
        "4",
        "879–898",
        "10.1093/biomet/ass043",
    ),
    "Grambsch and Therneau 1994": Reference(
        "Grambsch, P. M. and Therneau, T. M.",
        "Proportional hazards tests and diagnostics based on weighted residuals",
        "Biometrika",
        "81",
        "3",
        "515–526",
        "10.1093/biomet/81.3.515",
    ),
    "Schultheiss et al. 2021": Reference(
        "Schultheiss, C. and Renaux, C. and Bühlmann, P.",
        "Multicarving for high-dimensional post-selection inference",
        "Electronic Journal of Statistics",
        "15",
        "1",
        "1695–1742",
        "10.1214/21-EJS1825",
    ),
    "Benjamini and Hochberg 1995": Reference(
        "Benjamini, Y. and Hochberg, Y.",
        "Controlling the false discovery rate: a practical and powerful approach to multiple testing",
        "Journal of the Royal Statistical Society B",
        "57",
        "1",
        "289–300",
        "",
    ),
    "Vehtari et al. 2021": Reference(
        "Vehtari, A. and Gelman, A. and Simpson, D. and Carpenter, B. and Bürkner, P.-C.",
        "Rank-normalization, folding, and localization: an improved R-hat for assessing convergence of MCMC",
        "Bayesian Analysis",
        "16",
        "2",
        "667–718",
        "10.1214/20-BA1221",
    ),
}
