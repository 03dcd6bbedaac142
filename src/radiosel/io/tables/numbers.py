"""Numbers as people write them: decimal commas, grouped thousands, and the many spellings of a missing value."""

import math
import re
from collections.abc import Iterable

from radiosel.io.tables.cells import clean, plain
from radiosel.messages import InputError

_MISSING = {
    *("", "na", "n/a", "n.a.", "nan", "null", ".", "-", "--", "–", "—", "?", "<na>", "#n/a", "#num!", "#div/0!"),
    *("not reported", "not available", "not applicable", "not evaluated", "unknown", "missing", "discrepancy"),
    *("#value!", "#ref!", "#name?", "#null!", "#nv", "#wert!", "#zahl!", "#valeur!", "#n/d"),
}
# These may be a category of their own, but never a number, a date or an event.
_NO_NUMBER = re.compile(
    r"n\.?[dk]\.?|unk|nat|no data|err:\d{3}|-?1\.#(ind|qnan)0*|-nan(\(ind\))?|not[ _](collected|assessed|recorded"
    r"|done|known|measured|tested|performed|determined|specified|available|applicable|reported)( in database)?"
)
_INFINITE = re.compile(r"[-+]?(inf|infinity|∞|1\.#inf0*)")
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ",."}
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)


def is_missing(cell: str) -> bool:
    return plain(cell).strip("[]").casefold() in _MISSING


def is_no_number(cell: str) -> bool:
    """Missing, in a column that does not hold categories."""
    text = plain(clean(cell)).strip("[]").casefold()
    return text in _MISSING or bool(_NO_NUMBER.fullmatch(text))


def is_infinite(cell: str) -> bool:
    return bool(_INFINITE.fullmatch(_tidy(cell).casefold()))


def _tidy(cell: str) -> str:
    return re.sub(r"(?<=\d)[ '’](?=\d{3}(\D|$))", "", plain(clean(cell)).replace("\u2212", "-"))


def _digits(text: str, mark: str) -> str:
    """The number as Python spells it, or nothing."""
    whole, found, fraction = text.partition(mark)
    if _GROUPED[separator := "," if mark == "." else "."].fullmatch(whole):
        whole = whole.replace(separator, "")
    text = whole + "." * bool(found) + fraction
    return text if separator not in whole + fraction and _NUMBER.fullmatch(text) else ""


def is_number(cell: str) -> bool:
    """Under either decimal mark. A date or a version, such as 1.23.5, is none."""
    return bool(_NUMBER.fullmatch(cell) or _digits(text := _tidy(cell), ".") or _digits(text, ","))


def mostly_numbers(cells: Iterable[str]) -> bool:
    given = [cell for cell in cells if not is_no_number(cell)]
    return 2 * sum(map(is_number, given)) > len(given)


def decimal_mark(cells: Iterable[str], delimiter: str) -> str:
    """The mark that the cells prove. Where 1,335 could be either, it stops rather than guess."""
    doubtful = ""
    for cell in map(_tidy, (cell for cell in cells if "," in cell or "." in cell)):
        if is_number(cell):
            mark = max(",.", key=cell.rfind)
            if not _GROUPED[mark].fullmatch(cell):
                return mark
            if cell.count(mark) > 1:
                return "." if mark == "," else ","
            if mark == "," or delimiter == ";":
                doubtful = doubtful or cell
    if doubtful:
        raise InputError(
            f"'{doubtful}' is ambiguous: it could contain a decimal mark or a thousands separator, and no other value "
            "shows which. Save the table tab-separated, with decimal points and without thousands separators."
        )
    return "."


def to_number(cell: str, mark: str) -> float:
    """NaN for a missing value."""
    if is_no_number(cell):
        return math.nan
    if not (text := _digits(_tidy(cell), mark)):
        raise InputError(
            f"'{clean(cell)}' is not a number{' with a decimal comma, as the others are' * (mark == ',')}. Correct "
            "it, or leave the cell empty if the value is missing."
        )
    if not math.isfinite(number := float(text)):
        raise InputError(f"'{text}' is too large to be a measurement. Correct it.")
    return number
