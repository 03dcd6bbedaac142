"""What radiosel tells its user: errors that stop, warnings, and notes on repairs."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from difflib import get_close_matches
from typing import Literal, TypedDict

_MOST_ALIKE, _MOST_PROBLEMS = 10, 40


class InputError(ValueError):
    """Input or settings that cannot be analysed. Each of ``problems`` names a place, a cause and a fix."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        if len(self.problems) == 1:
            return self.problems[0]
        kinds: dict[str, list[str]] = {}  # by their last sentence, which is the fix
        for problem in self.problems:
            kinds.setdefault(problem.rpartition(". ")[2], []).append(problem)
        shown = {problem for own in kinds.values() for problem in own[:_MOST_ALIKE]}
        lines = [problem for problem in self.problems if problem in shown][:_MOST_PROBLEMS]
        if hidden := len(self.problems) - len(lines):
            lines.append(f"{hidden:,} more problems will be shown once these are fixed.")
        return f"{len(self.problems):,} problems:\n" + "\n".join(f"  - {line}" for line in lines)


class RadioselWarning(UserWarning):
    """The analysis ran, but something bears on how far to trust it."""


class Message(TypedDict):
    level: Literal["warning", "note"]
    text: str


def as_line(message: Message) -> str:
    return f"{message['level'].capitalize()}: {message['text']}\n"


_REMEMBERED = 200  # repeats are looked for this far back, so that thousands of subjects' notes stay cheap
_collected: ContextVar[list[Message] | None] = ContextVar("collected", default=None)


@contextmanager
def collect() -> Iterator[list[Message]]:
    """Gather the warnings and notes of a block in a list instead of emitting them."""
    messages: list[Message] = []
    token = _collected.set(messages)
    try:
        yield messages
    finally:
        _collected.reset(token)


def collected() -> list[Message]:
    return list(_collected.get() or [])


def emit(message: Message) -> None:
    messages = _collected.get()
    if messages is not None:
        if message not in messages[-_REMEMBERED:]:
            messages.append(message)
    elif message["level"] == "warning":
        warnings.warn(message["text"], RadioselWarning, stacklevel=4)
    else:
        import logging  # here, because no job needs it and each would pay for it

        logging.getLogger("radiosel").info(message["text"])


def warn(text: str) -> None:
    emit({"level": "warning", "text": text})


def note(text: str) -> None:
    emit({"level": "note", "text": text})


class Problems:
    """Gathers the errors of independent checks, so that the user sees them all at once."""

    def __init__(self) -> None:
        self.found: list[str] = []

    def add(self, problem: str) -> None:
        if problem not in self.found:
            self.found.append(problem)

    @contextmanager
    def catch(self, place: str = "") -> Iterator[None]:
        try:
            yield
        except InputError as error:
            for problem in error.problems:
                self.add(f"{place}: {problem}" if place else problem)

    def stop_if_any(self) -> None:
        if self.found:
            raise InputError(*self.found)


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put the file's name before errors from code that knows no files."""
    try:
        yield
    except InputError as error:
        raise InputError(*(f"{place}: {problem}" for problem in error.problems)) from None


@contextmanager
def about(topic: object) -> Iterator[None]:
    """Put a name before the warnings and notes of a block."""
    with collect() as messages:
        yield
    for message in messages:
        emit({"level": message["level"], "text": f"{topic}: {message['text']}"})


def examples(items: Iterable[object], most: int = 5) -> str:
    names = [str(item) for item in items]
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def nearest(word: str, choices: Iterable[str]) -> str:
    """A sentence that suggests the closest choice, or lists them."""
    folded = {choice.casefold(): choice for choice in choices}
    close = get_close_matches(word.casefold(), folded, n=1)
    return f"Did you mean '{folded[close[0]]}'?" if close else f"Choose from: {examples(folded.values(), 12)}."


def require_choice(name: str, value: object, choices: Iterable[str]) -> None:
    if value not in (allowed := list(choices)):
        raise InputError(f"{name} is {value!r}, which is not a valid choice. {nearest(str(value), allowed)}")
