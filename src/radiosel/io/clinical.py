"""The clinical table: each subject's outcome and covariates, or the reason why they cannot be used."""

import math
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from radiosel.io.tables import SUMMARY_ROWS, Table, fold, read_table
from radiosel.io.tables.numbers import decimal_mark, is_missing, is_number, to_number
from radiosel.messages import InputError, Problems, counted, examples, located, note
from radiosel.reasons import Cause, Reason

_EVENT_WORDS = {
    **dict.fromkeys(("1", "true", "t", "yes", "y", "dead", "deceased", "died", "death", "event"), 1.0),
    **dict.fromkeys(("0", "false", "f", "no", "n", "alive", "living", "censored"), 0.0),
}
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


def _cells(table: Table, subject: str, columns: Sequence[str], coded: Mapping[str, Collection[str]]) -> Cells:
    """``coded`` gives a column's words that the config has given a meaning, even if they would read as missing."""
    cells: Cells = defaultdict(dict)
    problems, records = Problems(), table.records([subject, *columns])
    for line, record in records:
        if not record[subject]:
            if any(record.values()):
                problems.add(f"{table.path}, line {line}: has values but no subject. Name it, or remove the row.")
            continue
        known = cells[record[subject]]
        for column in columns:
            given = not is_missing(record[column]) or _event_word(record[column]) in coded.get(column, ())
            if given and known.setdefault(column, record[column]) != record[column]:
                problems.add(
                    f"{table.path}, line {line}: gives {record[subject]} the {column} '{record[column]}', but an "
                    f"earlier row gives '{known[column]}'. Keep the right row."
                )
    problems.stop_if_any()
    if repeats := sum(bool(record[subject]) for _, record in records) - len(cells):
        note(f"{table.path}: merged {counted(repeats, 'row')} that repeat a subject without contradiction.")
    return dict(cells)


def _numbers(cells: Cells, columns: Sequence[str], table: Table) -> dict[str, float]:
    """Each subject's value from the first of the columns that has one."""
    texts = {
        subject: next((column, row[column]) for column in columns if column in row)
        for subject, row in cells.items()
        if any(column in row for column in columns)
    }
    with located(f"{table.path}, column '{columns[0]}'"):
        try:
            mark = decimal_mark((text for _, text in texts.values()), table.delimiter)
        except InputError:  # the table's other columns may settle it
            mark = decimal_mark((cell for _, row in table.rows() for cell in row), table.delimiter)
    numbers = {}
    for subject, (column, text) in texts.items():
        with located(f"{table.path}, column '{column}', subject {subject}"):
            numbers[subject] = to_number(text, mark)
    return {subject: number for subject, number in numbers.items() if not math.isnan(number)}


def _event_word(text: object) -> str:
    return re.sub(r"^(\d)[.,]0+$", r"\1", str(text).casefold())


def _words_for(values: Iterable[object]) -> set[str]:
    """YAML reads a bare Yes or No as a boolean, so a boolean stands for all its spellings."""
    spellings = {True: ("true", "yes", "on"), False: ("false", "no", "off")}
    return {
        word for value in values for word in (spellings[value] if isinstance(value, bool) else [_event_word(value)])
    }


def _positives(cells: Cells, column: str, positive: Sequence[object], path: Path) -> dict[str, float]:
    words = {subject: _event_word(row[column]) for subject, row in cells.items() if column in row}
    seen, yes = sorted(set(words.values())), _words_for(positive or (1, True))
    place = f"{path}, column '{column}': holds {examples(seen, 8)}"
    if not positive and not set(seen) <= yes | _words_for((0, False)):
        raise InputError(f"{place}, and which of them mean yes is not certain. List those in outcome.positive.")
    if unseen := [value for value in positive if _words_for([value]).isdisjoint(seen)]:
        raise InputError(f"{place}, but not {examples(unseen)}. Correct outcome.positive.")
    if len(seen) > max(10, len(words) // 4):
        raise InputError(
            f"{place}: too many values for a yes-or-no outcome. Name another, or use the model continuous."
        )
    note(
        f"{path}, column '{column}': yes is {examples(w for w in seen if w in yes)}; no is "
        f"{examples((w for w in seen if w not in yes), 10)}."
    )
    return {subject: float(word in yes) for subject, word in words.items()}


def _events(cells: Cells, column: str, coding: Mapping[str, list[Any]] | None, path: Path) -> dict[str, float]:
    words = {subject: _event_word(row[column]) for subject, row in cells.items() if column in row}
    if coding:
        meaning = {word: float(kind == "event") for kind, texts in coding.items() for word in _words_for(texts)}
    else:
        meaning = _EVENT_WORDS | {word: float(word[0]) for word in words.values() if re.match(r"[01]:", word)}
    if not meaning.keys() >= set(words.values()):
        raise InputError(
            f"{path}, column '{column}': holds {examples(sorted(set(words.values())), 8)}, and which of them mark an "
            "event is not certain. Say so in the config, as in outcome.event_coding: {event: [2], censored: [1]}."
        )
    return {subject: meaning[word] for subject, word in words.items()}


def read_clinical(settings: Mapping[str, Any], outcome: Mapping[str, Any] | None) -> Clinical:
    """``settings`` is the config's section ``clinical``; ``outcome`` holds the outcome model's columns."""
    path, outcome = Path(settings["table"]), outcome or {}
    survival = "time" in outcome
    measured = outcome["time"] if survival else [outcome["column"]] if outcome else []
    columns = [*measured, *([outcome["event"]] if survival else []), *settings["covariates"]]
    table, subject = _open(path, settings["subject"], columns)
    words = {_event_word(text) for texts in outcome.get("event_coding", {}).values() for text in texts}
    cells = _cells(table, subject, columns, {outcome.get("event", ""): words})
    for name in [name for name in cells if fold(name) in SUMMARY_ROWS]:
        note(f"{path}: the summary row '{name}' was skipped.")
        del cells[name]

    problems = Problems()
    values: dict[str, float] = {}
    events: dict[str, float] = {}
    covariates: dict[str, dict[str, float | str]] = {}
    with problems.catch():
        if "positive" in outcome:
            values = _positives(cells, outcome["column"], outcome["positive"], path)
        elif measured:
            values = _numbers(cells, measured, table)
    with problems.catch():
        events = _events(cells, outcome["event"], outcome.get("event_coding"), path) if survival else {}
    for name in settings["covariates"]:
        covariates[name] = {subject: row[name] for subject, row in cells.items() if name in row}
        numeric = 2 * sum(is_number(str(text)) for text in covariates[name].values()) > len(covariates[name])
        if numeric and name not in settings["categorical"]:
            with problems.catch():
                covariates[name] = dict(_numbers(cells, [name], table))
    problems.stop_if_any()

    unusable = {}
    for name in cells:
        missing = [" or ".join(measured)] if measured and name not in values else []
        missing += [outcome["event"]] if survival and name not in events else []
        missing += [covariate for covariate, known in covariates.items() if name not in known]
        if missing:
            unusable[name] = Reason(Cause.NO_VALUE, (", ".join(missing),))
        elif survival and values[name] <= 0:
            unusable[name] = Reason(Cause.NO_TIME, (f"{values[name]:g}",))
    return Clinical(values, events, covariates, unusable, list(cells))
