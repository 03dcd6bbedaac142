"""Sets the results beside the paper's, and runs the direct model for comparison."""

from collections.abc import Iterator
from dataclasses import replace

from radiosel.analysis import prepare
from radiosel.inference.posterior import interval_table, sample, sample_contrasts
from radiosel.io.results import read_details, read_records, write_table
from radiosel.pipeline.jobs import inference, selection
from radiosel.study.config import Config

NAMED_PATHWAYS = (
    "KEGG_VASCULAR_SMOOTH_MUSCLE_CONTRACTION",
    "MORF_PDCD1",
    "GNF2_MYL2",
    "KEGG_PENTOSE_AND_GLUCURONATE_INTERCONVERSIONS",
    "KEGG_GLYOXYLATE_AND_DICARBOXYLATE_METABOLISM",
    "KEGG_BUTANOATE_METABOLISM",
    "MORF_MYST2",
    "GNF2_CDKN1C",
)
# With thrice the candidates and no weights, the case study's penalty selects more pathways than there are subjects.
_DIRECT_PENALTY = 1.0
_HEADER = ["item", "paper", "ours", "candidate", "frequency", "estimate", "lower", "upper", "level", "direct_model"]


def _named_rows(fates: Config, screened: Config, selected: Config, direct: list[str], level: float) -> Iterator[Config]:
    for name in NAMED_PATHWAYS:
        standing = fates[name]["same_as"] or name if name in fates else name
        row: Config = {"item": name, "paper": "selected", "candidate": standing in screened}
        row["ours"] = "selected" if standing in selected else "not selected" if name in fates else "not scored"
        row["frequency"] = screened[standing]["frequency"] if standing in screened else 0.0
        row["direct_model"] = "selected" if standing in direct else "not selected"
        if interval := selected.get(standing):
            row |= {"estimate": interval["estimate"], "level": level}
            row |= {end: interval[f"{end}_{100 * level:g}"] for end in ("lower", "upper")}
        yield row


def run(
    config: Config,
    *,
    cohort: str,
    scores: str,
    summary: str,
    pathways: str,
    candidates: str,
    intervals: str,
    comparison: str,
    direct: str,
) -> None:
    seed, levels, settings = config["seed"], config["inference"]["levels"], inference.settings_of(config["inference"])
    data = selection.load(seed, cohort, scores, None)
    direct_settings = replace(selection.settings_of(config["selection"]), outcome_penalty=_DIRECT_PENALTY)
    model = prepare(data, selection.response_of(cohort), direct_settings).select().model
    posterior = sample(model, settings, seed)
    table = interval_table(model, posterior, sample_contrasts(model, posterior, settings, seed), levels)
    write_table(direct, ["pathway", *table.columns], table.itertuples(name=None))

    ours = read_details(summary)
    fates, screened, selected = ({r["pathway"]: r for r in read_records(p)} for p in (pathways, candidates, intervals))
    multiplicities = [row["multiplicity"] for row in screened.values()]
    counts = [
        ("subjects", "61", len(data.design.columns), len(data.design.columns)),
        ("phenotypes", "143", ours["phenotypes"], 0),
        ("pathways", "1289", len(fates), len(fates)),
        ("candidates", "369", len(multiplicities), len(data.design.names)),
        ("multiplicity_range", "1 to 9", f"{min(multiplicities, default=0)} to {max(multiplicities, default=0)}", ""),
        ("selected", "15", len(ours["names"]), len(model.names)),
    ]
    rows = [dict(zip(("item", "paper", "ours", "direct_model"), row, strict=True)) for row in counts]
    rows += _named_rows(fates, screened, selected, model.names, max(levels))
    write_table(comparison, _HEADER, ([row.get(column) for column in _HEADER] for row in rows))
