"""The clinical table: each subject's outcome and covariates, or the reason why they cannot be used."""

import math
import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain
from typing import Any

from radiosel.io.clinical_rows import Cells, Rows, Sites, merged, read_records
from radiosel.io.follow_up import CENSORED, chosen_times, events_of, word_of, words_for
from radiosel.io.name_lists import all_names, few_names
from radiosel.io.names import TCGA_SITE, tcga_sites
from radiosel.io.tables import SUMMARY_ROWS, Table, fold
from radiosel.io.tables.dates import day_numbers, is_date, is_placeholder, is_serial
from radiosel.io.tables.numbers import decimal_mark, is_number, mostly_numbers, to_number
from radiosel.io.wildcards import files_named, label_of
from radiosel.messages import InputError, Problems, examples, located, note, warn
from radiosel.reasons import Cause, Reason

_PLACEHOLDERS = {sign * float(digits * "9") for sign in (1, -1) for digits in range(2, 7)}
_LONGEST_DAYS = 120 * 365
_FEW_LEVELS = 5
Values = dict[str, float]  # by subject


@dataclass(frozen=True)
class Clinical:
    outcome: dict[str, float]  # the time, or the continuous value
    event: dict[str, float]
    covariates: dict[str, dict[str, float | str]]
    unusable: dict[str, Reason]
    subjects: list[str]
    described: dict[str, dict[str, float | str]]  # as the covariates, but only to be shown
    sites: Sites


def _texts(cells: Cells, column: str) -> dict[str, str]:
    return {subject: row[column] for subject, row in cells.items() if column in row}


def _warn_of_placeholders(numbers: Mapping[str, float], place: str) -> None:
    """Only one that lies far from all else, since 999 days is a time like any other."""
    others = set(numbers.values()) - _PLACEHOLDERS
    for code in sorted(_PLACEHOLDERS.intersection(numbers.values())) if len(others) > 1 else ():
        if abs(code) > 5 * max(map(abs, others)) or (code < 0 <= min(others)):
            found = (subject for subject, number in numbers.items() if number == code)
            subjects = few_names(found, f"{place}: patients with the value {code:g}")
            warn(
                f"{place}: the value {code:g} is far from all other values, and occurs for {subjects}. If it is a code "
                "for a missing value, empty those cells."
            )


def _numbers(texts: Mapping[str, str], column: str, table: Table) -> dict[str, float]:
    with located(f"{table.path}, column '{column}'"):
        try:
            mark = decimal_mark(texts.values(), table.delimiter)
        except InputError:  # the table's other columns may settle it
            mark = decimal_mark((cell for _, row in table.rows() for cell in row), table.delimiter)
    numbers = {}
    for subject, text in texts.items():
        with located(f"{table.path}, column '{column}', patient {subject}"):
            numbers[subject] = to_number(text, mark)
    numbers = {subject: number for subject, number in numbers.items() if not math.isnan(number)}
    _warn_of_placeholders(numbers, f"{table.path}, column '{column}'")
    return numbers


def _durations(cells: Cells, columns: Sequence[str], homes: Mapping[str, Table]) -> dict[str, dict[str, float]]:
    times: dict[str, dict[str, float]] = {}
    for column in columns:
        table = homes[column]
        texts, place = _texts(cells, column), f"{table.path}, column '{column}'"
        fix = "Set outcome.start to the column with the date on which follow-up starts."
        if 2 * len(dates := list(filter(is_date, texts.values()))) > len(texts):
            raise InputError(f"{place}: the column contains dates, such as {dates[0]}, instead of durations. {fix}")
        if len(texts) >= 5 and all(map(is_serial, texts.values())):
            warn(
                f"{place}: all its values lie between 20,000 and 60,000, so they may be dates that a spreadsheet "
                "stored as numbers. If they are, set outcome.start to the column with the date on which follow-up "
                "starts."
            )
        if len(texts) >= 10 and all(re.fullmatch(r"19[5-9]\d|20[0-4]\d", text) for text in texts.values()):
            warn(
                f"{place}: all its values look like calendar years. Provide the time since diagnosis, or complete "
                "dates."
            )
        # A remark is harmless where an earlier column gives the time.
        spare = set[str]().union(*times.values())
        times[column] = _numbers({s: t for s, t in texts.items() if s not in spare or is_number(t)}, column, table)
    return times


def _days_since(cells: Cells, start: str, columns: Sequence[str], path: object) -> dict[str, dict[str, float]]:
    """Also takes the dates that stand for none out of ``cells``."""
    for column in (start, *columns):
        if blank := [subject for subject, text in _texts(cells, column).items() if is_placeholder(text)]:
            note(
                f"{path}, column '{column}': the placeholder {cells[blank[0]][column]} was read as a missing date for "
                f"{all_names(blank)}."
            )
            for subject in blank:
                del cells[subject][column]
    days = day_numbers({column: list(_texts(cells, column).values()) for column in (start, *columns)}, path)
    starts = {subject: days[start][text] for subject, text in _texts(cells, start).items()}
    times = {
        column: {s: float(days[column][text] - starts[s]) for s, text in _texts(cells, column).items() if s in starts}
        for column in columns
    }
    for column, own in times.items():
        if late := [subject for subject, value in own.items() if value > _LONGEST_DAYS]:
            raise InputError(
                f"{path}: the {column} of {examples(late)} is more than 120 years after {start}. Correct the date."
            )
    note(f"{path}: times were computed as the number of days from '{start}' to {' or '.join(map(repr, columns))}.")
    return times


def _positives(cells: Cells, column: str, positive: Sequence[object] | None, path: object) -> dict[str, float]:
    words = {subject: word_of(text) for subject, text in _texts(cells, column).items()}
    seen, yes = sorted(set(words.values())), words_for(positive or (1, True))
    place = f"{path}, column '{column}': the column contains {examples(seen, 8)}"
    if not positive and not set(seen) <= yes | words_for((0, False)):
        raise InputError(
            f"{place}, and it is not clear which of these values mean a positive outcome. List those values in "
            "outcome.positive."
        )
    if unseen := [value for value in positive or () if words_for([value]).isdisjoint(seen)]:
        raise InputError(f"{place}, but not {examples(unseen)}. Correct outcome.positive.")
    if len(seen) > max(10, len(words) // 4):
        raise InputError(
            f"{place}, which are too many different values for a binary outcome. Choose another column, or set "
            "outcome.model: continuous and remove outcome.positive."
        )
    note(
        f"{path}, column '{column}': the outcome is positive for {examples(w for w in seen if w in yes)}, and negative "
        f"for {examples((w for w in seen if w not in yes), 10)}."
    )
    return {subject: float(word in yes) for subject, word in words.items()}


def _by_own_or_study(read: Callable[[Any], Values], codings: tuple[Any, Any], key: str, source: str) -> Values:
    """The study's coding of its own column serves another cohort's only where that does not explain itself."""
    own, of_study = codings
    try:
        return read(own)
    except InputError as unclear:
        if own or not of_study:
            raise
        try:
            values = read(of_study)
        except InputError:
            raise unclear from None
    warn(
        f"{source}: this cohort's outcome column has a different name from the study's, but was read with the study's "
        f"outcome.{key} ({of_study}). Check that this coding applies, and give this cohort its own outcome.{key}."
    )
    return values


def _survival(
    cells: Cells, outcome: Mapping[str, Any], codings: tuple[Any, Any], rows: Rows, source: str
) -> tuple[Values, Values, dict[str, Sequence[str]]]:
    problems, table = Problems(), rows.homes[event := outcome["event"]]
    with problems.catch():
        if "start" in outcome:
            times = _days_since(cells, outcome["start"], outcome["time"], source)
        else:
            times = _durations(cells, outcome["time"], rows.homes)
    with problems.catch():
        words = {subject: word_of(text) for subject, text in _texts(cells, event).items()}
        read = partial(events_of, words, rows.titles[event], source=table.path)
        events = _by_own_or_study(read, codings, "event_coding", source)
    problems.stop_if_any()
    values, undated = chosen_times(times, events, source)
    return values, events, undated


def _covariate(texts: Mapping[str, str], name: str, table: Table) -> dict[str, float | str]:
    if not mostly_numbers(texts.values()):
        return dict(texts)
    levels = sorted(set(texts.values()))
    if (words := [level for level in levels if not is_number(level)]) and len(levels) <= min(20, len(texts) / 2):
        raise InputError(
            f"{table.path}, column '{name}': the column has only {len(levels)} different values, of which "
            f"{examples(words)} are not numbers. If they are categories, list the column in clinical.categorical. "
            "Otherwise, correct those values."
        )
    return dict(_numbers(texts, name, table))


def _described(texts: Mapping[str, str], name: str, table: Table) -> dict[str, float | str]:
    """As it enters no model, a column that is not all numbers, or has few, is simply shown as categories."""
    numeric = len(set(texts.values())) > _FEW_LEVELS and all(map(is_number, texts.values()))
    return dict(_numbers(texts, name, table) if numeric else texts)


def outcome_columns(outcome: Mapping[str, Any]) -> list[str]:
    return [*outcome.get("time", ()), *(outcome[key] for key in ("column", "event", "start") if key in outcome)]


def read_clinical(
    settings: Mapping[str, Any], outcome: Mapping[str, Any] | None, inherited: Mapping[str, Any] | None = None
) -> Clinical:
    """``settings`` is the config's section ``clinical``, and ``outcome`` holds the outcome model's columns.

    For a validation cohort, ``inherited`` holds those of the study's settings that apply only if they fit.
    """
    source, outcome, inherited = label_of(settings["table"]), outcome or {}, inherited or {}
    survival = "time" in outcome
    measured = outcome["time"] if survival else [outcome["column"]] if outcome else []
    names = [*settings["covariates"], *settings.get("describe", ())]
    optional = [*inherited.get("describe", ()), *(name for name in names if name == TCGA_SITE)]
    needed = [*outcome_columns(outcome), *(name for name in names if name not in optional)]
    guess = settings["subject"] == "subject" or "subject" in inherited
    rows = read_records(
        files_named(settings["table"]), settings["subject"], guess, needed, optional, settings.get("rename", {})
    )
    key, status = ("event_coding", outcome["event"]) if survival else ("positive", outcome.get("column", ""))
    coding, of_study = outcome.get(key), None
    if "coded_title" in inherited and fold(rows.titles[status]) != fold(inherited["coded_title"]):
        coding, of_study = None, coding  # a coding goes with its column
    coded: dict[str, Collection[str]] = dict.fromkeys(outcome_columns(outcome), ())
    if coding:
        coded[status] = words_for(chain(*coding.values()) if survival else coding)
    censored = words_for(coding["censored"]) if survival and coding else CENSORED
    cells = merged(rows, coded, outcome.get("time", ()), outcome.get("event", ""), censored)
    for name in [name for name in cells if fold(name) in SUMMARY_ROWS]:
        note(f"{source}: the summary row '{name}' was skipped.")
        del cells[name]

    def column(
        name: str, read: Callable[[Mapping[str, str], str, Table], dict[str, float | str]]
    ) -> dict[str, float | str]:
        if name not in rows.homes:
            return dict(tcga_sites(cells, source))
        texts = _texts(cells, name)
        return dict(texts) if name in settings["categorical"] else read(texts, name, rows.homes[name])

    problems = Problems()
    values: Values = {}
    events: Values = {}
    undated: dict[str, Sequence[str]] = {}
    covariates, described = dict[str, dict[str, float | str]](), dict[str, dict[str, float | str]]()
    with problems.catch():
        if survival:
            values, events, undated = _survival(cells, outcome, (coding, of_study), rows, source)
        elif "positive" in outcome:
            read = partial(_positives, cells, outcome["column"], path=source)
            values = _by_own_or_study(read, (coding, of_study), key, source)
        elif measured:
            values = _numbers(_texts(cells, measured[0]), measured[0], rows.homes[measured[0]])
    for name in settings["covariates"]:
        with problems.catch():
            covariates[name] = column(name, _covariate)
    for name in (*settings.get("describe", ()), *filter(rows.homes.__contains__, inherited.get("describe", ()))):
        with problems.catch():
            described |= {} if name in covariates else {name: column(name, _described)}
    problems.stop_if_any()

    unusable = {}
    for name, row in cells.items():
        missing = [outcome["start"]] if "start" in outcome and outcome["start"] not in row else []
        missing = missing or ([" or ".join(measured)] if measured and name not in values else [])
        missing += [outcome["event"]] if survival and name not in events else []
        missing += [covariate for covariate, known in covariates.items() if name not in known]
        if name in undated:
            unusable[name] = Reason(Cause.UNDATED_EVENT, (" or ".join(undated[name]),))
        elif missing:
            unusable[name] = Reason(Cause.NO_VALUE, (", ".join(missing),))
        elif survival and values[name] <= 0:
            unusable[name] = Reason(Cause.NO_TIME, (f"{values[name]:g}",))
    return Clinical(values, events, covariates, unusable, list(cells), described, rows.sites)
