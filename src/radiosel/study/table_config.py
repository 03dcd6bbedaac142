"""A short config for the user's own tables, with the columns and the scale that they suggest."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import yaml

from radiosel.genomics.checks import likely_scale
from radiosel.io.expression import read_expression
from radiosel.io.gene_map import read_gene_map
from radiosel.io.gene_sets import read_listings
from radiosel.io.matrices import read_by_subject
from radiosel.io.tables import fold
from radiosel.io.wildcards import files_named
from radiosel.messages import InputError, collect, examples
from radiosel.study.column_proposals import propose_columns
from radiosel.study.config import Config

_PROPOSED = "proposed; check that it is right"
_REMARKS = {
    "seed": "choose the seed before you see any results",
    "cohort": "patients without imaging are included in the outcome analysis",
    "model": "for survival, cox or restricted_mean; for other outcomes, logistic or continuous",
    "covariates": "proposed: the columns to adjust for",
    "describe": "proposed: shown in the table of patient characteristics, but not adjusted for",
    "multiplicity": "highly correlated imaging phenotypes count as about one",
    "penalty_seed": "keeps the lasso penalties the same for every seed",
    "scale": "proposed from the range of the values (log, linear or counts)",
    **dict.fromkeys(("subject", "rename", "start", "time", "event", "time_unit", "regions"), _PROPOSED),
}
_UNKNOWN = "NAME_THE_COLUMN"


@dataclass(frozen=True)
class Tables:
    """As they were given on the command line."""

    expression: str | None = None
    scores: str | None = None
    gene_sets: Sequence[str] = ()
    gene_map: str | None = None
    clinical: Sequence[str] = ()
    phenotypes: Sequence[str] = ()
    validation: Sequence[Sequence[str]] = ()  # each a name, the expression or scores, and any clinical tables

    def __bool__(self) -> bool:
        return any(vars(self).values())

    def require_usable(self) -> None:
        if bool(self.expression) != bool(self.gene_sets) or (self.expression and self.scores):
            raise InputError("Give either --expression with --gene-sets, or --scores alone.")
        if self.gene_map and not self.expression:
            raise InputError("--gene-map translates the gene names in an expression table. Give --expression too.")
        if self.validation and not (self.clinical and (self.expression or self.scores)):
            raise InputError("--validation needs the study's own --clinical, and its --expression or --scores.")
        if any(len(cohort) < 2 for cohort in self.validation):
            raise InputError("--validation takes a name, the cohort's expression, and its clinical table.")
        names = [self.expression, self.scores, self.gene_map, *self.gene_sets, *self.clinical, *self.phenotypes]
        names += [name for cohort in self.validation for name in cohort[1:]]
        if absent := [name for name in files_named(list(filter(None, names))) if not os.path.exists(name)]:
            raise InputError(f"{examples(absent)}: no such file or folder was found. Check the path.")


def _from(folder: Path, names: Sequence[str]) -> str | list[str]:
    """Relative for a file within the study's folder, so that the folder can be moved."""
    paths = [Path(os.path.abspath(name)) for name in names]
    home = Path(os.path.abspath(folder))
    spelt = [str(path.relative_to(home) if path.is_relative_to(home) else path) for path in paths]
    return spelt[0] if len(spelt) == 1 else spelt


def _genomics(folder: Path, path: str, genes: set[str] | None) -> tuple[Config, list[str]]:
    """The section, and the subjects. ``genes`` are those of the gene sets, or None for a table of scores."""
    section: Config = {"scores" if genes is None else "expression": _from(folder, [path])}
    with suppress(InputError):  # the check reports it, with every other problem
        if genes is None:
            return section, read_by_subject(Path(path), "pathway").rows
        matrix = read_expression(Path(path), genes)
        return section | {"scale": likely_scale(matrix.values)}, matrix.columns
    return section, []


def _clinical(folder: Path, paths: Sequence[str], known: Sequence[str], study: Config | None) -> tuple[Config, Config]:
    """The sections clinical and outcome. For a validation cohort, ``study`` is the study's clinical section."""
    subject, outcome, traits = propose_columns(files_named(paths), known)
    if study:
        traits = {
            name: title for name, title in traits.items() if name in (*study["covariates"], *study.get("describe", ()))
        }
    clinical: Config = {"table": _from(folder, paths), "subject": subject}
    if rename := {title: name for name, title in traits.items() if fold(title) != name}:
        clinical["rename"] = rename
    if not study or (study["covariates"] and "age" not in traits):
        clinical["covariates"] = ["age"] * ("age" in traits)
    if not study and (described := [name for name in traits if name != "age"]):
        clinical["describe"] = described
    time = outcome.pop("time", [_UNKNOWN])
    return clinical, {"time": time[0] if len(time) == 1 else time, "event": outcome.pop("event", _UNKNOWN)} | outcome


def proposed_sections(folder: Path, tables: Tables) -> Config:
    sections, known, genes = Config(), list[str](), None
    with collect():  # the check says what it makes of each file
        if tables.phenotypes:
            sections["imaging"] = {"phenotypes": _from(folder, tables.phenotypes)}
        if tables.expression:
            genes = set[str]().union(*(each.names for each in read_listings(list(map(Path, tables.gene_sets)))))
            genes = read_gene_map(Path(tables.gene_map), genes).names_for(genes) if tables.gene_map else genes
        if path := tables.expression or tables.scores:
            sections["genomics"], known = _genomics(folder, path, genes)
        for key, names in (("gene_sets", tables.gene_sets), ("gene_map", [tables.gene_map] if tables.gene_map else [])):
            if names:
                sections["genomics"][key] = _from(folder, names)
        if tables.clinical:
            sections["clinical"], outcome = _clinical(folder, tables.clinical, known, None)
            sections["outcome"] = {"model": "cox"} | outcome
        for name, path, *others in tables.validation:
            genomics, known = _genomics(folder, path, genes)
            clinical, outcome = _clinical(folder, others or [path], known, sections["clinical"])
            cohort = {"name": name, "genomics": genomics, "clinical": clinical, "outcome": outcome}
            sections.setdefault("validation", []).append(cohort)
    return sections


def inline(item: object) -> str:
    return yaml.safe_dump([item], default_flow_style=True, sort_keys=False, width=10**6, allow_unicode=True).strip()[
        1:-1
    ]


def _block(entries: Mapping[str, object], indent: str) -> Iterator[str]:
    for key, value in entries.items():
        if isinstance(value, Mapping) and key != "rename":
            yield from (f"{indent}{key}:", *_block(value, f"{indent}  "))
        else:
            remark = (
                "no suitable column was recognized; enter its name here" if value == _UNKNOWN else _REMARKS.get(key)
            )
            yield f"{indent}{key}: {inline(value)}" + f"  # {remark}" * bool(remark)


def short_lines(config: Config) -> Iterator[str]:
    yield "# A radiosel study. Check each line that is marked as proposed, then run `radiosel check` in this folder."
    for key, value in config.items():
        yield from [""] * isinstance(value, Mapping | list)
        if key != "validation":
            yield from _block({key: value}, "")
            continue
        yield "validation:"
        for cohort in value:
            first, *rest = _block(cohort, "    ")
            yield from (f"  - {first.lstrip()}", *rest)


def summary(sections: Config) -> Iterator[str]:
    """What was proposed, for the terminal."""
    cohorts = [("Proposed for the study", sections)] * ("clinical" in sections)
    for name, own in cohorts + [
        (f"Proposed for the validation cohort {own['name']}", own) for own in sections.get("validation", ())
    ]:
        keys = {"subject": own["clinical"]["subject"]} | own["outcome"]
        yield f"  {name}:\n    " + ", ".join(f"{key}: {inline(value)}" for key, value in keys.items() if key != "model")
