"""Proposes which columns of a clinical table hold the subjects, the outcome and the usual characteristics."""

import re
from collections.abc import Collection, Mapping, Sequence
from os.path import commonprefix
from pathlib import Path
from statistics import median

from radiosel.io.clinical_rows import of_primary_disease, open_clinical
from radiosel.io.follow_up import events_of, is_follow_up, word_of
from radiosel.io.not_measured import words_of
from radiosel.io.subject_names import best_names, keys_of
from radiosel.io.tables import Table
from radiosel.io.tables.cells import clean
from radiosel.io.tables.dates import is_date
from radiosel.io.tables.numbers import is_no_number, is_number
from radiosel.io.tables.subheaders import without_subheaders
from radiosel.messages import InputError
from radiosel.study.config import Config
from radiosel.study.time_units import plausible_units, unit_in_titles

Columns = Mapping[str, Mapping[str, str]]  # title -> subject -> cell, without the missing
_OVERALL = r"\b(os|overall|vital|death|dead|died)\b"
_OTHER_END = (
    r"\b(pf[si]|df[si]|dss|rfs|dmfs|efs|recur|relapse|progress|disease|metasta|tumou?r|cause|birth|age\b|year of)"
)
_TIME = r"\b(surviv|surv\b|os\b|time\b|futime|follow|contact|death|duration|last known)|^(days|months|years)$"
_STATUS = r"\b(status|event|vital|dead|death|died|censor|fustat|os\b|surviv)"
_TRAITS = {"sex": r"\b(sex|gender)\b", "grade": r"\bgrade\b", "stage": r"(?<!\b[tnm] )\b(tumou?r)?stage\b"}


def _says(pattern: str, title: str) -> bool:
    """The GDC puts its table's name before a title, as in diagnoses.tumor_grade."""
    return bool(re.search(pattern, words_of(re.sub(r"^(cases|demographic|diagnoses|follow_ups)\.", "", title))))


def _subject(table: Table, known: Collection[str]) -> str:
    """The column that has the most of the ``known`` subjects. Of equals, a titled one with distinct names."""
    rows = [list(map(clean, cells)) for _, cells in table.rows()]

    def merit(place: int) -> tuple[int, bool, bool, int]:
        names, title = [row[place] for row in rows], table.header[place]
        titled = _says(r"^(patient|subject|case|sample|submitter|bcr patient|geo accession|attrib|id)", title)
        varied = len(set(names)) >= min(len(names), 10) and all(names)
        found = len(keys_of(known) & keys_of(names)) if titled or not place or not all(map(is_number, names)) else 0
        return found, varied and _says("patient|submitter", title) and titled, varied and titled, -place

    return table.header[max(range(len(table.header)), key=merit)]


def _read(paths: Sequence[str], known: Collection[str]) -> tuple[str, Columns]:
    subject, columns = None, dict[str, dict[str, str]]()
    for path in paths:
        table = open_clinical(Path(path), "", [])
        if table.header[0] == "attrib_name" or (known and best_names([table.header], known)[0] > 2):
            table = table.transposed()
        own = subject if subject and table.has(subject) else _subject(table, known)
        table, subject = of_primary_disease(without_subheaders(table, own), own), subject or own
        place = table.position(own)
        for _, cells in table.rows():
            for title, cell in zip(table.header, map(clean, cells), strict=True):
                if cell and title != own and not is_no_number(cell):
                    columns.setdefault(title, {})[cells[place]] = cell
    return subject or "subject", columns


def _numbers(cells: Mapping[str, str]) -> list[float]:
    """Empty unless all are numbers."""
    texts = [cell.replace(",", ".") for cell in cells.values()]
    return list(map(float, texts)) if all(re.fullmatch(r"-?\d*\.?\d+([eE][-+]?\d+)?", text) for text in texts) else []


def _time_columns(columns: Columns, titles: Sequence[str]) -> list[str]:
    """One that nearly everyone has; or else the time of death, and the last follow-up for the others."""
    ranked = sorted(titles, key=lambda title: (not _says(_OVERALL, title), -len(columns[title])))
    visits = sorted(filter(is_follow_up, titles), key=lambda title: -len(columns[title]))
    deaths = [title for title in ranked if _says(r"\b(death|dead|died)\b", title) and title not in visits]
    most = max((len(columns[title]) for title in titles), default=0)
    whole = [t for t in ranked if t not in visits and len(columns[t]) >= 0.9 * most and (visits or t not in deaths)]
    return whole[:1] or [*deaths[:1], *visits[:1]]


def _times(columns: Columns) -> Config:
    titled = [title for title in columns if _says(_TIME, title) and not _says(_OTHER_END, title)]
    time = _time_columns(columns, [title for title in titled if len(set(_numbers(columns[title]))) > 3])
    dated = [title for title, cells in columns.items() if all(map(is_date, cells.values()))]
    ends = _time_columns(columns, [title for title in titled if title in dated])
    starts = [title for title in dated if title not in titled and not _says(_OTHER_END, title)]

    def covered(titles: Sequence[str]) -> int:
        return len(set[str]().union(*(columns[title] for title in titles)))

    if starts and covered(ends) > covered(time):
        start = max(starts, key=lambda title: (_says("diagnos|surgery|start|baseline", title), len(columns[title])))
        return {"start": start, "time": ends, "time_unit": "days"}
    if not time:
        return {}
    longest = max(value for title in time for value in _numbers(columns[title]))
    possible = [unit for unit in ("days", "years", "months") if unit in plausible_units(longest)]
    # Few studies follow anyone for over 25 years, or everyone for under two.
    unit = unit_in_titles(time) or ("months" if 25 < longest < 500 else next(iter(possible), ""))
    return {"time": time} | ({"time_unit": unit} if unit else {})


def _event(columns: Columns, time: Sequence[str]) -> Config:
    def merit(title: str) -> tuple[bool, bool, bool, bool, int]:
        try:
            plain = bool(events_of({name: word_of(cell) for name, cell in columns[title].items()}, title, None, ""))
        except InputError:
            plain = False
        paired = any(len(commonprefix([words_of(title).split(), words_of(own).split()])) for own in time)
        bare = _says(r"^(status|event|fustat|censor\w*)$", title)
        return (
            paired and not _says("^demographic", title),
            _says(_OVERALL + "|surviv", title) or bare,
            bare,
            plain,
            len(columns[title]),
        )

    coded = [title for title, cells in columns.items() if 1 < len(set(map(word_of, cells.values()))) <= 3]
    titles = [title for title in coded if _says(_STATUS, title) and not _says(_OTHER_END, title) and title not in time]
    best = max(titles, key=lambda title: (any(merit(title)[:2]), *merit(title)), default="")
    return {"event": best} if best and any(merit(best)[:2]) else {}


def propose_columns(paths: Sequence[str], known: Collection[str]) -> tuple[str, Config, dict[str, str]]:
    """The subjects' column, the outcome's keys, and those of age, sex, grade and stage that the table has."""
    subject, columns = _read(paths, known)
    outcome = _times(columns)
    outcome |= _event(columns, outcome.get("time", ()))
    patients, traits = len(columns.get(outcome.get("event", ""), ())), dict[str, str]()
    by_size = sorted(columns, key=lambda title: -len(columns[title]))
    for title in by_size:
        if _says(r"\bage\b|years to birth", title) and (ages := _numbers(columns[title])) and 2 < median(ages) < 100:
            traits |= {"age": title} if "age" not in traits and len(ages) >= 0.9 * patients else {}
        for name, pattern in _TRAITS.items():
            if (
                _says(pattern, title)
                and 1 < len(set(columns[title].values())) <= 15
                and 2 * len(columns[title]) > patients
            ):
                traits.setdefault(name, title)
    return subject, outcome, traits
