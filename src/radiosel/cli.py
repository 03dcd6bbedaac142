"""The radiosel command."""

import argparse
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from radiosel import __version__
from radiosel.messages import InputError, as_line, collect
from radiosel.study.config import read_config, tables_of

_CONFIG = "config.yaml"


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("radiosel", description="Gene pathways associated with both imaging and outcome.")
    parser.add_argument("--version", action="version", version=f"radiosel {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    init = commands.add_parser("init", help="write a commented config into a folder; overwrites nothing")
    init.add_argument("folder", metavar="DIR", type=Path)
    source = init.add_mutually_exclusive_group()
    source.add_argument("--scan", metavar="FOLDER", type=Path, help="also write a sample sheet of the images in FOLDER")
    source.add_argument("--demo", action="store_true", help="configure the synthetic demo cohort")
    init.add_argument(
        "--mask",
        metavar="KIND",
        action="append",
        default=[],
        help="which mask --scan takes, where subjects have several; repeat it for an order of preference",
    )
    init.add_argument(
        "--pattern",
        metavar="COLUMN=PATH",
        action="append",
        default=[],
        help="where --scan finds a column's files in any other layout, such as 'T1={subject}/anat/*_mprage.nii.gz'",
    )
    tables = init.add_argument_group("your tables", "With any of these, the config is short and proposes the columns.")
    for flag, count, text in (
        ("expression", None, "an expression table, a GEO series matrix, or the folder of a GDC download"),
        ("gene-sets", "+", "GMT files, or their folder"),
        ("gene-map", None, "a table that pairs the expression's names with the gene sets'"),
        ("scores", None, "pathway scores, instead of --expression and --gene-sets"),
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
        help="a validation cohort; a GEO series matrix needs no other table; repeat it for each cohort",
    )
    check = commands.add_parser("check", help="check the config and every input, and print the cohort")
    run = commands.add_parser(
        "run",
        help="run the workflow; without a config, the demo",
        allow_abbrev=False,
        epilog="Targets (all, phenotypes, pathway_scores, intervals, simulation) and other options go to Snakemake. "
        "--verbose shows its own output.",
    )
    for command in (check, run):
        command.add_argument(
            "--configfile", metavar="FILE", type=Path, help=f"default: {_CONFIG} in the study's folder"
        )
        command.add_argument("-d", "--directory", metavar="DIR", type=Path, default=Path(), help="the study's folder")
    run.add_argument("--profile", help="slurm, cluster, or the folder of a Snakemake profile")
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
            f"{options.directory / _CONFIG}: does not exist. Give --configfile, or run `radiosel init DIR`."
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
    sys.stderr.writelines(map(as_line, messages))
    print(failure or result, file=sys.stderr if failure else sys.stdout)
    return int(bool(failure))
