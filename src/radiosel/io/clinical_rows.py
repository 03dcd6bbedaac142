"""Gathers each subject's cells from one or several clinical tables, which may have several rows a subject."""

import math
import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from radiosel.io.follow_up import is_follow_up, word_of
from radiosel.io.names import respelt
from radiosel.io.not_measured import is_site
from radiosel.io.subject_names import best_names
from radiosel.io.tables import Table, fold, read_table
from radiosel.io.tables.cells import clean, plain
from radiosel.io.tables.numbers import is_missing, is_no_number, mostly_numbers
from radiosel.io.tables.subheaders import without_subheaders
from radiosel.messages import InputError, Problems, counted, examples, nearest, note, warn

Cells = dict[str, dict[str, str]]  # subject -> column -> text, without the missing
Sites = dict[str, dict[str, str]]  # column -> subject -> site, scanner or batch
# A word that is a category beside any of these others, and a missing value elsewhere.
_COMPANIONS = {
    **dict.fromkeys(("-", "–", "—", "--"), {"+", "++", "+++", "+/-", "±", "+-", "-+"}),
    "null": {"non-null", "nonnull", "present", "wildtype", "wild-type", "wild type", "heterozygous", "homozygous"},
    "na": {"eu", "eur", "europe", "asia", "apac", "emea", "latam", "sa", "oc"},
}
_PRIMARY = "diagnosisisprimarydisease"  # the GDC's column


@dataclass(frozen=True)
class Record:
    place: str  # the file and the line
    subject: str
    cells: dict[str, str]


@dataclass(frozen=True)
class Rows:
    records: list[Record]
    homes: dict[str, Table]  # column -> the first table that has it
    titles: dict[str, str]  # column -> its title there, before any renaming
    sites: Sites


def _renamed(table: Table, rename: Mapping[str, str]) -> Table:
    """A column that had one of the new names gives way."""
    new = {table.position(old): name for old, name in rename.items() if table.has(old)}
    titles = [
        new.get(k, f"{own} (before renaming)" if own in new.values() else own) for k, own in enumerate(table.header)
    ]
    return replace(table, header=titles)


def open_clinical(path: Path, subject: str, names: Sequence[str]) -> Table:
    """With its subjects in rows."""
    table = read_table(path, [subject, *names], patients=True)
    if names and not any(map(table.has, names)) and any(map((flipped := table.transposed()).has, names)):
        note(f"{path}: the table has its patients in columns, and was transposed.")
        table = replace(flipped, header=[subject, *flipped.header[1:]])
    return table


def _subject_column(table: Table, subject: str, known: Collection[str], guess: bool) -> str:
    """``known`` are the subjects of the earlier tables. Only a name that the user did not choose is a ``guess``."""
    if table.has(subject):
        return subject
    if known:
        titles = [title for title in table.header[:100] if table.header.count(title) == 1]
        records = table.records(titles)
        found, place, _ = best_names([[cells[title] for _, cells in records] for title in titles], known)
        title = titles[place] if found and not all(cells[titles[place]].isdigit() for _, cells in records) else None
    else:
        names = [clean(cells[0]) for _, cells in table.rows()]
        title = table.header[0] if guess and len(set(names)) == len(names) and not mostly_numbers(names) else None
    if title is None and table.header[0]:
        return subject
    note(
        f"{table.path}: the table has no column '{subject}', so the patient IDs were taken from "
        f"{repr(title) if title else 'its first column'}."
    )
    return title or ""


def of_primary_disease(table: Table, subject: str) -> Table:
    """The GDC gives a row to each diagnosis and treatment, of recurrences and earlier cancers too."""
    flags = [place for place, title in enumerate(table.header) if fold(title).endswith(_PRIMARY)]
    if not flags:
        return table
    names, rows = table.position(subject), list(table.rows())
    kinds = [word_of(clean(cells[flags[0]])) for _, cells in rows]
    with_primary = {cells[names] for (_, cells), kind in zip(rows, kinds, strict=True) if kind == "true"}
    own = [title.startswith(("diagnoses.", "treatments.")) for title in table.header]
    kept = [
        (line, ["" if blank and kind == "false" else cell for cell, blank in zip(cells, own, strict=True)])
        for (line, cells), kind in zip(rows, kinds, strict=True)
        if kind == "true" or cells[names] not in with_primary
    ]
    if len(kept) < len(rows):
        note(
            f"{table.path}: rows that do not describe the primary disease were skipped ({len(rows) - len(kept):,} in "
            "all)."
        )
    return replace(table, rows=lambda: iter(kept))


def sites_in(table: Table, subjects: Sequence[str]) -> Sites:
    """The columns that are titled as a site, scanner or batch. ``subjects`` name the rows."""
    places = [place for place, title in enumerate(table.header) if is_site(title)]
    rows = [[plain(clean(cells[place])) for place in places] for _, cells in table.rows()] if places else []
    return {
        table.header[place]: {name: cell for name, cell in zip(subjects, cells, strict=True) if not is_missing(cell)}
        for place, cells in zip(places, zip(*rows, strict=True), strict=False)
    }


def _require_columns(tables: Sequence[Table], columns: Sequence[str], rename: Mapping[str, str]) -> None:
    titles, source = [title for table in tables for title in table.header if title], examples(t.path for t in tables)
    before, problems = {new: old for old, new in rename.items()}, []
    for column in columns:
        if not any(table.has(column) for table in tables):
            name = before.get(column, column)
            problems.append(
                f"{source}: the table has no column '{name}'{' for clinical.rename' * (name != column)}. "
                f"{nearest(name, titles)}"
            )
    if problems:
        raise InputError(*problems)


def read_records(
    paths: Sequence[str],
    subject: str,
    guess: bool,
    needed: Sequence[str],
    optional: Sequence[str],
    rename: Mapping[str, str],
) -> Rows:
    problems, opened = Problems(), []
    for path in paths:
        with problems.catch():
            opened.append(open_clinical(Path(path), subject, [*needed, *optional, *rename]))
    problems.stop_if_any()
    tables = [_renamed(table, rename) for table in opened]
    with problems.catch():
        _require_columns(tables, needed, rename)
    rows = Rows([], {}, {}, {})
    for original, table in zip(opened, tables, strict=True):
        columns = list(dict.fromkeys(filter(table.has, [*needed, *optional])))
        if not columns and len(tables) > 1:
            note(f"{table.path}: the table has none of the columns that the config names, and was not used.")
            continue
        with problems.catch():
            known = {record.subject for record in rows.records}
            title = _subject_column(table, subject, known, guess)
            table = of_primary_disease(without_subheaders(table, title), title)
            found = table.records([title, *columns])
            names = [cells[title] for _, cells in found]
            if known and found:
                names = respelt(best_names([names], known)[2], known)
                if known.isdisjoint(names) and not rows.homes.keys() >= set(columns):
                    warn(
                        f"{table.path}: the table has no patient in common with {tables[0].path}. Check that "
                        "clinical.subject names the column of patient IDs in both."
                    )
            for name, (line, cells) in zip(names, found, strict=True):
                rows.records.append(Record(f"{table.path}, line {line}", name, {c: plain(cells[c]) for c in columns}))
            for column in columns:
                rows.homes.setdefault(column, table)
                rows.titles.setdefault(column, original.header[table.position(column)])
            for column, sites in sites_in(table, names).items():
                rows.sites.setdefault(column, {}).update(sites)
    problems.stop_if_any()
    return rows


def _given(texts: Sequence[str], coded: Collection[str], numeric: bool, place: str) -> set[str]:
    """Those of a column's texts that are not missing. ``coded`` are words that the config has given a meaning."""
    words = set(map(word_of, set(texts)))
    kept = {word for word, others in _COMPANIONS.items() if not words.isdisjoint(others)} & words
    if kept:
        note(
            f"{place}: given the column's other values, {examples(sorted(kept))} was read as a category, not as a "
            "missing value."
        )
    absent = is_no_number if numeric else is_missing
    given = {text for text in set(texts) if not absent(text) or word_of(text) in kept or word_of(text) in coded}
    if not numeric and (lost := [text for text in texts if text and text not in given]):
        note(
            f"{place}: the values in {counted(len(lost), 'row')} were read as missing: {examples(sorted(set(lost)))}. "
            "If one of these is a real category, give it another name."
        )
    return given


def _at_last_visit(records: list[Record], times: Sequence[str], event: str, censored: Collection[str]) -> bool:
    """Of one subject's rows, takes out the follow-up that a later row outdates. Returns whether there was any."""

    def time(record: Record, columns: Sequence[str] = times) -> float:
        texts = (record.cells.get(column, "") for column in columns)
        return max((float(text) for text in texts if re.fullmatch(r"-?\d+(\.\d+)?", text)), default=-math.inf)

    visits, outdated = list(filter(is_follow_up, times)), list[tuple[Record, str]]()
    for column in visits:
        last = max(time(record, [column]) for record in records)
        outdated += [(record, column) for record in records if -math.inf < time(record, [column]) < last]
    # A patient who was alive at one visit and is dead at a later one is no contradiction.
    alive = [record for record in records if word_of(record.cells.get(event, "")) in censored]
    dead = [record for record in records if event in record.cells and record not in alive]
    if visits and alive and dead and max(map(time, dead)) > max(map(time, alive)):
        outdated += [(record, column) for record in alive for column in (event, *times)]
    for record, column in outdated:
        record.cells.pop(column, None)
    return bool(outdated)


def merged(
    rows: Rows, coded: Mapping[str, Collection[str]], times: Sequence[str], event: str, censored: Collection[str]
) -> Cells:
    """``coded`` gives each column of the outcome the words that the config has given a meaning."""
    given = {}
    for column, table in rows.homes.items():
        texts = [record.cells[column] for record in rows.records if column in record.cells]
        numeric = column in coded or mostly_numbers(texts)
        given[column] = _given(texts, coded.get(column, ()), numeric, f"{table.path}, column '{column}'")
    problems, by_subject = Problems(), defaultdict[str, list[Record]](list)
    for record in rows.records:
        own = {column: text for column, text in record.cells.items() if text in given[column]}
        if record.subject:
            by_subject[record.subject].append(replace(record, cells=own))
        elif own:
            problems.add(f"{record.place}: the row has values but no patient ID. Add the ID, or remove the row.")
    source = examples(dict.fromkeys(table.path for table in rows.homes.values()))
    if visited := sum(_at_last_visit(own, times, event, censored) for own in by_subject.values() if len(own) > 1):
        note(f"{source}: for {counted(visited, 'patient')} with several follow-up records, the latest was used.")
    cells: Cells = {subject: {} for subject in by_subject}
    conflicts = defaultdict[str, dict[str, str]](dict)
    for subject, records in by_subject.items():
        for record in records:
            for column, text in record.cells.items():
                if (earlier := cells[subject].setdefault(column, text)) != text:
                    found = (
                        f"{record.place}: the {column} of {subject} is '{text}' here, but '{earlier}' in an earlier "
                        "row."
                    )
                    conflicts[column].setdefault(subject, found)
    for found_for in conflicts.values():
        first, *others = found_for
        also = f" The rows of {examples(others)} disagree too." * bool(others)
        problems.add(f"{found_for[first]}{also} Keep only the correct row.")
    problems.stop_if_any()
    if repeats := sum(
        len(own) - len({record.place.rpartition(",")[0] for record in own}) for own in by_subject.values()
    ):
        note(f"{source}: rows that repeat a patient without contradicting each other were merged ({repeats:,} in all).")
    return cells
