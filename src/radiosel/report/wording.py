"""The sentences that are generated from what ran: the findings, and the methods paragraph."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from radiosel.messages import counted

Facts = Mapping[str, Any]
REFERENCES = {
    "Panigrahi et al. 2023": "Biometrics 79(3):1801–1813, doi:10.1111/biom.13740",
    "Shinohara et al. 2014": "NeuroImage: Clinical 6:9–19, doi:10.1016/j.nicl.2014.08.008",
    "Hänzelmann et al. 2013": "BMC Bioinformatics 14:7, doi:10.1186/1471-2105-14-7",
    "Andersen et al. 2004": "Lifetime Data Analysis 10:335–350, doi:10.1007/s10985-004-4771-0",
    "Sun and Zhang 2012": "Biometrika 99(4):879–898, doi:10.1093/biomet/ass043",
    "Vehtari et al. 2021": "Bayesian Analysis 16(2):667–718, doi:10.1214/20-BA1221",
}
_SIGMAS = {
    "scaled_lasso": "estimated by a scaled lasso (after Sun and Zhang 2012)",
    "refitted_lasso": "estimated by least squares on the support of an iterated lasso",
    "sd": "taken as the outcome's standard deviation",
    "residual": "estimated by least squares on all candidates",
}
_PRIORS = {"laplace": "a Laplace prior of scale σ", "gaussian": "a Gaussian prior of sd σ", "flat": "a flat prior"}


def number(value: float) -> str:
    """Three significant digits, without an exponent for large values."""
    return (f"{value:,.0f}" if abs(value) >= 100 else f"{value:#.3g}").replace("-", "−")


def _listed(words: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def headline(config: Facts, subjects: int, selection: Any, candidates: int, rows: Sequence[Facts]) -> str:
    selected, level = sum(row["selected_by_lasso"] for row in rows), f"{100 * max(config['inference']['levels']):g}"
    text = f"In {subjects} subjects, "
    if "imaging" in config and not candidates:
        text += f"no pathway passed the screen against imaging, so none of the {selection.pathways:,}"
    elif "imaging" in config:
        text += f"{candidates:,} of {counted(selection.pathways, 'pathway')} passed the screen against imaging, and "
        text += f"{selected or 'none'} of those"
    else:
        text += f"without imaging, {selected or 'none'} of {counted(selection.pathways, 'pathway')}"
    text += f" {'were' if selected > 1 else 'was'} selected for the outcome."
    if len(rows) > selected:
        text += f" {len(rows) - selected} more {'were' if len(rows) - selected > 1 else 'was'} named in advance."
    if not all(row["converged"] for row in rows):
        return f"{text} The sampler's chains have not mixed, so the intervals must not be used."
    if rows:
        clear = len(clear_findings(rows, level))
        text += f" Allowing for that selection, the {level}% interval excludes zero for {clear or 'none'} of them."
    return text


def clear_findings(rows: Sequence[Facts], level: str) -> list[Facts]:
    return [row for row in rows if row["converged"] and (row[f"lower_{level}"] > 0 or row[f"upper_{level}"] < 0)]


def _imaging(imaging: Facts, phenotypes: int) -> Iterator[str]:
    if "phenotypes" in imaging:
        yield f"{counted(phenotypes, 'imaging phenotype')} were supplied ready-made."
        return
    sequences, regions = (_listed([each["name"] for each in imaging[key]]) for key in ("sequences", "regions"))
    if imaging["normalization"] == "white_stripe":
        yield f"Each {sequences} image was normalized by the white-stripe method (Shinohara et al. 2014)."
    else:
        yield f"The {sequences} intensities were not normalized."
    yield (
        f"For each sequence and tumour region ({regions}), kernel densities of the intensities were square-root "
        "transformed, and principal components in the tangent space at their Karcher mean were kept up to "
        f"{100 * imaging['variance']:g}% of the variance, giving {counted(phenotypes, 'phenotype')}."
    )


def _adjustment(config: Facts) -> Iterator[str]:
    adjusted = list(config["clinical"]["covariates"])
    if components := config["selection"]["imaging_components"]:
        adjusted.append(f"the phenotypes' {counted(components, 'leading principal component')}")
    if adjusted:
        yield f"Selection and inference were adjusted for {_listed(adjusted)}, without penalty."


def _selection(config: Facts, selection: Any, candidates: int, selected: int) -> Iterator[str]:
    settings = config["selection"]
    weighted = ", weighted by the number of phenotypes that chose each" if "imaging" in config else ""
    if "imaging" in config:
        yield (
            f"A lasso of each phenotype on the {selection.pathways:,} distinct pathway scores (penalty "
            f"{settings['imaging_penalty']:g} times the expected maximum under noise) gave "
            f"{counted(candidates, 'candidate')}."
        )
    yield (
        f"A randomized lasso of the outcome on the {counted(candidates, 'candidate')} ({settings['randomization']} "
        f"randomization of scale {settings['randomization_scale']:g}σ, penalty {settings['outcome_penalty']:g}"
        f"{weighted}, seed {config['seed']}) "
        f"selected {selected or 'none'}."
    )
    if settings["always_include"]:
        yield f"Named in advance: {_listed(settings['always_include'])}."
    yield f"The noise sd σ, {number(selection.sigma)}, was {_SIGMAS.get(settings['sigma'], 'fixed beforehand')}."


def methods(facts: Facts) -> str:
    config, selection, rows = facts["provenance"]["config"], facts["selection"], facts["intervals"]
    kind = "synthetic subjects" if facts["cohort"].synthetic else "subjects"
    sentences = [
        f"{len(facts['cohort'].cohort.subjects)} {kind} were analysed with "
        f"radiosel {facts['provenance']['versions']['radiosel']}, which implements and extends the selection-aware "
        "method of Panigrahi et al. 2023."
    ]
    if "imaging" in config:
        sentences += _imaging(config["imaging"], selection.phenotypes)
    if genomics := facts.get("genomics"):
        kernel = {"log": "Gaussian kernel", "counts": "Poisson kernel", "linear": "Gaussian kernel on log2(x + 1)"}
        sentences.append(
            f"Gene sets with at least {config['genomics']['min_size']} of the {genomics.genes:,} usable genes were "
            f"scored within this cohort by GSVA (Hänzelmann et al. 2013; {kernel[config['genomics']['scale']]})."
        )
    else:
        sentences.append("Pathway scores were supplied ready-made.")
    sentences += [facts["outcome"].methods, *_adjustment(config)]
    sentences += _selection(config, selection, len(facts["candidates"]), sum(row["selected_by_lasso"] for row in rows))
    if rows:
        inference = config["inference"]
        sentences.append(
            "Effects per standard deviation of each score were drawn from the posterior conditional on that selection, "
            f"under {_PRIORS[inference['prior']]}, by Hamiltonian Monte Carlo ({inference['chains']} chains of "
            f"{facts['inference'].draws:,} draws; largest R-hat {max(row['rhat'] for row in rows):.3f}, smallest "
            f"bulk effective sample size {min(row['ess_bulk'] for row in rows):,.0f}; Vehtari et al. 2021), and are "
            "given as medians with equal-tailed credible intervals."
        )
        if "imaging" in config:
            sentences.append("The intervals assume that imaging and outcome are independent given the pathways.")
    return " ".join(sentences)
