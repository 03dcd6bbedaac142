"""Survival as a clinical table gives it: what marks an event, and which column holds each subject's time."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from radiosel.io.name_lists import few_names
from radiosel.io.tables.cells import fold
from radiosel.io.tables.numbers import is_number
from radiosel.messages import InputError, counted, examples, warn

_STATES = {
    **dict.fromkeys(("dead", "deceased", "died", "death", "event"), 1.0),
    **dict.fromkeys(("alive", "living", "censored"), 0.0),
}
_ANSWERS = dict.fromkeys(("1", "true", "t", "yes", "y"), 1.0) | dict.fromkeys(("0", "false", "f", "no", "n"), 0.0)
# A yes under such a title means no event, if the title means what it says; often it does not.
_BACKWARDS = re.compile(
    r"(?<![lr]i)(?<!re)cens(?!us)|cnsr|alive|living|surviv(ed|ors?|es?)(?!al)|free(status|flag|yn)?$|^no(death|event)"
    r"|notdead|zensi|lebend|vivant|^vivo$|存活|删失"
)
_STATED = re.compile(r"(?:([01])\s*(?:=|:|-|is|for)\s*([a-z]+))|(?:([a-z]+)\s*[=:]\s*([01]))")
_EVENT_TIME = re.compile(r"death|dead|died|deceased|^dod$|recurrence|relapse|progression")
_ANY_TIME = re.compile(r"last|follow|contact|censor|alive|free")
CENSORED = {word for word, code in (_STATES | _ANSWERS).items() if not code} | {"0:living"}


def is_follow_up(title: str) -> bool:
    """Whether a time column's title says when the patient was seen, so that of two values the later one holds."""
    return bool(re.search("follow|contact|visit|last(seen|known|alive)", fold(title)))


def word_of(text: object) -> str:
    return re.sub(r"^(\d)[.,]0+$", r"\1", str(text).casefold())


def words_for(values: Iterable[object]) -> set[str]:
    """YAML reads a bare Yes or No as a boolean, so a boolean stands for all its spellings."""
    spellings = {True: ("true", "yes", "on"), False: ("false", "no", "off")}
    return {word for value in values for word in (spellings[value] if isinstance(value, bool) else [word_of(value)])}


def _is_doubtful(title: str) -> bool:
    """A title that spells out the usual coding, as CGGA's `Censor (alive=0; dead=1)`, leaves no doubt."""
    stated = [(a or d, b or c) for a, b, c, d in _STATED.findall(title.casefold())]
    if agreeing := [_STATES[word] == int(digit) for digit, word in stated if word in _STATES]:
        return not all(agreeing)
    return bool(_BACKWARDS.search(fold(title)))


def events_of(
    words: Mapping[str, str], title: str, coding: Mapping[str, list[Any]] | None, source: object
) -> dict[str, float]:
    """``words`` gives each subject's cell, and ``title`` is the column's in the file."""
    seen = sorted(set(words.values()))
    place = f"{source}, column '{title}': the column contains {examples(seen, 8)}"
    if coding:
        if both := words_for(coding["event"]) & words_for(coding["censored"]):
            raise InputError(f"outcome.event_coding lists {min(both)} as both event and censored. Remove it from one.")
        meaning = {word: float(kind == "event") for kind, texts in coding.items() for word in words_for(texts)}
        if flipped := [word for word in seen if word in meaning and _STATES.get(word) == 1 - meaning[word] == 0]:
            warn(
                f"{place}, and outcome.event_coding counts {examples(flipped)} as the event. Check that the coding is "
                "not reversed."
            )
    else:
        numbered = {word: float(word[0]) for word in seen if re.match(r"[01]:", word)}
        numbered = {word: code for word, code in numbered.items() if _STATES.get(word[2:].strip(), code) == code}
        meaning = _STATES | _ANSWERS | numbered
        if meaning.keys() >= set(seen) and _ANSWERS.keys() & set(seen) and _is_doubtful(title):
            yes, no = ([word for word in seen if meaning[word] == code] for code in (1, 0))
            raise InputError(
                f"{place}, and a column with that name could be coded either way. If {examples(yes) or 'yes'} means an "
                f"event, set outcome.event_coding: {_coding(yes, no)}. If it means censored, set {_coding(no, yes)}."
            )
    if not meaning.keys() >= set(seen) and len(seen) > 10 and all(map(is_number, seen)):
        raise InputError(
            f"{place}, which are too many different values for an event indicator. Set outcome.event to the column "
            "that gives each patient's status."
        )
    if not meaning.keys() >= set(seen):
        raise InputError(
            f"{place}, and it is not clear which of these values mean an event. List each value in the config, as in "
            "outcome.event_coding: {event: [2], censored: [1]}."
        )
    return {subject: meaning[word] for subject, word in words.items()}


def _coding(event: list[str], censored: list[str]) -> str:
    return f"{{event: {event}, censored: {censored}}}"


def _event_columns(times: Mapping[str, Mapping[str, float]], events: Mapping[str, float]) -> list[str]:
    """Of several time columns, those that date the event: by their title, or since only events fill them."""
    had, censored = ({subject for subject, event in events.items() if event == code} for code in (1, 0))
    found = []
    for title, values in times.items():
        among_censored = len(censored & values.keys())
        titled = _EVENT_TIME.search(fold(title)) and not _ANY_TIME.search(fold(title))
        filled = censored and not among_censored and 2 * len(had & values.keys()) > len(had)
        if filled or (titled and 2 * among_censored <= len(censored)):
            found.append(title)
    return found if len(found) < len(times) else []


def chosen_times(
    times: Mapping[str, Mapping[str, float]], events: Mapping[str, float], source: object
) -> tuple[dict[str, float], dict[str, Sequence[str]]]:
    """Each subject's time from the first column that has one; and who had an event but lacks its columns."""
    dating = _event_columns(times, events)
    chosen, undated, contrary = {}, dict[str, Sequence[str]](), []
    for subject in dict.fromkeys(subject for values in times.values() for subject in values):
        columns = dating if dating and events.get(subject) == 1 else list(times)
        if not (title := next((title for title in columns if subject in times[title]), "")):
            undated[subject] = dating
            continue
        chosen[subject] = times[title][subject]
        contrary += [subject] * (events.get(subject) == 0 and any(subject in times[each] for each in dating))
    if undated:
        warn(
            f"{source}: {counted(len(undated), 'patient')} had an event but no value for {' or '.join(dating)}, and "
            "cannot be included in the outcome analysis: "
            f"{few_names(undated, 'Patients with an event but no event time')}. The time of the last follow-up cannot "
            "replace the time of the event. Fill in the event time if it is known."
        )
    if contrary:
        warn(
            f"{source}: the status is censored, although there is a value for {' or '.join(dating)}, in "
            f"{counted(len(contrary), 'patient')}: {few_names(contrary, 'Censored patients with an event time')}. They "
            "were analysed as censored. Check their status, and the coding of the events."
        )
    return chosen, undated
