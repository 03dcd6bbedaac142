"""Starts a study's folder: a config that spells out every choice, and on request a sample sheet."""

import os
import textwrap
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import yaml

from radiosel.io.images import open_image, read_labels
from radiosel.io.results import write_text
from radiosel.messages import InputError, counted, examples, warn
from radiosel.outcomes import model_of
from radiosel.study.config import Config, schema
from radiosel.study.demo import demo_config
from radiosel.study.sample_sheet import MASK, Scans, write_sample_sheet
from radiosel.study.scan_folder import SEQUENCES, scan_folder

_SECTIONS = ("imaging", "genomics", "clinical", "outcome", "selection", "inference", "simulation")
# Keys that have no default are shown commented out, with these values or else the schema's first example.
_EXAMPLES: Config = {
    "phenotypes": "phenotypes.tsv",
    "scores": "pathway_scores.tsv",
    "event_coding": {"event": [2], "censored": [1]},
    "column": "idh",
    "positive": ["mutant"],
    "horizon": "upper_quartile",
    "sigma": "scaled_lasso",
    "design": "design.tsv",
    "randomizations": ["carving"],
    "sigmas": ["known", "scaled_lasso"],
    "priors": ["laplace"],
    "outcome_penalty": 1.0,
}


def _comment(text: str, indent: str = "") -> list[str]:
    return textwrap.wrap(text, 120, initial_indent=f"{indent}# ", subsequent_indent=f"{indent}# ")


def _entry(key: str, value: object, indent: str) -> str:
    def inline(item: object) -> str:
        return yaml.safe_dump([item], default_flow_style=True, sort_keys=False, width=1000).strip()[1:-1]

    if isinstance(value, list) and value and isinstance(value[0], dict):
        return f"{indent}{key}:" + "".join(f"\n{indent}  - {inline(item)}" for item in value)
    return f"{indent}{key}: {inline(value)}"


def _lines(chosen: Config) -> Iterator[str]:
    rules = schema()["properties"]
    yield from _comment(f"{schema()['description']} Run `radiosel check`, then `radiosel run`, in this folder.")
    for key, value in (("seed", rules["seed"]["default"]), ("cohort", chosen.get("cohort", "complete"))):
        yield from ("", *_comment(rules[key]["description"]), _entry(key, value, ""))
    for section in ("demo", *_SECTIONS) if "demo" in chosen else _SECTIONS:
        yield from ("", *_comment(rules[section]["description"]), f"{section}:")
        for key, rule in rules[section]["properties"].items():
            yield from _comment(rule["description"], "  ")
            value = chosen.get(section, {}).get(key, rule.get("default"))
            if key == "sigma" and key in model_of(chosen["outcome"]).fixes:
                value = None
            if value is None:
                yield _entry(key, _EXAMPLES[key] if key in _EXAMPLES else rule["examples"][0], "  # ")
            else:
                yield _entry(key, value, "  ")
    yield from ("", *_comment(rules["validation"]["description"]), "# validation:", "#   - name: other")
    yield from ("#     genomics: {expression: other_expression.tsv}", "#     clinical: {table: other_clinical.tsv}")


def propose_regions(sheet: Sequence[Scans]) -> tuple[list[Config], str]:
    """Regions for the labels that the masks hold, and the convention that they seem to follow."""
    held = []
    for scans in sheet:
        try:
            if MASK in scans.files:
                held.append(set(np.unique(read_labels(open_image(Path(scans.files[MASK])))[1]).tolist()))
        except InputError as error:
            warn(str(error))
    labels = sorted(set().union(*held))
    if not 0 < len(labels) <= 20:
        raise InputError(
            f"The masks hold {len(labels)} labels. Check that they are label masks, or choose with --mask."
        )
    enhancing = [label for label in labels if label > 2]
    if labels[:2] != [1, 2] or enhancing not in ([3], [4], [3, 4]) or any(own >= {3, 4} for own in held):
        return [{"name": f"label{n}", "labels": [n]} for n in labels], "no known convention, so each label is a region"
    convention = {(4,): "TCGA and BraTS up to 2021", (3,): "BraTS from 2023"}.get(
        tuple(enhancing), "both BraTS conventions"
    )
    regions = [{"name": "NC", "labels": [1]}, {"name": "ED", "labels": [2]}, {"name": "ET", "labels": enhancing}]
    return regions, f"{convention}: enhancing tumour is {' or '.join(map(str, enhancing))}"


def start_study(folder: Path, scans: Path | None, mask: str | None, demo: bool) -> str:
    """Returns what to tell the user."""
    config, sheet = folder / "config.yaml", folder / "samples.tsv"
    if mask and not scans:
        raise InputError("--mask chooses among the files that --scan finds. Give --scan FOLDER too.")
    if taken := [path for path in (config, *([sheet] if scans else [])) if os.path.lexists(path)]:
        raise InputError(f"{examples(taken)}: already there, and never overwritten. Move it, or choose another folder.")
    chosen: Config = {
        "cohort": "all",
        "selection": {"multiplicity": "effective"},
        "imaging": {"samples": sheet.name},
        "genomics": {"expression": "expression.tsv", "gene_sets": ["gene_sets.gmt"]},
        "clinical": {"table": "clinical.tsv"},
        "outcome": {"model": "cox", "time": "os_days", "event": "os_event", "time_unit": "days"},
    }
    told = [f"Wrote {config}. Name your files and columns in it, then run `radiosel check` in {folder}."]
    if demo:
        chosen = demo_config()
        told = [f"Wrote {config} for the SYNTHETIC demo. Run `radiosel run` in {folder}."]
    if scans:
        found = scan_folder(scans.absolute(), mask)
        regions, convention = propose_regions(found.scans)
        chosen["imaging"] |= {
            "sequences": [{"name": n, "peak": SEQUENCES[n]} for n in found.sequences],
            "regions": regions,
        }
        if lacking := [f"{each.subject} ({', '.join(each.lacking)})" for each in found.scans if each.lacking]:
            warn(f"{counted(len(lacking), 'subject')} lack a file, and serve where they can: {examples(lacking)}.")
        write_sample_sheet(sheet, found.scans, found.sequences)
        told.insert(0, f"Wrote {sheet}: {counted(len(found.scans), 'subject')}, with {', '.join(found.sequences)}.")
        told.insert(1, f"The masks follow {convention}. Confirm that under imaging.regions.")
    if "horizon" in model_of(chosen["outcome"]).allows:
        chosen["outcome"]["horizon"] = "upper_quartile"
    write_text(config, "\n".join(_lines(chosen)) + "\n")
    return "\n".join(told)
