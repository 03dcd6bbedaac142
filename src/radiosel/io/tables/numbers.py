"""Numbers as people write them: decimal commas, grouped thousands, and the many spellings of a missing value."""

import math
import re
from collections.abc import Iterable

from radiosel.io.tables.cells import clean
from radiosel.messages import InputError

_MISSING = {
    *("", "na", "n/a", "n.a.", "nan", "null", ".", "-", "--", "–", "—", "?", "<na>", "#n/a", "#num!", "#div/0!"),
    *("not reported", "not available", "not applicable", "not evaluated", "unknown", "missing", "discrepancy"),
}
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ",."}
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)


def is_missing(cell: str) -> bool:
    return cell.strip("[]").casefold() in _MISSING


def _tidy(cell: str) -> str:
    return re.sub(r"(?<=\d)[ \u00a0\u202f'’](?=\d{3}(\D|$))", "", clean(cell).replace("\u2212", "-"))


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(re.sub(r"[.,](?=.*[.,])", "", _tidy(cell)).replace(",", ".")))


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
            f"'{doubtful}' could hold a decimal mark or a thousands separator, and no other value settles it. Save "
            "the table tab-separated, with decimal points and without thousands separators."
        )
    return "."


def to_number(cell: str, mark: str) -> float:
    """NaN for a missing value."""
    text, separator = _tidy(cell), "," if mark == "." else "."
    if is_missing(text):
        return math.nan
    whole, found, fraction = text.partition(mark)
    if _GROUPED[separator].fullmatch(whole):
        whole = whole.replace(separator, "")
    if (separator in whole + fraction) or not _NUMBER.fullmatch(text := whole + "." * bool(found) + fraction):
        raise InputError(
            f"'{clean(cell)}' is not a number{' with a decimal comma, as the others are' * (mark == ',')}. Correct "
            "it, or leave the cell empty if the value is missing."
        )
    if not math.isfinite(number := float(text)):
        raise InputError(f"'{text}' is too large to be a measurement. Correct it.")
    return number
