"""`radiosel check`: the problems of a config and its inputs, or else the cohort that a run would analyse."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from radiosel.messages import InputError, Problems, collected, counted
from radiosel.study.config import Config, resolve, tables_of, valid_inputs


def checked_config(given: Mapping[str, Any], source: object) -> Config:
    """If the config has problems, those of the files that it still names are reported with them."""
    problems = Problems()
    with problems.catch():
        return resolve(given, source)
    if not given.keys() & {"demo", "paper"} and tables_of(valid := valid_inputs(given)):
        from radiosel.study.inspection import inspect

        with problems.catch():
            inspect(valid)
    raise InputError(*problems.found)


def describe(config: Config, source: Path) -> str:
    from radiosel.study.overview import as_lines, overview
    from radiosel.study.validation_cohorts import inspect_all

    if config.keys() & {"demo", "paper"} and not all(Path(path).exists() for path in tables_of(config)):
        return "No problems were found in the config. Its inputs do not exist yet; a run will create and check them."
    if not tables_of(config):
        raise InputError(
            f"{source}: the config names no input files. Add the sections imaging, genomics, clinical and outcome."
        )
    study, cohort, others = inspect_all(config)
    lines = as_lines(overview(study, cohort, config))
    for other in others:
        lines += [f"Validation in {other.name}:", *as_lines(overview(other.study, other.cohort, other.config))]
    if missing := [section for section in ("genomics", "outcome") if section not in config]:
        lines.append(f"To estimate the pathways' effects, the config also needs these sections: {', '.join(missing)}.")
    warnings = sum(message["level"] == "warning" for message in collected())
    opening = (
        f"The inputs can be analysed, with {counted(warnings, 'warning')} (see above)."
        if warnings
        else "No problems were found."
    )
    return "\n".join([f"{opening} Check that this summary matches your study:", *lines])
