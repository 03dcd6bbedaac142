"""The clinical table: each subject's outcome and covariates, or the reason why they cannot be used."""

import math
import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from radiosel.io.follow_up import chosen_times, events_of, word_of, words_for
from radiosel.io.tables import SUMMARY_ROWS, Table, fold, read_table
from radiosel.io.tables.cells import plain
from radiosel.io.tables.dates import day_numbers, is_date, is_placeholder, is_serial
from radiosel.io.tables.numbers import decimal_mark, is_missing, is_no_number, is_number, mostly_numbers, to_number
from radiosel.io.tables.subheaders import without_subheaders
from radiosel.messages import InputError, Problems, counted, examples, located, note, warn
from radiosel.reasons import Cause, Reason

# A word that is a category beside any of these others, and a missing value elsewhere.
_COMPANIONS = {
    **dict.fromkeys(("-", "–", "—", "--"), {"+", "++", "+++", "+/-", "±", "+-", "-+"}),
    "null": {"non-null", "nonnull", "present", "wildtype", "wild-type", "wild type", "heterozygous", "homozygous"},
    "na": {"eu", "eur", "europe", "asia", "apac", "emea", "latam", "sa", "oc"},
}
_PLACEHOLDERS = {sign * float(digits * "9") for sign in (1, -1) for digits in range(2, 7)}
_LONGEST_DAYS = 120 * 365
Cells = dict[str, dict[str, str]]  # subject -> column -> text, without the missing


@dataclass(frozen=True)
class Clinical:
    outcome: dict[str, float]  # the time, or the continuous value
    event: dict[str, float]
    covariates: dict[str, dict[str, float | str]]
    unusable: dict[str, Reason]
    subjects: list[str]


def _open(path: Path, subject: str, columns: Sequence[str]) -> tuple[Table, str]:
    table = read_table(path, [subject, *columns])
    if columns and not any(map(table.has, columns)):
        flipped = table.transposed()
        if any(map(flipped.has, columns)):
            note(f"{path}: has its subjects in columns, and was transposed.")
            return flipped, flipped.header[0]
    if not table.has(subject) and not table.header[0]:
        note(f"{path}: has no column '{subject}'; its unnamed first column names the subjects.")
        return table, ""
    return table, subject


def _given(texts: Collection[str], coded: Collection[str], numeric: bool, place: str) -> set[str]:
    """Those of a column's texts that are not missing. ``coded`` are words that the config has given a meaning."""
    words = set(map(word_of, texts))
    kept = {word for word, others in _COMPANIONS.items() if not words.isdisjoint(others)} & words
    if kept:
        note(f"{place}: beside its other values, {examples(sorted(kept))} was read as a category, not as missing.")
    absent = is_no_number if numeric else is_missing
    return {text for text in texts if not absent(text) or word_of(text) in kept or word_of(text) in coded}


def _cells(table: Table, subject: str, covariates: Sequence[str], outcome: Mapping[str, Collection[str]]) -> Cells:
    """``outcome`` gives each of its columns the words that the config has given a meaning."""
    cells: Cells = defaultdict(dict)
    columns = list(dict.fromkeys([*outcome, *covariates]))
    problems, records = Problems(), table.records([subject, *columns])
    given = {}
    for column in columns:
        texts, place = [plain(record[column]) for _, record in records], f"{table.path}, column '{column}'"
        numeric = column in outcome or mostly_numbers(texts)
        given[column] = _given(set(texts), outcome.get(column, ()), numeric, place)
        if not numeric and (lost := [text for text in texts if text and text not in given[column]]):
            note(
                f"{place}: read {examples(sorted(set(lost)))} as missing, in {counted(len(lost), 'row')}. If one is a "
                "category, give it another name."
            )
    for line, record in records:
        if not record[subject]:
            if not all(map(is_missing, record.values())):
                problems.add(f"{table.path}, line {line}: has values but no subject. Name it, or remove the row.")
            continue
        known = cells[record[subject]]
        for column in columns:
            if (text := plain(record[column])) in given[column] and known.setdefault(column, text) != text:
                problems.add(
                    f"{table.path}, line {line}: gives {record[subject]} the {column} '{text}', but an earlier row "
                    f"gives '{known[column]}'. Keep the right row."
                )
    problems.stop_if_any()
    if repeats := sum(bool(record[subject]) for _, record in records) - len(cells):
        note(f"{table.path}: merged {counted(repeats, 'row')} that repeat a subject without contradiction.")
    return dict(cells)


def _texts(cells: Cells, column: str) -> dict[str, str]:
    return {subject: row[column] for subject, row in cells.items() if column in row}


def _warn_of_placeholders(numbers: Mapping[str, float], place: str) -> None:
    """Only one that lies far from all else, since 999 days is a time like any other."""
    others = set(numbers.values()) - _PLACEHOLDERS
    for code in sorted(_PLACEHOLDERS.intersection(numbers.values())) if len(others) > 1 else ():
        if abs(code) > 5 * max(map(abs, others)) or (code < 0 <= min(others)):
            subjects = examples(subject for subject, number in numbers.items() if number == code)
            warn(f"{place}: has {code:g} for {subjects}, unlike the rest. If it means unknown, empty those cells.")


def _numbers(texts: Mapping[str, str], column: str, table: Table) -> dict[str, float]:
    with located(f"{table.path}, column '{column}'"):
        try:
            mark = decimal_mark(texts.values(), table.delimiter)
        except InputError:  # the table's other columns may settle it
            mark = decimal_mark((cell for _, row in table.rows() for cell in row), table.delimiter)
    numbers = {}
    for subject, text in texts.items():
        with located(f"{table.path}, column '{column}', subject {subject}"):
            numbers[subject] = to_number(text, mark)
    numbers = {subject: number for subject, number in numbers.items() if not math.isnan(number)}
    _warn_of_placeholders(numbers, f"{table.path}, column '{column}'")
    return numbers


def _durations(cells: Cells, columns: Sequence[str], table: Table) -> dict[str, dict[str, float]]:
    times: dict[str, dict[str, float]] = {}
    for column in columns:
        texts, place = _texts(cells, column), f"{table.path}, column '{column}'"
        mend = "Name the column of the date from which time counts in outcome.start."
        if 2 * len(dates := list(filter(is_date, texts.values()))) > len(texts):
            raise InputError(f"{place}: holds dates, such as {dates[0]}, not durations. {mend}")
        if len(texts) >= 5 and all(map(is_serial, texts.values())):
            warn(f"{place}: all its values lie between 20,000 and 60,000, as a spreadsheet's dates do. If so: {mend}")
        if len(texts) >= 10 and all(re.fullmatch(r"19[5-9]\d|20[0-4]\d", text) for text in texts.values()):
            warn(f"{place}: all its values look like calendar years. Give the time since diagnosis, or whole dates.")
        # A remark is harmless where an earlier column gives the time.
        spare = set[str]().union(*times.values())
        times[column] = _numbers({s: t for s, t in texts.items() if s not in spare or is_number(t)}, column, table)
    return times


def _days_since(cells: Cells, start: str, columns: Sequence[str], path: Path) -> dict[str, dict[str, float]]:
    """Also takes the dates that stand for none out of ``cells``."""
    for column in (start, *columns):
        if blank := [subject for subject, text in _texts(cells, column).items() if is_placeholder(text)]:
            note(f"{path}, column '{column}': read {cells[blank[0]][column]} as no date, for {examples(blank)}.")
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
            raise InputError(f"{path}: the {column} of {examples(late)} is over 120 years after {start}. Correct it.")
    note(f"{path}: times are the days from '{start}' to {' or '.join(map(repr, columns))}.")
    return times


def _positives(cells: Cells, column: str, positive: Sequence[object], path: Path) -> dict[str, float]:
    words = {subject: word_of(text) for subject, text in _texts(cells, column).items()}
    seen, yes = sorted(set(words.values())), words_for(positive or (1, True))
    place = f"{path}, column '{column}': holds {examples(seen, 8)}"
    if not positive and not set(seen) <= yes | words_for((0, False)):
        raise InputError(f"{place}, and which of them mean yes is not certain. List those in outcome.positive.")
    if unseen := [value for value in positive if words_for([value]).isdisjoint(seen)]:
        raise InputError(f"{place}, but not {examples(unseen)}. Correct outcome.positive.")
    if len(seen) > max(10, len(words) // 4):
        raise InputError(
            f"{place}: too many values for a yes-or-no outcome. Name another; or use the model continuous, without "
            "outcome.positive."
        )
    note(
        f"{path}, column '{column}': yes is {examples(w for w in seen if w in yes)}; no is "
        f"{examples((w for w in seen if w not in yes), 10)}."
    )
    return {subject: float(word in yes) for subject, word in words.items()}


def _survival(
    cells: Cells, outcome: Mapping[str, Any], table: Table
) -> tuple[dict[str, float], dict[str, float], dict[str, Sequence[str]]]:
    problems, event = Problems(), outcome["event"]
    with problems.catch():
        if "start" in outcome:
            times = _days_since(cells, outcome["start"], outcome["time"], table.path)
        else:
            times = _durations(cells, outcome["time"], table)
    with problems.catch():
        words = {subject: word_of(text) for subject, text in _texts(cells, event).items()}
        events = events_of(words, table.header[table.position(event)], outcome.get("event_coding"), table.path)
    problems.stop_if_any()
    values, undated = chosen_times(times, events, table.path)
    return values, events, undated


def outcome_columns(outcome: Mapping[str, Any]) -> list[str]:
    return [*outcome.get("time", ()), *(outcome[key] for key in ("column", "event", "start") if key in outcome)]


def read_clinical(settings: Mapping[str, Any], outcome: Mapping[str, Any] | None) -> Clinical:
    """``settings`` is the config's section ``clinical``; ``outcome`` holds the outcome model's columns."""
    path, outcome = Path(settings["table"]), outcome or {}
    survival = "time" in outcome
    measured = outcome["time"] if survival else [outcome["column"]] if outcome else []
    coded: dict[str, Collection[str]] = dict.fromkeys(outcome_columns(outcome), ())
    if survival:
        coded[outcome["event"]] = words_for(t for texts in outcome.get("event_coding", {}).values() for t in texts)
    elif "positive" in outcome:
        coded[outcome["column"]] = words_for(outcome["positive"])
    table, subject = _open(path, settings["subject"], [*coded, *settings["covariates"]])
    if table.has(subject):
        table = without_subheaders(table, subject)
    cells = _cells(table, subject, settings["covariates"], coded)
    for name in [name for name in cells if fold(name) in SUMMARY_ROWS]:
        note(f"{path}: the summary row '{name}' was skipped.")
        del cells[name]

    problems = Problems()
    values: dict[str, float] = {}
    events: dict[str, float] = {}
    undated: dict[str, Sequence[str]] = {}
    covariates: dict[str, dict[str, float | str]] = {}
    with problems.catch():
        if survival:
            values, events, undated = _survival(cells, outcome, table)
        elif "positive" in outcome:
            values = _positives(cells, outcome["column"], outcome["positive"], path)
        elif measured:
            values = _numbers(_texts(cells, measured[0]), measured[0], table)
    for name in settings["covariates"]:
        covariates[name] = dict(texts := _texts(cells, name))
        if mostly_numbers(texts.values()) and name not in settings["categorical"]:
            with problems.catch():
                covariates[name] = dict(_numbers(texts, name, table))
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
    return Clinical(values, events, covariates, unusable, list(cells))
