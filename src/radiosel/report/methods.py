"""The methods text, written from what ran."""

from collections.abc import Iterator, Mapping
from typing import Any

from radiosel.messages import counted
from radiosel.report.answers import MEASURES
from radiosel.report.facts import Facts
from radiosel.report.numbers import listed, number

REFERENCES = {
    "Panigrahi et al. 2023": "Biometrics 79(3):1801–1813, doi:10.1111/biom.13740",
    "Shinohara et al. 2014": "NeuroImage: Clinical 6:9–19, doi:10.1016/j.nicl.2014.08.008",
    "Hänzelmann et al. 2013": "BMC Bioinformatics 14:7, doi:10.1186/1471-2105-14-7",
    "Andersen et al. 2004": "Lifetime Data Analysis 10:335–350, doi:10.1007/s10985-004-4771-0",
    "Sun and Zhang 2012": "Biometrika 99(4):879–898, doi:10.1093/biomet/ass043",
    "Grambsch and Therneau 1994": "Biometrika 81(3):515–526, doi:10.1093/biomet/81.3.515",
    "Schultheiss et al. 2021": "Electronic Journal of Statistics 15(1):1695–1742, doi:10.1214/21-EJS1825",
    "Benjamini and Hochberg 1995": "Journal of the Royal Statistical Society B 57(1):289–300",
    "Vehtari et al. 2021": "Bayesian Analysis 16(2):667–718, doi:10.1214/20-BA1221",
}
_SIGMAS = {
    "scaled_lasso": "estimated by a scaled lasso (after Sun and Zhang 2012)",
    "refitted_lasso": "estimated by least squares on the support of an iterated lasso",
    "sd": "taken as the outcome's standard deviation",
    "residual": "estimated by least squares on all candidates",
}
_PRIORS = {"laplace": "a Laplace prior of scale σ", "gaussian": "a Gaussian prior of sd σ", "flat": "a flat prior"}


_KERNELS = {"log": "Gaussian kernel", "counts": "Poisson kernel", "linear": "Gaussian kernel on log2(x + 1)"}


def _patients(facts: Facts) -> Iterator[str]:
    counts, cohort = facts.counts, facts.config.get("cohort", "complete")
    yield (
        f"{counts.subjects} {'synthetic ' if facts.synthetic else ''}subjects were analysed with radiosel "
        f"{facts.provenance['versions']['radiosel']}, which implements and extends the selection-aware method of "
        "Panigrahi et al. 2023."
    )
    if counts.imaged and cohort != "complete":
        who = "with an outcome and no imaging" if cohort == "separate" else "with an outcome"
        yield (
            f"Pathways were screened against imaging in the {counts.imaged} who had any, and tested against the "
            "outcome "
            f"in the {counts.followed} {who}. A missing phenotype took the mean of the others, and one that under half "
            "had was left out."
        )


def _imaging(imaging: Mapping[str, Any], phenotypes: int) -> Iterator[str]:
    if "phenotypes" in imaging:
        yield f"{counted(phenotypes, 'imaging phenotype')} were supplied ready-made."
        return
    sequences, regions = (listed([each["name"] for each in imaging[key]]) for key in ("sequences", "regions"))
    if imaging["normalization"] == "white_stripe":
        yield f"Each {sequences} image was normalized by the white-stripe method (Shinohara et al. 2014)."
    else:
        yield f"The {sequences} intensities were not normalized."
    yield (
        f"For each sequence and tumour region ({regions}), kernel densities of the intensities were square-root "
        "transformed, and principal components in the tangent space at their Karcher mean were kept up to "
        f"{100 * imaging['variance']:g}% of the variance, giving {counted(phenotypes, 'phenotype')}."
    )


def _genomics(genomics: Mapping[str, Any], genes: int | None) -> Iterator[str]:
    if genes is None:
        yield "Pathway scores were supplied ready-made."
        return
    if "gene_map" in genomics:
        yield (
            "Gene names in the expression data and the gene sets were mapped to common symbols, except ambiguous ones."
        )
    yield (
        f"Gene sets with at least {genomics['min_size']} of the {genes:,} usable genes were scored within this cohort "
        f"by GSVA (Hänzelmann et al. 2013; {_KERNELS[genomics['scale']]})."
    )


def _selection(facts: Facts) -> Iterator[str]:
    settings, candidates, weighted = facts.config["selection"], counted(len(facts.candidates), "candidate"), ""
    adjusted = list(facts.config["clinical"]["covariates"])
    if components := settings["imaging_components"]:
        adjusted.append(f"the phenotypes' {counted(components, 'leading principal component')}")
    if adjusted:
        yield f"Selection and inference were adjusted for {listed(adjusted)}, without penalty."
    if facts.screening:
        kind = "effective number of independent" if settings["multiplicity"] == "effective" else "number of"
        weighted = f", divided by the {kind} phenotypes that chose each"
        yield (
            f"A lasso of each phenotype on the {facts.counts.pathways:,} distinct pathway scores (penalty "
            f"{settings['imaging_penalty']:g} times the expected maximum under noise) gave {candidates}."
        )
    yield (
        f"The outcome was regressed on the {candidates} by a randomized lasso ({settings['randomization']} "
        f"randomization of scale {settings['randomization_scale']:g}σ; penalty {settings['outcome_penalty']:g} times "
        f"the expected maximum under noise{weighted})."
    )
    if settings["always_include"]:
        yield f"Named in advance: {listed(settings['always_include'])}."
    if facts.told.ratio:
        yield "On the scale of the likelihood, σ is 1."
    else:
        yield (
            f"The noise sd σ, {number(facts.provenance['selection']['sigma'])}, was "
            f"{_SIGMAS.get(settings['sigma'], 'fixed beforehand')}."
        )


def _verdict(facts: Facts) -> Iterator[str]:
    consensus = facts.consensus
    yield (
        f"The lasso was repeated for {consensus.draws} random draws. Each draw's selective maximum-likelihood tests "
        "were "
        "Bonferroni-corrected for its model's size, and twice their median over the draws gave family-wise p-values "
        "and "
        "joint 95% intervals (after Schultheiss et al. 2021); p < 0.05 was a finding."
    )
    if consensus.unfitted:
        yield f"{counted(consensus.unfitted, 'draw')} whose model could not be fitted counted as selecting nothing."
    yield f"Each pathway was also tested alone against the outcome, by {facts.told.test}."
    if facts.screening:
        yield (
            "Its tie to imaging was tested by the largest and by the summed squared correlation of its normal scores "
            "with "
            "the phenotypes', taking the smaller p-value and calibrating it by "
            f"{max(facts.config['selection']['permutations'], 999):,} permutations of the subjects' residuals."
        )
    yield "These p-values were adjusted to q-values (Benjamini and Hochberg 1995)."


def _posterior(facts: Facts) -> Iterator[str]:
    inference, rows = facts.config["inference"], facts.intervals
    yield (
        f"The draw fixed by seed {facts.config['seed']} selected "
        f"{counted(sum(row['selected_by_lasso'] for row in rows), 'pathway')}."
    )
    if rows:
        yield (
            "Effects per standard deviation of each score were drawn from the posterior conditional on that selection, "
            f"under {_PRIORS[inference['prior']]}, by Hamiltonian Monte Carlo ({inference['chains']} chains of "
            f"{facts.counts.draws:,} draws; largest R-hat {max(row['rhat'] for row in rows):.3f}, smallest "
            f"bulk effective sample size {min(row['ess_bulk'] for row in rows):,.0f}; Vehtari et al. 2021), and are "
            "given as medians with equal-tailed credible intervals."
        )
    if facts.screening and facts.screening.prognostic_p_value is not None:
        yield (
            "Inference assumes that imaging and outcome are independent given the pathways, which was tested by "
            "permutation."
        )


def _validation(facts: Facts) -> Iterator[str]:
    if cohorts := facts.validations:
        yield (
            "That draw's model was validated in "
            f"{listed([f'{each.name} ({each.subjects} subjects)' for each in cohorts])}. "
            "Each cohort was scored and standardized by itself, and the model's pathways were refitted without "
            "penalty. A score with the study's estimates, frozen, was judged by its "
            f"{MEASURES[cohorts[0].accuracies['pathways'].measure]}, and cut into groups at the study's tertiles."
        )


def methods(facts: Facts) -> list[str]:
    """Paragraphs."""
    data = [*_patients(facts), *(_imaging(facts.config["imaging"], facts.counts.phenotypes) if facts.screening else ())]
    paragraphs = (
        [*data, *_genomics(facts.config["genomics"], facts.counts.genes)],
        [facts.told.methods, *_selection(facts)],
        _verdict(facts),
        [*_posterior(facts), *_validation(facts)],
    )
    return list(map(" ".join, paragraphs))
