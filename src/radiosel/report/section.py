"""What one section contributes to the report."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

_MOST_LINES = 5


@dataclass(frozen=True)
class Answer:
    """It opens the report and closes a run, in words that stay true when nothing was found."""

    question: str
    verdict: str
    details: list[str]


@dataclass(frozen=True)
class Section:
    title: str = ""  # without one, the section has no body in this study
    shown: Mapping[str, Any] = field(default_factory=dict)  # its template's variables
    answers: Sequence[Answer] = ()
    methods: Sequence[str] = ()  # the sentences of its paragraph
    introduction: str = ""  # above the answers
    opening_figure: tuple[str, str] | None = None  # for the first screen: its name, and what it shows


def capped(lines: list[str]) -> list[str]:
    if len(lines) <= _MOST_LINES:
        return lines
    return [*lines[: _MOST_LINES - 1], f"{len(lines) - _MOST_LINES + 1} more cohorts are in the report."]
