"""Tests the pathways alone and together, fits the signature, and runs both selection stages and their consensus."""

from collections import defaultdict

import numpy as np

from radiosel.analysis import Data, Prepared, Selected, Table, prepare
from radiosel.io.results import read_values, write_table
from radiosel.pipeline.job import Job, run
from radiosel.pipeline.loading import load_data
from radiosel.records.inputs import Settled
from radiosel.records.stages import SelectedModel, SelectionSummary
from radiosel.selection.randomized import Selection
from radiosel.selection.screening import monte_carlo_p_value, shuffled_counts
from radiosel.signature.records import ImagingLink, Measured, Term
from radiosel.signature.study import Patients, fit_signature
from radiosel.signature.summary import tertiles
from radiosel.signature.terms import terms
from radiosel.study.cohort import Cohort
from radiosel.study.covariate_terms import covariate_terms
from radiosel.verdict import consensus as agreement
from radiosel.verdict.associations import associations
from radiosel.verdict.evidence import SHUFFLES, imaging_map
from radiosel.verdict.evidence import evidence as weigh
from radiosel.verdict.records import Screening
from radiosel.verdict.review import review


def _write_candidates(path: str, prepared: Prepared, selected: Selected, further: list[Selection]) -> None:
    problem, multiplicity = prepared.problem, prepared.first.multiplicity[prepared.first.candidates]
    chosen = np.isin(np.arange(len(multiplicity)), selected.selection.active)
    rows = zip(
        problem.candidates.names, multiplicity, chosen, problem.frequencies(further), problem.penalties, strict=True
    )
    write_table(path, ["pathway", "multiplicity", "selected", "frequency", "penalty"], rows)


def _write_pathways(path: str, prepared: Prepared) -> None:
    design = prepared.data.design
    fates = dict.fromkeys(design.constant, ("constant", ""))
    fates |= {alias: ("merged", name) for alias, name in design.aliases.items()}
    for name, multiplicity in zip(design.names, prepared.first.multiplicity, strict=True):
        fates[name] = ("candidate" if multiplicity else "not_tied_to_imaging", "")
    write_table(path, ["pathway", "status", "same_as"], ((name, *fates[name]) for name in sorted(fates)))


def _write_links(path: str, prepared: Prepared) -> None:
    rows = []
    if (imaging := prepared.data.imaging) and (links := prepared.first.links):
        names, standing = prepared.data.design.names, defaultdict(list)
        for name, position in zip(names, imaging.design.positions_of(names).tolist(), strict=True):
            standing[position].append(name)
        for phenotype, pathway, value in zip(links.phenotypes, links.pathways, links.coefficients, strict=True):
            rows += [(name, imaging.phenotypes.names[phenotype], value) for name in standing[pathway]]
    write_table(path, ["pathway", "phenotype", "coefficient"], sorted(rows))


def _write_screening(path: str, count: int, screening: Screening | None, synthetic: bool) -> None:
    header = ["candidates", "permutations", "shuffled_median", "p_value", "prognostic_imaging_p_value", "synthetic"]
    rows = []
    if screening:
        null = screening.shuffled
        rows.append((count, len(null), np.median(null), screening.p_value, screening.prognostic_p_value, synthetic))
    write_table(path, header, rows)


def _write_signature(job: Job, cohort: Cohort, scores: Table, data: Data, p_value: float) -> None:
    model, outcome, subjects = job.settings.outcome, cohort.recorded(), cohort.followed.subjects
    patients = Patients(cohort.subjects, scores, subjects, cohort.imaged.subjects, model, outcome)
    fitted, output = fit_signature(data, patients, p_value, cohort.families), job.output
    rows = zip(data.design.names, fitted.weights, fitted.correlations, strict=True)
    write_table(output["weights"], ["pathway", "weight", "correlation"], rows)
    rows = zip(subjects, fitted.scores, tertiles(fitted.scores), strict=True)
    write_table(output["subjects"], ["subject", "score", "tertile"], rows)
    write_table(output["accuracy"], Measured._fields, fitted.summary)
    write_table(output["imaging"], ImagingLink._fields, fitted.imaging)
    own, *others = terms(model, outcome, fitted.scores, covariate_terms(cohort))
    # Out-of-fold scores have learnt from each other's outcomes, so their ordinary test does not hold its level.
    write_table(output["terms"], Term._fields, [own._replace(p_value=np.nan), *others])


def main(job: Job) -> None:
    settings, selection, output = job.settings, job.settings["selection"], job.output
    settled = Settled.load(job.input["cohort"])
    scores = Table(*read_values(job.input["scores"]))
    data = load_data(settled.cohort, scores, job.input["phenotypes"], settings)
    prepared = prepare(data, settings.outcome.response(settled.cohort.recorded()), settings.selection)
    association = review(prepared, selected := prepared.select())
    alone = associations(data.design, prepared.working)
    _write_signature(job, settled.cohort, scores, data, alone.global_p)
    del scores
    problem, count, screened = prepared.problem, len(prepared.first.candidates), None
    if (imaging := data.imaging) and (found := prepared.first.links):
        null = shuffled_counts(imaging.design, imaging.filled, selection["imaging_penalty"], selection["permutations"])
        p_value = monte_carlo_p_value(len(np.unique(found.pathways)), null)
        screened = Screening(null.tolist(), p_value, association.p_value if association else None)
    further = problem.further(selection["stability_draws"])
    verdict = agreement.consensus(prepared, further)
    write_table(
        output["consensus"], ["pathway", *agreement.COLUMNS], ((row.pathway, *row.cells()) for row in verdict.rows)
    )
    columns = weigh(data, alone, max(selection["permutations"], SHUFFLES))
    write_table(
        output["evidence"],
        ["pathway", *columns],
        zip(data.design.names, *(each.tolist() for each in columns.values()), strict=True),
    )
    _write_links(output["links"], prepared)
    _write_candidates(output["candidates"], prepared, selected, further)
    _write_pathways(output["pathways"], prepared)
    _write_screening(output["screening"], count, screened, settled.synthetic)
    told = settings.outcome.describe(settled.cohort.recorded())
    effect = f"log ratio of the {told.name}" if told.ratio else "change in the outcome"
    effect += " per standard deviation of the pathway score"
    SelectedModel(selected.model, effect, settled.synthetic).save(output["model"])
    SelectionSummary(
        pathways=len(data.design.names),
        phenotypes=len(imaging.phenotypes.names) if imaging else 0,
        missing_share=float(np.isnan(imaging.phenotypes.values).mean()) if imaging else 0.0,
        aliases=data.design.aliases,
        sigma=problem.sigma,
        imaging_penalty=selection["imaging_penalty"] * imaging.design.noise_level if imaging else None,
        penalties=dict(zip(problem.candidates.names, problem.penalties.tolist(), strict=True)),
        noise_scale=problem.noise_scale,
        ridge=problem.ridge,
        kkt_residual=selected.selection.kkt_residual,
        has_maximum=selected.has_maximum,
        leads=[data.design.names[j] for j in alone.leads],
        screening=screened,
        consensus=verdict,
        imaging_map=imaging_map(prepared, columns, [row.pathway for row in verdict.findings]),
    ).save(output["summary"])


if __name__ == "__main__":
    run(main, snakemake)
