"""Runs both selection stages, says how stable they are, and stores what the posterior needs."""

import numpy as np

from radiosel.analysis import Prepared, Selected, prepare
from radiosel.io.results import write_table
from radiosel.messages import collected, warn
from radiosel.pipeline.loading import load_data, response_of, selection_settings
from radiosel.pipeline.records.inputs import Settled
from radiosel.pipeline.records.stages import Screening, SelectedModel, SelectionSummary
from radiosel.review import review
from radiosel.selection.screening import monte_carlo_p_value, shuffled_counts
from radiosel.study.config import Config


def _write_candidates(path: str, prepared: Prepared, selected: Selected, draws: int) -> None:
    problem, multiplicity = prepared.problem, prepared.first.multiplicity[prepared.first.candidates]
    chosen = np.isin(np.arange(len(multiplicity)), selected.selection.active)
    rows = zip(
        problem.candidates.names, multiplicity, chosen, problem.frequencies(draws), problem.penalties, strict=True
    )
    write_table(path, ["pathway", "multiplicity", "selected", "frequency", "penalty"], rows)


def _write_pathways(path: str, prepared: Prepared) -> None:
    design = prepared.data.design
    fates = dict.fromkeys(design.constant, ("constant", ""))
    fates |= {alias: ("merged", name) for alias, name in design.aliases.items()}
    for name, multiplicity in zip(design.names, prepared.first.multiplicity, strict=True):
        fates[name] = ("candidate" if multiplicity else "not_tied_to_imaging", "")
    write_table(path, ["pathway", "status", "same_as"], ((name, *fates[name]) for name in sorted(fates)))


def _write_screening(path: str, count: int, screening: Screening | None, synthetic: bool) -> None:
    header = ["candidates", "permutations", "shuffled_median", "p_value", "prognostic_imaging_p_value", "synthetic"]
    rows = []
    if screening:
        null = screening.shuffled
        rows.append((count, len(null), np.median(null), screening.p_value, screening.prognostic_p_value, synthetic))
    write_table(path, header, rows)


def run(
    seed: int,
    selection: Config,
    outcome: Config,
    *,
    cohort: str,
    scores: str,
    phenotypes: str = "",
    candidates: str,
    pathways: str,
    screening: str,
    summary: str,
    model: str,
) -> None:
    settled = Settled.load(cohort)
    data = load_data(settled.cohort, scores, phenotypes, seed, selection["imaging_components"])
    prepared = prepare(data, response_of(settled.cohort, outcome), selection_settings(selection))
    association = review(prepared, selected := prepared.select())
    problem, count, screened = prepared.problem, len(prepared.first.candidates), None
    if data.phenotypes and association:
        null = shuffled_counts(
            data.design, data.phenotypes.values, selection["imaging_penalty"], selection["permutations"]
        )
        screened = Screening(null.tolist(), monte_carlo_p_value(count, null), association.p_value)
        if screened.p_value > 0.05 and count:
            warn(
                f"Stage one found {count} candidates, and a median of {np.median(null):g} with subjects "
                f"shuffled (p = {screened.p_value:.2f}). Their number is no evidence that the "
                "pathways are tied to imaging."
            )
    _write_candidates(candidates, prepared, selected, selection["stability_draws"])
    _write_pathways(pathways, prepared)
    _write_screening(screening, count, screened, settled.synthetic)
    SelectedModel(selected.model, settled.synthetic).save(model)
    SelectionSummary(
        pathways=len(data.design.names),
        phenotypes=len(data.phenotypes.names) if data.phenotypes else 0,
        aliases=data.design.aliases,
        sigma=problem.sigma,
        imaging_penalty=selection["imaging_penalty"] * data.design.noise_level if data.phenotypes else None,
        penalties=dict(zip(problem.candidates.names, problem.penalties.tolist(), strict=True)),
        noise_scale=problem.noise_scale,
        ridge=problem.ridge,
        kkt_residual=selected.selection.kkt_residual,
        screening=screened,
        messages=collected(),
    ).save(summary)
