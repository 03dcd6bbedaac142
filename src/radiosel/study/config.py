"""Reads a config, checks it against the schema, and fills in the defaults."""

import copy
import json
import math
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import yaml

from radiosel.bundle import ROOT
from radiosel.io.names import TCGA_SITE
from radiosel.io.tables import fold
from radiosel.io.text import read_text
from radiosel.io.wildcards import files_named
from radiosel.messages import InputError, Problems, nearest
from radiosel.outcomes import model_of
from radiosel.study.time_units import conversion, unit_in_titles, unit_of

Config = dict[str, Any]
INPUT_SECTIONS = ("imaging", "genomics", "clinical", "outcome")


class _Loader(yaml.SafeLoader):
    """Refuses a repeated key, of which YAML would silently keep the last."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        keys = [key.value for key, _ in node.value]
        for place, (key, _) in enumerate(node.value):
            if key.value in keys[:place]:
                raise InputError(
                    f"line {key.start_mark.line + 1}: the key '{key.value}' appears twice. Merge the two entries."
                )
        return super().construct_mapping(node, deep)


@cache
def schema() -> Config:
    text = (ROOT / "workflow" / "schemas" / "config.schema.yaml").read_text(encoding="utf-8")
    return dict(yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader)))


def config_text(path: Path) -> str:
    """Without the tabs, hard spaces and curly quotes that editors put in."""
    return read_text(path).translate({0xA0: " ", 0x201C: '"', 0x201D: '"'}).expandtabs(2)


def read_config(path: Path) -> Config:
    text = config_text(path)
    try:
        config = yaml.load(text, _Loader)
    except InputError as error:
        raise InputError(f"{path}, {error}") from None
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        raise InputError(
            f"{path}{f', line {mark.line + 1}' if mark else ''}: {getattr(error, 'problem', error)}. Check the "
            "indentation, and put single quotes around text that contains any of : # * % \\."
        ) from None
    if not isinstance(config, dict):
        raise InputError(f"{path}: the file contains no settings. `radiosel init DIR` writes a config to start from.")
    return config


def nested_overrides(words: Sequence[str]) -> list[str]:
    """A command line with each `--config a.b=1` as `a={b: 1}`, the only nesting that Snakemake takes."""
    changed, overriding = [], False
    for word in words:
        if word.startswith("--config="):
            changed.append("--config")
            overriding, word = True, word.removeprefix("--config=")
        elif word.startswith("-"):
            overriding = word in ("--config", "-C")
        key, equals, text = word.partition("=")
        if overriding and not word.startswith("-"):
            if not equals or not re.fullmatch(r"[A-Za-z_][\w-]*\w(\.[\w-]+)*", key):
                raise InputError(
                    f"--config takes KEY=VALUE, such as selection.outcome_penalty=0.8, but got '{word}'. Put any "
                    "target before --config."
                )
            try:
                value = yaml.load(text, yaml.BaseLoader)
            except yaml.YAMLError:
                if text.lstrip().startswith(("{", "[")):
                    raise InputError(
                        f"--config {word}: the value is not valid YAML. Put the whole entry in quotes."
                    ) from None
                value = text
            section, *inner = key.split(".")
            for name in reversed(inner):
                value = {name: "" if value is None else value}
            word = f"{section}={json.dumps(value, ensure_ascii=False)}" if inner else word
        changed.append(word)
    return changed


def completed(value: Any, rule: Mapping[str, Any]) -> Any:
    """The value with its defaults, and in the schema's types where YAML guessed others."""
    kinds = [option.get("type") for option in rule.get("anyOf", [rule])]
    if "object" in kinds and "properties" in rule and (value is None or isinstance(value, Mapping)):
        rules = rule["properties"]
        given = {str(k): v for k, v in (value or {}).items() if v is not None or "properties" in rules.get(k, {})}
        defaults = {key: copy.deepcopy(part["default"]) for key, part in rules.items() if "default" in part}
        return {key: completed(part, rules.get(key, {})) for key, part in (defaults | given).items()}
    if kinds == ["object"] and isinstance(value, Mapping) and isinstance(rule.get("additionalProperties"), Mapping):
        return {str(key): completed(part, rule["additionalProperties"]) for key, part in value.items()}
    if kinds == ["string", "array"]:  # one file, or several
        return completed(value, rule["anyOf"][isinstance(value, list | tuple)])
    if "array" in kinds:
        return [completed(item, rule["items"]) for item in (value if isinstance(value, list | tuple) else [value])]
    numeric = "number" in kinds or "integer" in kinds
    if numeric and isinstance(value, str) and re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", value):
        value = float(value)
    if isinstance(value, bool):
        return value
    if numeric and isinstance(value, int | float):
        if not math.isfinite(value):
            return str(value)
        return float(value) if "number" in kinds else int(value) if value == int(value) else value
    if kinds == ["boolean"] and isinstance(value, str):
        return {"true": True, "false": False}.get(value.lower(), value)
    return str(value) if kinds == ["string"] and isinstance(value, int | Path) else value


def _schema_problems(config: Config) -> Iterator[str]:
    from jsonschema import Draft202012Validator

    for error in Draft202012Validator(schema()).iter_errors(config):
        place = ".".join(map(str, error.absolute_path))
        rule: Any = error.schema
        if error.validator == "additionalProperties":
            for key in sorted(set(error.instance) - set(rule["properties"])):
                homes = [name for name, part in schema()["properties"].items() if key in part.get("properties", ())]
                fix = f"It belongs under '{homes[0]}'." if homes else nearest(key, rule["properties"])
                if key.partition(".")[0] in rule["properties"]:
                    section, _, inner = key.partition(".")
                    fix = f"Write it nested, as {section}: {{{inner}: ...}}."
                yield f"'{f'{place}.{key}'.lstrip('.')}' is not a known key. {fix}"
        elif error.validator == "enum":
            yield (
                f"{place} is {error.instance!r}, which is not a valid choice. "
                f"{nearest(str(error.instance), rule['enum'])}"
            )
        elif error.validator == "required":
            for key in set(rule["required"]) - set(error.instance):
                yield f"{place}.{key} is missing. Add it. {rule['properties'][key].get('description', '')}".strip()
        else:
            yield f"{place}: {error.message}. {rule.get('description', 'Correct the value.')}"


def _imaging_problems(imaging: Config) -> Iterator[str]:
    if ("samples" in imaging) == ("phenotypes" in imaging):
        yield (
            "The section imaging needs either samples or phenotypes, but not both. Give one of them, or remove the "
            "section to analyse the outcome without imaging."
        )
    if "phenotypes" not in imaging and (choosing := sorted(imaging.keys() & {"columns", "ignore_columns"})):
        yield (
            f"imaging.{choosing[0]} selects columns of a feature table, but imaging.phenotypes is not set. Remove the "
            "key."
        )
    names = [fold(sequence["name"]) for sequence in imaging["sequences"]] + ["subject", "mask", "brainmask"]
    groups = [f"{s['name']}_{r['name']}" for s in imaging["sequences"] for r in imaging["regions"]]
    if len(set(names)) < len(names) or len(set(groups)) < len(groups):
        yield (
            "In the section imaging, two sequences or two regions have the same name, or a sequence is named subject, "
            "mask or brain_mask. Rename it."
        )
    if reference := imaging.get("reference"):
        if reference not in (known := [sequence["name"] for sequence in imaging["sequences"]]):
            yield f"imaging.reference is '{reference}', which is not in imaging.sequences. {nearest(reference, known)}"
        if not imaging["register"]:
            yield "imaging.reference is used only with imaging.register: true. Set that, or remove imaging.reference."
    for sequence in imaging["sequences"]:
        if imaging["normalization"] == "white_stripe" and "peak" not in sequence:
            yield (
                f"imaging.sequences: {sequence['name']} has no peak, which white-stripe normalization needs to find "
                "white matter in the histogram. Add peak: last for T1, or peak: largest for T2 and FLAIR."
            )


def _outcome_problems(config: Config) -> Iterator[str]:
    outcome = config["outcome"]
    needed, allowed = (model := model_of(outcome)).needs, model.allows
    for key in needed:
        if key not in outcome:
            yield (
                f"outcome.{key} is missing, and the model {outcome['model']} needs it. Set it to the name of a column "
                "in the clinical table."
            )
    for key in sorted(set(outcome) - {"model", *needed, *allowed}):
        yield f"outcome.{key} does not apply to the model {outcome['model']}. Remove it, or change the model."
    yield from (f"selection.{refusal}" for refusal in model.refusals(config["selection"]))
    if "clinical" not in config:
        yield "The section outcome needs the section clinical, which names the table that contains the outcome. Add it."
    own = [*outcome.get("time", ()), *(outcome[key] for key in ("column", "event") if key in outcome)]
    for name in config.get("clinical", {}).get("covariates", ()):
        if name.casefold() in map(str.casefold, own):
            yield f"clinical.covariates names '{name}', which is the outcome. Remove it from the covariates."
    if "start" in outcome and fold(outcome.get("time_unit", "days")) not in ("days", "day", "d"):
        yield "Times between dates are in days. Set outcome.time_unit: days, and give any horizon in days."
    coding = outcome.get("event_coding", {"event": [], "censored": []})
    if set(map(str, coding["event"])) & set(map(str, coding["censored"])):
        yield "outcome.event_coding lists one value as both event and censored. Keep it in one list."


def _coded_title(config: Mapping[str, Any]) -> str:
    """The title, in the study's own table, of the column that event_coding or positive describes."""
    column = config["outcome"].get("event") or config["outcome"].get("column", "")
    return next((old for old, new in config["clinical"].get("rename", {}).items() if fold(new) == fold(column)), column)


def validation_config(config: Mapping[str, Any], cohort: Mapping[str, Any]) -> Config:
    """A validation cohort's sections, checked, with the study's keys for those that it leaves out.

    A setting that describes a column goes with that column. What applies only if it fits stands under ``inherited``.
    """
    genomics, own, source = dict(config["genomics"]), cohort.get("outcome", {}), f"validation {cohort['name']}"
    for key in ("scores", "expression", *(["gene_sets", "gene_map"] if "scores" in cohort["genomics"] else [])):
        genomics.pop(key, None)
    if own.get("model", config["outcome"]["model"]) != config["outcome"]["model"]:
        raise InputError(
            f"{source}: outcome.model differs from the study's, but a validation must use the same model. Remove it "
            "from this cohort's section."
        )
    if "table" not in cohort["clinical"]:
        raise InputError(f"{source}: clinical.table is missing. Set it to this cohort's clinical table.")
    dropped = ("horizon", "start") if "time" in own else ("horizon",)
    outcome, inherited = {key: value for key, value in config["outcome"].items() if key not in dropped}, Config()
    if (outcome.keys() - own.keys()) & {"event_coding", "positive"}:
        inherited["coded_title"] = _coded_title(config)
    study = dict(config["clinical"])
    study["covariates"] = [name for name in study["covariates"] if name != TCGA_SITE]  # no other cohort has its sites
    inherited |= {key: study[key] for key in ("subject", "describe") if key in study and key not in cohort["clinical"]}
    inherited |= {key: genomics[key] for key in genomics.keys() & {"gene_map"} - cohort["genomics"].keys()}
    study.pop("describe", None)
    clinical = study | cohort["clinical"]
    if "categorical" not in cohort["clinical"]:
        named = [*(clinical["covariates"] or ()), *(clinical.get("describe") or ())]
        clinical["categorical"] = [name for name in clinical["categorical"] if name in named]
    if "start" in own:
        outcome["time_unit"] = "days"
    sections = {"genomics": genomics | cohort["genomics"], "clinical": clinical, "outcome": outcome | own}
    result = {name: part for name, part in resolve(sections, source).items() if name in sections}
    if "time" in (outcome := result["outcome"]):
        shown = "time_unit" not in own and "time" in own and unit_in_titles(outcome["time"])
        outcome |= {"time_unit": shown} if shown else {}
        inherited["time_unit"] = not ("time_unit" in own or (unit_of(config["outcome"]) and (shown or "start" in own)))
    if "horizon" in model_of(outcome).allows and "horizon" not in own:
        ours, theirs = unit_of(config["outcome"]), unit_of(outcome)
        inherited["horizon_factor"] = conversion(ours, theirs) or ("time_unit" not in own and 1.0)
        if not inherited["horizon_factor"]:
            raise InputError(
                f"{source}: its outcome.time_unit cannot be converted into the study's. State both as days, weeks, "
                "months or years, or give outcome.horizon in the cohort's unit."
            )
    return result | {"inherited": inherited}


def _validation_problems(config: Config) -> Iterator[str]:
    cohorts = config.get("validation", [])
    if len({cohort["name"].casefold() for cohort in cohorts}) < len(cohorts):
        yield "Two validation cohorts have the same name. Give each a different name."
    if cohorts and not {"genomics", "clinical", "outcome"} <= config.keys():
        yield "The section validation needs the study's own sections genomics, clinical and outcome. Add them."
        return
    for cohort in cohorts:
        try:
            validation_config(config, cohort)
        except InputError as error:
            yield from error.problems


def _problems_between_keys(config: Config) -> Iterator[str]:
    if "imaging" in config:
        yield from _imaging_problems(config["imaging"])
    sources = {"expression", "gene_sets", "scores"} & set(config.get("genomics", ()))
    if "genomics" in config and sources not in ({"expression", "gene_sets"}, {"scores"}):
        yield "The section genomics needs either both expression and gene_sets, or only scores."
    if sources == {"scores"} and "gene_map" in config["genomics"]:
        yield "genomics.gene_map renames genes, and a table of pathway scores has none. Remove it."
    if "outcome" in config:
        yield from _outcome_problems(config)
    if config["selection"]["imaging_components"] and "imaging" not in config:
        yield "selection.imaging_components needs the section imaging. Set it to 0 for an analysis without imaging."
    if config["selection"]["imaging_components"] and is_partial(config):
        yield "selection.imaging_components needs imaging for every patient. Set it to 0, or set cohort: complete."
    if "censored" in config["simulation"]["scenarios"] and not set(config["simulation"]["sigmas"]) - {"known"}:
        yield (
            "In the simulation's censored scenario, the true sigma is not known. Add an estimator, such as "
            "scaled_lasso, to simulation.sigmas."
        )
    yield from _validation_problems(config)
    clinical = config.get("clinical", {"categorical": [], "covariates": []})
    for name, count in Counter(map(fold, clinical.get("rename", {}).values())).items():
        if count > 1:
            yield f"clinical.rename gives {count} columns the name '{name}'. Give each column a different name."
    for name in sorted(set(clinical["categorical"]) - {*clinical["covariates"], *clinical.get("describe", ())}):
        yield f"clinical.categorical names '{name}', which is not among clinical.covariates. Add it there too."


def _own_choices(config: Config) -> Config:
    """By default, the simulation tries the study's own method."""
    selection = config["selection"]
    return {
        "randomizations": [selection["randomization"]],
        "sigmas": ["known", *([selection["sigma"]] if isinstance(selection["sigma"], str) else [])],
        "priors": [config["inference"]["prior"]],
        "outcome_penalty": selection["outcome_penalty"],
    }


def resolve(given: Mapping[str, Any], source: object = "The config") -> Config:
    """The checked config, with every default spelt out."""
    config: Config = completed(given, schema())
    if isinstance(outcome := config.get("outcome"), dict) and outcome.get("horizon") == "upper_quartile":
        del outcome["horizon"]
    problems = Problems()
    if not (found := list(_schema_problems(config))):
        config["simulation"] = _own_choices(config) | config["simulation"]
    for problem in found or _problems_between_keys(config):
        problems.add(f"{source}: {problem}")
    problems.stop_if_any()
    if "scans" in config.get("paper", {}) and "imaging" in config:
        config["imaging"].pop("phenotypes", None)
        config["imaging"]["samples"] = "resources/paper/samples.tsv"
    return config


def valid_inputs(given: Mapping[str, Any]) -> Config:
    """Those input sections that have no problem, so that a faulty config need not hide the files' problems."""
    valid: Config = {"cohort": given["cohort"]} if given.get("cohort") in ("all", "separate") else {}
    for section in INPUT_SECTIONS:
        if section in given:
            with suppress(InputError):
                resolve(valid | {section: given[section]})
                valid[section] = given[section]
    return resolve(valid)


def is_partial(config: Mapping[str, Any]) -> bool:
    """Whether a subject may serve in one stage without the other."""
    return config.get("cohort", "complete") != "complete" and "imaging" in config


def tables_of(config: Mapping[str, Any]) -> list[str]:
    """The tables that the input check reads, with wildcards and folders expanded where a key takes several."""
    imaging, genomics = config.get("imaging", {}), config.get("genomics", {})
    single = [imaging.get("samples"), genomics.get("expression"), genomics.get("scores"), genomics.get("gene_map")]
    several = [imaging.get("phenotypes"), genomics.get("gene_sets"), config.get("clinical", {}).get("table")]
    return sorted({*filter(None, single), *(path for names in several if names for path in files_named(names))})
