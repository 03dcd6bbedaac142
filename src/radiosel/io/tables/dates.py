"""Dates as people write them. Whether the day or the month comes first is settled by the column, never guessed."""

import re
from collections.abc import Collection, Mapping
from contextlib import suppress
from datetime import date, datetime

from radiosel.messages import InputError, note

_DAY_FIRST, _MONTH_FIRST, _YEAR_FIRST = "day first", "month first", "year first"
_ORDERS = (_MONTH_FIRST, _DAY_FIRST, _YEAR_FIRST)
_CLOCK = re.compile(r"[T ,]+\d\d?:\d\d(:\d\d(\.\d+)?)?\s*([AP]M)?\s*(Z|UTC|[-+]\d\d:?\d\d)?$|:\d\d:\d\d:\d\d$", re.I)
_PLACEHOLDER = re.compile(
    r"(0000|9999)\D\d\d\D\d\d|\d\d?\D\d\d?\D(0000|9999)|1899-12-3[01]|1900-01-0[01]|0?1\D0?1\D1900"
)
_WORDED = [f"{start} {year}" for year in ("%Y", "%y") for start in ("%d %b", "%d %B", "%b %d", "%B %d")]
_SERIAL_ZERO = date(1899, 12, 30).toordinal()  # of a spreadsheet's count of days


def is_placeholder(text: str) -> bool:
    """What a database writes for no date."""
    return bool(_PLACEHOLDER.fullmatch(_CLOCK.sub("", text)))


def is_serial(text: str) -> bool:
    return bool(re.fullmatch(r"[2-5]\d{4}(\.\d+)?", text))


def _parsed(text: str, *formats: str) -> int | None:
    for each in formats:
        with suppress(ValueError):
            return datetime.strptime(text, each).toordinal()
    return None


def _readings(text: str) -> dict[str, int]:
    """The day's number under each order that makes the text a date."""
    text = _CLOCK.sub("", text)
    parts = re.findall(r"\d+|[A-Za-z]{3,}", text)
    plain = " ".join("Sep" if part.lower() == "sept" else part for part in parts)
    if is_serial(text):
        return dict.fromkeys(_ORDERS, _SERIAL_ZERO + int(float(text)))
    if re.fullmatch(r"(19|20)\d{6}", text):
        day = _parsed(text, "%Y%m%d")
    elif len(parts) != 3 or re.fullmatch(r"\d+([.,])\d{3}[.,]\d+", text):
        day = None
    elif len(parts[0]) == 4 and parts[0].isdigit():
        day = _parsed(plain, "%Y %m %d", "%Y %b %d", "%Y %B %d")
    elif not "".join(parts).isdigit():
        day = _parsed(plain, *_WORDED)
    else:
        formats = {_MONTH_FIRST: ("%m %d %Y", "%m %d %y"), _DAY_FIRST: ("%d %m %Y", "%d %m %y")}
        formats |= {_YEAR_FIRST: ("%y %m %d",) * 2} if re.fullmatch(r"\d\d-\d\d-\d\d", text) else {}
        return {order: day for order, own in formats.items() if (day := _parsed(plain, *own))}
    return dict.fromkeys(_ORDERS, day) if day else {}


def is_date(text: str) -> bool:
    return not is_serial(text) and bool(_readings(text))


def _possible_orders(texts: Collection[str], readings: Mapping[str, dict[str, int]], place: str) -> set[str]:
    orders, witness = set(_ORDERS), ""
    for text in texts:
        if not readings[text]:
            raise InputError(
                f"{place}: '{text}' is not a complete date. Write it as 2019-12-31, or leave the cell empty if it is "
                "not known. If the times are durations already, remove outcome.start."
            )
        if orders.isdisjoint(readings[text]):
            raise InputError(
                f"{place}: '{witness}' and '{text}' put the day and the month in different orders. Write all its dates "
                "as 2019-12-31."
            )
        if not orders <= readings[text].keys():
            orders, witness = orders & readings[text].keys(), text
    return orders


def day_numbers(columns: Mapping[str, Collection[str]], source: object) -> dict[str, dict[str, int]]:
    """Column -> text -> day. A column that does not settle its own order follows the others, if they agree."""
    readings = {text: _readings(text) for text in set[str]().union(*columns.values())}
    own = {name: _possible_orders(texts, readings, f"{source}, column '{name}'") for name, texts in columns.items()}
    days = {}
    for name, texts in columns.items():
        orders = own[name].intersection(*own.values()) or own[name]
        for text in texts:
            if len({readings[text][order] for order in orders}) > 1:
                raise InputError(
                    f"{source}, column '{name}': in '{text}' the day or the month could come first, and no other date "
                    "shows which. Write the dates as 2019-12-31."
                )
        if len(orders) == 1 and len(own[name]) < len(_ORDERS):
            note(f"{source}: the dates in '{name}' were read with the {min(orders)}.")
        days[name] = {text: readings[text][min(orders)] for text in texts}
    return days
