"""Starts a study's folder: a config that spells out every choice, and on request a sample sheet."""

import os
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from radiosel.io.name_lists import few_names
from radiosel.io.results import write_text
from radiosel.messages import InputError, counted, examples, warn
from radiosel.outcomes import model_of
from radiosel.study.config import Config, schema
from radiosel.study.demo import demo_config
from radiosel.study.proposal import propose_regions
from radiosel.study.sample_sheet import write_sample_sheet
from radiosel.study.scan_folder import SEQUENCES, scan_folder
from radiosel.study.scan_pattern import scan_by_pattern
from radiosel.study.scan_steps import steps_needed
from radiosel.study.table_config import Tables, inline, proposed_sections, short_lines, summary
from radiosel.study.vocabulary import sequence_meant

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
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return f"{indent}{key}:" + "".join(f"\n{indent}  - {inline(item)}" for item in value)
    return f"{indent}{key}: {inline(value)}"


def _lines(chosen: Config, remarks: Mapping[str, str]) -> Iterator[str]:
    rules = schema()["properties"]
    yield from _comment(f"{schema()['description']} Run `radiosel check`, then `radiosel run`, in this folder.")
    for key, value in (("seed", rules["seed"]["default"]), ("cohort", chosen.get("cohort", "complete"))):
        yield from ("", *_comment(rules[key]["description"]), _entry(key, value, ""))
    for section in ("demo", *_SECTIONS) if "demo" in chosen else _SECTIONS:
        yield from ("", *_comment(rules[section]["description"]), f"{section}:")
        for key, rule in rules[section]["properties"].items():
            yield from _comment(f"{rule['description']} {remarks.get(key, '')}", "  ")
            value = chosen.get(section, {}).get(key, rule.get("default"))
            if key == "sigma" and key in model_of(chosen["outcome"]).fixes:
                value = None
            if value is None:
                yield _entry(key, _EXAMPLES[key] if key in _EXAMPLES else rule["examples"][0], "  # ")
            else:
                yield _entry(key, value, "  ")
    example = [{"name": "other", "genomics": {"expression": "other.tsv"}, "clinical": {"table": "other_clinical.tsv"}}]
    yield from ("", *_comment(rules["validation"]["description"]))
    yield _entry("validation", chosen.get("validation", example), "" if "validation" in chosen else "# ")


def start_study(
    folder: Path,
    scans: Path | None,
    masks: Sequence[str],
    demo: bool,
    patterns: Sequence[str],
    tables: Tables | None = None,
) -> str:
    """Returns what to tell the user."""
    config, sheet = folder / "config.yaml", folder / "samples.tsv"
    if (masks or patterns) and not scans:
        raise InputError("--mask and --pattern choose among the files that --scan finds. Give --scan FOLDER too.")
    if masks and patterns:
        raise InputError(
            "--mask cannot be combined with --pattern. Give a pattern for each kind of mask instead, in order of "
            "preference."
        )
    if scans and not scans.is_dir():
        raise InputError(f"{scans}: this is not a folder. Give the folder that contains the scans.")
    if tables and (demo or (scans and tables.phenotypes)):
        raise InputError(
            "--demo cannot be combined with tables, and --scan cannot be combined with --phenotypes. Give one or the "
            "other."
        )
    if tables:
        tables.require_usable()
    if taken := [path for path in (config, *([sheet] if scans else [])) if os.path.lexists(path)]:
        raise InputError(
            f"{examples(taken)}: the file already exists, and init never overwrites a file. Move it, or choose another "
            "folder."
        )
    # Before anything is written, or an unreadable table would leave a sample sheet that blocks the next attempt.
    proposed = proposed_sections(folder, tables) if tables else {}
    chosen: Config = {
        "cohort": "all",
        "selection": {"multiplicity": "effective", "penalty_seed": 1},
        "imaging": {"samples": sheet.name, "volumes": True},
        "genomics": {"expression": "expression.tsv", "gene_sets": ["gene_sets.gmt"]},
        "clinical": {"table": "clinical.tsv"},
        "outcome": {"model": "cox", "time": "os_days", "event": "os_event", "time_unit": "days"},
    }
    told = [f"Wrote {config}. Enter your file names and column names in it, then run `radiosel check` in {folder}."]
    remarks = {}
    if demo:
        chosen = demo_config()
        told = [f"Wrote {config} for the SYNTHETIC demo. Run `radiosel run` in {folder}."]
    if scans:
        kinds = [kind.strip() for mask in masks for kind in mask.split(",")]
        found = scan_by_pattern(scans.absolute(), patterns) if patterns else scan_folder(scans.absolute(), kinds)
        proposal = propose_regions(found.scans)
        remarks["regions"] = proposal.basis
        peaks = {name: SEQUENCES.get(sequence_meant(name)) for name in found.sequences}
        chosen["imaging"] |= {
            "sequences": [{"name": name} | ({"peak": peak} if peak else {}) for name, peak in peaks.items()],
            "regions": [{"name": name, "labels": labels} for name, labels in proposal.regions.items()],
            "ignore_labels": proposal.ignored,
        }
        steps = steps_needed(found.scans, found.sequences, of_brain=any(peaks.values()))
        chosen["imaging"] |= steps.keys()
        told[:0] = steps.told()
        if lacking := [f"{each.subject} ({', '.join(each.lacking)})" for each in found.scans if each.lacking]:
            warn(
                f"A sequence or the mask is missing for {counted(len(lacking), 'patient')}: "
                f"{few_names(lacking, 'Patients with missing files')}. They will be included in the analyses for which "
                "they have the data."
            )
        write_sample_sheet(sheet, found.scans, found.sequences)
        told.insert(
            0,
            f"Wrote {sheet}, which lists {counted(len(found.scans), 'subject')} with the sequences "
            f"{', '.join(found.sequences)}.",
        )
        told.insert(1, f"{proposal.basis} Check that imaging.regions in the config is right for your masks.")
    if tables:
        sections = ({"imaging": chosen["imaging"]} if scans else {}) | proposed
        choices = {"seed": 1} | ({"cohort": chosen["cohort"]} if "imaging" in sections else {})
        write_text(config, "\n".join(short_lines(choices | sections | {"selection": chosen["selection"]})) + "\n")
        told[-1] = (
            f"Wrote {config}. Check the lines that are marked as proposed, then run `radiosel check` in {folder}."
        )
        return "\n".join([*told, *summary(sections)])
    if "horizon" in model_of(chosen["outcome"]).allows:
        chosen["outcome"]["horizon"] = "upper_quartile"
    write_text(config, "\n".join(_lines(chosen, remarks)) + "\n")
    return "\n".join(told)
