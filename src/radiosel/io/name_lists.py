"""Long lists of names in messages: a warning shows a few, and a note records them all."""

from collections.abc import Iterable

from radiosel.messages import examples, note

_IN_A_WARNING = 3
_LONG_NOTE, _KEPT_ON_SCREEN = 20, 8  # names


def all_names(items: Iterable[object]) -> str:
    """For the end of a note."""
    return ", ".join(map(str, items))


def few_names(items: Iterable[object], title: str) -> str:
    """For a warning. If there are more than it shows, a note lists them all under the ``title``."""
    if len(names := list(items)) <= _IN_A_WARNING:
        return all_names(names)
    note(f"{title}: {all_names(names)}.")
    return f"{examples(names, _IN_A_WARNING)} (all are listed in the notes)"


def shortened(text: str) -> str:
    """A note for the terminal, without the tail of a long list."""
    if len(parts := text.split(", ")) <= _LONG_NOTE:
        return text
    return f"{all_names(parts[:_KEPT_ON_SCREEN])}, ... (the report of a run has the full list)."
