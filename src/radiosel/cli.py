"""The radiosel command."""

import argparse
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from radiosel import __version__
from radiosel.io.name_lists import shortened
from radiosel.messages import InputError, Message, as_line, collect
from radiosel.study.config import read_config, tables_of

_CONFIG = "config.yaml"


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "radiosel",
        description=(
            "Find gene pathways that are associated with both imaging and outcome, with valid post-selection inference."
        ),
    )
    parser.add_argument("--version", action="version", version=f"radiosel {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    init = commands.add_parser(
        "init", help="start a study by writing a commented config into a folder; nothing is overwritten"
    )
    init.add_argument("folder", metavar="DIR", type=Path, help="the study's folder, which is created if needed")
    source = init.add_mutually_exclusive_group()
    source.add_argument(
        "--scan",
        metavar="FOLDER",
        type=Path,
        help="find the images and masks in FOLDER, and list them in a sample sheet",
    )
    source.add_argument("--demo", action="store_true", help="write a config for the synthetic demo cohort")
    init.add_argument(
        "--mask",
        metavar="KIND",
        action="append",
        default=[],
        help=(
            "the kind of mask that --scan should use if patients have several; repeat the option to give an order of "
            "preference"
        ),
    )
    init.add_argument(
        "--pattern",
        metavar="COLUMN=PATH",
        action="append",
        default=[],
        help=(
            "for a layout that --scan does not recognize, the path inside FOLDER of the files for one column of the "
            "sample sheet, such as 'T1={subject}/anat/*_mprage.nii.gz'"
        ),
    )
    tables = init.add_argument_group(
        "your tables", "If you give any of these, init writes a short config and proposes which columns to use."
    )
    for flag, count, text in (
        ("expression", None, "an expression table, a GEO series matrix, or the folder of a GDC download"),
        ("gene-sets", "+", "gene sets in GMT files, or the folder that contains them"),
        (
            "gene-map",
            None,
            "a table that translates the gene names in the expression table into those of the gene sets",
        ),
        ("scores", None, "a table of pathway scores, instead of --expression and --gene-sets"),
        ("clinical", "+", "one or several clinical tables, or a GEO series matrix"),
        ("phenotypes", "+", "one or several tables of imaging features"),
    ):
        several = {"nargs": count, "action": "extend", "default": []} if count else {}
        tables.add_argument(f"--{flag}", metavar="FILE", help=text, **several)  # type: ignore[arg-type]
    tables.add_argument(
        "--validation",
        metavar=("NAME EXPRESSION", "CLINICAL"),
        nargs="+",
        action="append",
        default=[],
        help=(
            "a validation cohort: its name, its expression table and its clinical table (not needed for a GEO series "
            "matrix); repeat the option for each cohort"
        ),
    )
    check = commands.add_parser(
        "check", help="check the config and the input files, and summarize the cohort that would be analysed"
    )
    run = commands.add_parser(
        "run",
        help="run the analysis; without a config, run the synthetic demo",
        allow_abbrev=False,
        epilog=(
            "Targets (all, phenotypes, pathway_scores, intervals, simulation) and any other options are passed to "
            "Snakemake. --verbose shows Snakemake's own output."
        ),
    )
    for command in (check, run):
        command.add_argument(
            "--configfile",
            metavar="FILE",
            type=Path,
            help=f"the config file (default: {_CONFIG} in the study's folder)",
        )
        command.add_argument(
            "-d",
            "--directory",
            metavar="DIR",
            type=Path,
            default=Path(),
            help="the study's folder (default: the current folder)",
        )
    run.add_argument("--profile", help="run on a cluster: slurm, cluster, or the folder of a Snakemake profile")
    return parser


def _config_file(options: argparse.Namespace) -> Path | None:
    if options.configfile:
        places = (options.configfile, options.directory / options.configfile)
        return Path(next((place for place in places if place.exists()), places[0]).absolute())
    return path.absolute() if (path := options.directory / _CONFIG).exists() else None


def _check(options: argparse.Namespace) -> str:
    from radiosel.pipeline.configuration import require_inputs_present, require_inputs_safe
    from radiosel.pipeline.tidying import RELEASED_FILE
    from radiosel.study.check import checked_config, describe

    if not (path := _config_file(options)):
        raise InputError(
            f"{options.directory / _CONFIG}: the file does not exist. Name a config with --configfile, or create one "
            "with `radiosel init DIR`."
        )
    os.chdir(options.directory)
    config = checked_config(read_config(path), path)
    description = describe(config, path)
    results = Path(config.get("pathvars", {}).get("results", "results"))
    outputs = [str(file) for file in results.rglob("*") if RELEASED_FILE.fullmatch(str(file.relative_to(results)))]
    require_inputs_safe(tables_of(config), str(results), outputs)
    if (design := config["simulation"].get("design")) and not Path(design).is_relative_to(results):
        require_inputs_present(config, [design])
    return description


def _init(options: argparse.Namespace) -> str:
    from radiosel.study.new_study import start_study
    from radiosel.study.table_config import Tables

    tables = Tables(**{key: getattr(options, key) for key in Tables.__annotations__})
    return start_study(options.folder, options.scan, options.mask, options.demo, options.pattern, tables)


def _on_screen(message: Message) -> str:
    return as_line({"level": "note", "text": shortened(message["text"])} if message["level"] == "note" else message)


def main(arguments: Sequence[str] | None = None) -> int:
    parser = _parser()
    options, rest = parser.parse_known_args(arguments)
    if rest and options.command != "run":
        parser.error(f"unrecognized arguments: {' '.join(rest)}")
    failure = result = ""
    with collect() as messages:
        try:
            if options.command == "run":
                from radiosel.pipeline.launch import launch

                launch(_config_file(options), options.directory, options.profile, rest)
            elif options.command == "check":
                result = _check(options)
            else:
                result = _init(options)
        except (InputError, OSError) as error:
            failure = f"Error: {error}"
    sys.stderr.writelines(map(_on_screen, messages))
    print(failure or result, file=sys.stderr if failure else sys.stdout)
    return int(bool(failure))
