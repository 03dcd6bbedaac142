"""Units of time: converting between them, and whether follow-up can be in the unit that it is said to be in."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

from radiosel.messages import warn
from radiosel.outcomes.protocol import Recorded

_DAYS = {"days": 1.0, "weeks": 7.0, "months": 365.25 / 12, "years": 365.25}
_SPELLINGS = {"days": "d|days?", "weeks": "w|wks?|weeks?", "months": "m|mos?|mths?|months?", "years": "y|yrs?|years?"}
_SHORTEST_DAYS, _LONGEST_DAYS = 365, 50 * 365  # of a study's longest follow-up


def unit_meant(text: str) -> str:
    return next((unit for unit, spellings in _SPELLINGS.items() if re.fullmatch(spellings, text.strip(), re.I)), "")


def unit_in_titles(titles: Sequence[str]) -> str:
    """As in OS_MONTHS or days_to_death. A number before it is a cut-off, as in survival_5_years."""
    words = (
        re.findall(r"[A-Z]{2,}(?![a-z])|[A-Z]?[a-z]+", re.sub(r"\d[\W_]?[A-Za-z]+", "", title)) for title in titles
    )
    units = {unit_meant(word) for own in words for word in own if len(word) > 1} - {""}
    return units.pop() if len(units) == 1 else ""


def unit_of(outcome: Mapping[str, Any]) -> str:
    """As the config states it, or else as its columns show it. Empty if they do not."""
    return outcome.get("time_unit") or ("days" if "start" in outcome else unit_in_titles(outcome.get("time", ())))


def conversion(unit: str, into: str) -> float | None:
    """What to multiply a time by. None if the units differ and one is not known."""
    if unit_meant(unit) and unit_meant(into):
        return _DAYS[unit_meant(unit)] / _DAYS[unit_meant(into)]
    return 1.0 if unit.casefold() == into.casefold() else None


def plausible_units(longest: float) -> list[str]:
    return [unit for unit, days in _DAYS.items() if _SHORTEST_DAYS <= longest * days <= _LONGEST_DAYS]


def warn_of_unit(recorded: Recorded | None, outcome: Mapping[str, Any]) -> None:
    """Apart from the cohort's other checks, so that a run need not read its inputs again when only the unit changes."""
    if not recorded or "time" not in outcome or "start" in outcome:
        return
    if not (unit := unit_meant(outcome.get("time_unit", ""))):
        return
    times = recorded.values
    columns, fix = " or ".join(outcome["time"]), "Check the unit, and correct outcome.time_unit."
    if (titled := unit_in_titles(outcome["time"])) not in ("", unit):
        warn(f"outcome.time_unit is {unit}, but the column name {columns} suggests {titled}. {fix}")
    elif not titled and unit not in (likelier := plausible_units(float(times.max()))):
        instead = f" The times would be plausible in {' or '.join(likelier)}." * bool(likelier)
        warn(f"The longest follow-up in {columns} is {times.max():,g} {unit}, which is unusual.{instead} {fix}")
