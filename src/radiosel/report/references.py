"""The works that the methods text may cite. The report lists those that it does."""

REFERENCES = {
    "Panigrahi et al. 2023": "Biometrics 79(3):1801–1813, doi:10.1111/biom.13740",
    "Shinohara et al. 2014": "NeuroImage: Clinical 6:9–19, doi:10.1016/j.nicl.2014.08.008",
    "Hänzelmann et al. 2013": "BMC Bioinformatics 14:7, doi:10.1186/1471-2105-14-7",
    "Andersen et al. 2004": "Lifetime Data Analysis 10:335–350, doi:10.1007/s10985-004-4771-0",
    "Goeman et al. 2004": "Bioinformatics 20(1):93–99, doi:10.1093/bioinformatics/btg382",
    "Segura et al. 2012": "Nature Genetics 44(7):825–830, doi:10.1038/ng.2314",
    "Sun and Zhang 2012": "Biometrika 99(4):879–898, doi:10.1093/biomet/ass043",
    "Grambsch and Therneau 1994": "Biometrika 81(3):515–526, doi:10.1093/biomet/81.3.515",
    "Schultheiss et al. 2021": "Electronic Journal of Statistics 15(1):1695–1742, doi:10.1214/21-EJS1825",
    "Benjamini and Hochberg 1995": "Journal of the Royal Statistical Society B 57(1):289–300",
    "Vehtari et al. 2021": "Bayesian Analysis 16(2):667–718, doi:10.1214/20-BA1221",
}
