"""Ready phenotypes and pathway scores: which of a table's columns are taken, and what their gaps cost."""

import re
from collections import defaultdict
from collections.abc import Collection
from fnmatch import fnmatchcase
from pathlib import Path

import numpy as np

from radiosel.io.matrices import Matrix, read_features
from radiosel.io.not_measured import not_measured
from radiosel.messages import InputError, counted, examples, nearest, note, warn
from radiosel.study.config import Config
from radiosel.study.duplicates import Outcome

_OUTCOME = "the outcome"


def _matches(name: str, pattern: str) -> bool:
    """Brackets are part of many names, such as `Volume [ml]`, so only * and ? are wildcards."""
    return fnmatchcase(name.casefold(), pattern.casefold().replace("[", "[[]"))


def read_scores(path: Path, known: Collection[str], outcome: Outcome) -> Matrix:
    matrix, _ = read_features(path, "pathway", known, lambda n: _OUTCOME if outcome.is_named(n) else not_measured(n))
    return outcome.removed_from(matrix, path)[0]


def read_phenotypes(imaging: Config, known: Collection[str], outcome: Outcome) -> tuple[Matrix, list[str]]:
    """The phenotypes, and the columns set aside. One that ``columns`` names in full is taken whatever it looks like."""
    path, wanted, ignored = Path(imaging["phenotypes"]), imaging.get("columns", []), imaging.get("ignore_columns", [])
    in_full, seen = {pattern.casefold() for pattern in wanted}, dict[str, None]()

    def why_not(name: str) -> str:
        seen[name] = None
        if outcome.is_named(name):
            return _OUTCOME
        if any(_matches(name, pattern) for pattern in ignored):
            return "listed in imaging.ignore_columns"
        if wanted and not any(_matches(name, pattern) for pattern in wanted):
            return "not listed in imaging.columns"
        return "" if name.casefold() in in_full else not_measured(name)

    def unmatched(key: str) -> list[str]:
        return [
            f"{path}: imaging.{key} has '{pattern}', which matches no column. {nearest(pattern, seen)}"
            for pattern in imaging.get(key, [])
            if seen and not any(_matches(name, pattern) for name in seen)
        ]

    try:
        matrix, aside = read_features(path, "phenotype", known, why_not, wanted)
    except InputError as error:
        mend = " To do without that phenotype, list it in imaging.ignore_columns."
        problems = (problem + mend * bool(re.search(r"is not a number", problem)) for problem in error.problems)
        raise InputError(*(unmatched("columns") if "no column of" in str(error) else ()), *problems) from None
    if lacking := unmatched("columns"):
        raise InputError(*lacking)
    for text in unmatched("ignore_columns"):
        warn(text)
    matrix, copies = outcome.removed_from(matrix, path)
    return matrix, [*aside, *copies]


def tell_gaps(matrix: Matrix, source: object, *, costly: bool) -> None:
    """``costly`` says that a gap leaves its subject out."""
    gaps = np.isnan(matrix.values)
    gaps = gaps[~gaps.all(axis=1)]  # no choice of columns would help these
    columns = defaultdict[int, list[str]](list)
    for name, count in zip(matrix.columns, gaps.sum(axis=0).tolist(), strict=True):
        columns[count] += [name] * bool(count)
    if not gaps.any():
        return
    patchy, subjects = (
        counted(int(gaps.any(axis=0).sum()), "phenotype"),
        counted(int(gaps.any(axis=1).sum()), "subject"),
    )
    if not costly:
        note(f"{source}: has gaps in {patchy}, for {subjects}, who keep their other phenotypes.")
        return
    costs = (
        f"{examples(columns[count], 25)} ({counted(count, 'subject')})"
        for count in sorted(columns, reverse=True)
        if count
    )
    warn(
        f"{source}: gaps in {patchy} cost {subjects}: {'; '.join(costs)}. To keep those subjects, list the columns in "
        "imaging.ignore_columns, or set cohort: all."
    )
