"""Runs both selection stages, says how stable they are, and stores what the posterior needs."""

from dataclasses import fields

import numpy as np

from radiosel.analysis import Data, Prepared, Table, prepare
from radiosel.io.results import read_json, read_values, write_arrays, write_table
from radiosel.messages import collected, warn
from radiosel.outcomes.gaussian import Gaussian
from radiosel.review import review
from radiosel.selection.screening import monte_carlo_p_value, shuffled_counts
from radiosel.selection.settings import SelectionSettings
from radiosel.study.config import Config


def load(seed: int, cohort: str, scores: str, phenotypes: str | None, imaging_components: int = 0) -> Data:
    table = Table(*read_values(scores))
    covariates = (read_json(cohort)["outcome"] or {"covariates": [[]] * len(table.values)})["covariates"]
    return Data.of(
        table, np.array(covariates), Table(*read_values(phenotypes)) if phenotypes else None, seed, imaging_components
    )


def response_of(cohort: str) -> Gaussian:
    return Gaussian(np.array(read_json(cohort)["outcome"]["values"]))


def settings_of(selection: Config) -> SelectionSettings:
    return SelectionSettings(**{each.name: selection[each.name] for each in fields(SelectionSettings)})


def _write_pathways(path: str, prepared: Prepared) -> None:
    design = prepared.data.design
    fates = dict.fromkeys(design.constant, ("constant", ""))
    fates |= {alias: ("merged", name) for alias, name in design.aliases.items()}
    for name, multiplicity in zip(design.names, prepared.first.multiplicity, strict=True):
        fates[name] = ("candidate" if multiplicity else "not_tied_to_imaging", "")
    write_table(path, ["pathway", "status", "same_as"], ((name, *fates[name]) for name in sorted(fates)))


def run(
    seed: int,
    selection: Config,
    *,
    cohort: str,
    scores: str,
    phenotypes: str | None = None,
    candidates: str,
    pathways: str,
    screening: str,
    summary: str,
) -> None:
    data = load(seed, cohort, scores, phenotypes, selection["imaging_components"])
    prepared = prepare(data, response_of(cohort), settings_of(selection))
    association = review(prepared, chosen := prepared.select())
    problem, multiplicity = prepared.problem, prepared.first.multiplicity[prepared.first.multiplicity > 0]
    selected = np.isin(np.arange(len(multiplicity)), chosen.selection.active)
    frequencies = problem.frequencies(selection["stability_draws"])
    rows = zip(problem.candidates.names, multiplicity, selected, frequencies, strict=True)
    write_table(candidates, ["pathway", "multiplicity", "selected", "frequency"], rows)
    _write_pathways(pathways, prepared)

    details: Config = {
        "names": chosen.model.names,
        "sigma": problem.sigma,
        "kkt_residual": chosen.selection.kkt_residual,
    }
    details |= {
        "pathways": len(data.design.names),
        "phenotypes": len(data.phenotypes.names) if data.phenotypes else 0,
        "aliases": data.design.aliases,
    }
    screening_rows = []
    if data.phenotypes is not None and association:
        null = shuffled_counts(
            data.design, data.phenotypes.values, selection["imaging_penalty"], selection["permutations"]
        )
        p_value = monte_carlo_p_value(len(multiplicity), null)
        details |= {"shuffled": null, "screening_p_value": p_value, "association_p_value": association.p_value}
        screening_rows.append((len(multiplicity), len(null), np.median(null), p_value, association.p_value))
        if p_value > 0.05 and len(multiplicity):
            warn(
                f"Stage one found {len(multiplicity)} candidates, and a median of {np.median(null):g} with subjects "
                f"shuffled (p = {p_value:.2f}). Their number is no evidence that the pathways are tied to imaging."
            )
    header = ["candidates", "permutations", "shuffled_median", "p_value", "prognostic_imaging_p_value", "synthetic"]
    write_table(screening, header, ((*row, read_json(cohort)["synthetic"]) for row in screening_rows))

    model = chosen.model
    likelihoods = {"aware": model.likelihood, "naive": model.naive}
    arrays = {f"{kind}.{name}": value for kind, each in likelihoods.items() for name, value in vars(each).items()}
    write_arrays(summary, details | {"messages": collected()}, arrays | {"per_sd": model.per_sd})
