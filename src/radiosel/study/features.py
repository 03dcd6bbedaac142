"""Tables of phenotypes and of pathway scores: which columns are used, and what their missing values exclude."""

from collections.abc import Collection
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import partial
from pathlib import Path

import numpy as np

from radiosel.io.clinical_rows import Sites
from radiosel.io.joining import joined, table_names
from radiosel.io.matrices import Features, read_features
from radiosel.io.matrix import Matrix
from radiosel.io.name_lists import few_names
from radiosel.io.not_measured import not_measured
from radiosel.io.wildcards import files_named, label_of
from radiosel.messages import InputError, Problems, counted, nearest, note, warn
from radiosel.study.config import Config
from radiosel.study.duplicates import Outcome

_OUTCOME = "the outcome"
_MOST_CODES = 5


@dataclass(frozen=True)
class Phenotypes:
    matrix: Matrix
    set_aside: list[str]
    families: dict[str, str]  # phenotype -> the name of its table
    sites: dict[str, Sites]  # by table


def _matches(name: str, pattern: str) -> bool:
    """Brackets are part of many names, such as `Volume [ml]`, so only * and ? are wildcards."""
    return fnmatchcase(name.casefold(), pattern.casefold().replace("[", "[[]"))


def read_scores(path: Path, known: Collection[str], outcome: Outcome) -> Matrix:
    found = read_features(path, "pathway", known, lambda n: _OUTCOME if outcome.is_named(n) else not_measured(n))
    return outcome.removed_from(found.matrix, path)[0]


def _warn_of_codes(matrix: Matrix, chosen: Collection[str], source: object) -> None:
    """Under a title that says nothing, a site or a mutation still shows as 0 and 1, or as 1, 2 and 3."""
    small = np.flatnonzero(np.all(np.isnan(matrix.values) | np.isin(matrix.values, range(_MOST_CODES + 1)), axis=0))
    codes = []
    for place in small if len(matrix.rows) >= 4 * _MOST_CODES and 2 * len(small) <= len(matrix.columns) else ():
        levels, counts = np.unique(matrix.values[:, place][~np.isnan(matrix.values[:, place])], return_counts=True)
        if len(levels) > 1 and levels[0] <= 1 and levels[-1] - levels[0] < len(levels) and counts.min() >= 5:
            codes += [matrix.columns[place]] * (matrix.columns[place].casefold() not in chosen)
    if codes:
        warn(
            f"{source}: some columns that are used as phenotypes contain only a few whole numbers, as a coded site or "
            f"clinical variable would: {few_names(codes, 'Phenotypes that look like coded variables')}. If such a "
            "column is not an imaging feature, list it in imaging.ignore_columns. If it is, confirm that by naming it "
            f"in imaging.columns, as in ['*', '{codes[0]}']."
        )


def read_phenotypes(imaging: Config, known: Collection[str], outcome: Outcome) -> Phenotypes:
    """A column that ``columns`` names in full is taken whatever it looks like."""
    source, wanted, ignored = (
        label_of(imaging["phenotypes"]),
        imaging.get("columns", []),
        imaging.get("ignore_columns", []),
    )
    in_full, seen = {pattern.casefold() for pattern in wanted}, dict[str, None]()
    names = table_names(files_named(imaging["phenotypes"]))

    def why_not(table: str, name: str) -> str:
        spellings = [name, *[f"{table}_{name}"] * (len(names) > 1)]  # as it may be called once the tables are joined
        seen.update(dict.fromkeys(spellings))
        if outcome.is_named(name):
            return _OUTCOME
        if any(_matches(own, pattern) for own in spellings for pattern in ignored):
            return "listed in imaging.ignore_columns"
        if wanted and not any(_matches(own, pattern) for own in spellings for pattern in wanted):
            return "not listed in imaging.columns"
        return "" if name.casefold() in in_full else not_measured(name)

    def unmatched(key: str) -> list[str]:
        return [
            f"{source}: imaging.{key} has '{pattern}', which matches no column. {nearest(pattern, seen)}"
            for pattern in imaging.get(key, [])
            if seen and not any(_matches(name, pattern) for name in seen)
        ]

    problems, tables, empty = Problems(), dict[str, Features](), list[str]()
    for path, name in names.items():
        try:
            tables[path] = read_features(Path(path), "phenotype", known, partial(why_not, name), wanted)
            known = known or tables[path].matrix.rows
        except InputError as error:
            if "no column of" in str(error) and (wanted or ignored):
                empty += error.problems
                continue
            for problem in error.problems:
                fix = " To exclude that phenotype, list it in imaging.ignore_columns."
                problems.add(problem + fix * ("is not a number" in problem))
    problems.stop_if_any()
    if (lacking := unmatched("columns")) or not tables:
        raise InputError(*lacking, *(empty if not tables else ()))
    for path in names.keys() - tables.keys():
        note(f"{path}: none of its columns is used, given imaging.columns and imaging.ignore_columns.")
    matrix, families, spelt = joined({names[path]: found.matrix for path, found in tables.items()}, source)
    seen.update(dict.fromkeys(matrix.columns))
    for text in unmatched("ignore_columns"):
        warn(text)
    # A table with a row for each sequence or region has its final names only now.
    unwanted = [name for name in matrix.columns if any(_matches(name, pattern) for pattern in ignored)]
    matrix, copies = outcome.removed_from(matrix.without(unwanted), source)
    _warn_of_codes(matrix, in_full, source)
    aside = dict.fromkeys([*(name for found in tables.values() for name in found.aside), *unwanted, *copies])
    sites = {
        path: {title: {spelt.get(name, name): site for name, site in own.items()} for title, own in found.sites.items()}
        for path, found in tables.items()
    }
    return Phenotypes(matrix, list(aside), {name: families[name] for name in matrix.columns}, sites)


def report_missing_values(matrix: Matrix, source: object, *, excludes_patients: bool) -> None:
    """``excludes_patients`` says that a patient with a missing value is excluded."""
    gaps = np.isnan(matrix.values)
    gaps = gaps[~gaps.all(axis=1)]  # no choice of columns would help these
    if not gaps.any():
        return
    patchy, subjects = (
        counted(int(gaps.any(axis=0).sum()), "phenotype"),
        counted(int(gaps.any(axis=1).sum()), "patient"),
    )
    if not excludes_patients:
        note(f"{source}: values are missing in {patchy}, for {subjects}. Their other phenotypes are still used.")
        return
    missing = sorted(zip(matrix.columns, gaps.sum(axis=0).tolist(), strict=True), key=lambda pair: -pair[1])
    costs = (f"{name} ({counted(count, 'patient')})" for name, count in missing if count)
    warn(
        f"{source}: missing values in {patchy} exclude {subjects} from the analysis: "
        f"{few_names(costs, 'Phenotypes with missing values')}. To keep these patients, list the columns in "
        "imaging.ignore_columns, or set cohort: all."
    )
