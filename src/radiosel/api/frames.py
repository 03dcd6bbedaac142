"""Takes the Python API's frames and arrays through the same rules as the workflow's files."""

from collections.abc import Collection, Mapping
from datetime import date, timedelta
from typing import Any

import numpy as np
import pandas as pd

from radiosel.io.matrices import require_unique
from radiosel.io.matrix import Matrix
from radiosel.io.names import patient_key
from radiosel.messages import InputError, counted, examples, warn
from radiosel.study.subjects import match, require_overlap, surplus_samples


def _require_no_times(column: pd.Series, name: str) -> None:
    """NumPy would turn them into nanoseconds."""
    times = (date, timedelta, np.datetime64, np.timedelta64, pd.Period)
    if column.dtype.kind in "mM" or any(isinstance(value, times) for value in column):
        raise InputError(
            f"{name}: '{column.name}' holds dates or durations. Give plain numbers, such as (end - start).dt.days."
        )
    if column.dtype.kind == "c":
        raise InputError(f"{name}: '{column.name}' holds complex numbers. Give real ones.")


def _is_labelled(given: Any) -> bool:
    if isinstance(given, Mapping):
        return all(np.isscalar(part) or isinstance(part, pd.Series | Mapping) for part in given.values())
    return isinstance(given, pd.DataFrame | pd.Series)


def _require_one_order(inputs: dict[str, Any], frames: dict[str, pd.DataFrame], first: str) -> None:
    """With no names in the first input, position joins them all, so those that have names must agree on it."""
    named = {name: frames[name].index.tolist() for name in frames if _is_labelled(inputs[name])}
    numbered = [str(row) for row in range(len(frames[first]))]
    # Default row numbers say nothing against names, but do against the same numbers in another order.
    if any(set(names) != set(numbered) for names in named.values()):
        named = {name: names for name, names in named.items() if names != numbered}
    for (one, ours), (other, theirs) in zip(named.items(), list(named.items())[1:], strict=False):
        if list(map(patient_key, ours)) != list(map(patient_key, theirs)):
            raise InputError(
                f"{one} and {other} name different subjects, or in another order, and {first} has no names to match "
                f"them by. Give {first} as a data frame with the subjects as its index."
            )


def as_frame(given: Any, name: str) -> pd.DataFrame:
    if isinstance(given, Mapping) and all(map(np.isscalar, given.values())):
        given = pd.Series(given)
    try:
        frame = pd.DataFrame(given).copy(deep=False)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name}: is not a table ({error}). Give a data frame or an array.") from None
    if frame.empty:
        raise InputError(f"{name}: is empty. Give at least one row and one column.")
    for place, kind in enumerate(frame.dtypes):
        if kind.kind not in "biuf":
            _require_no_times(frame.iloc[:, place], name)
    frame.index, frame.columns = (list(map(str.strip, map(str, axis.tolist()))) for axis in frame.axes)
    return frame


def as_matrix(frame: pd.DataFrame, name: str) -> Matrix:
    try:
        values = frame.to_numpy(dtype=float, na_value=np.nan)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name}: holds more than numbers ({error}). Move names into the index.") from None
    if np.isinf(values).any():
        raise InputError(f"{name}: holds infinite values, as the log of zero gives. Correct them.")
    return Matrix(frame.index.tolist(), frame.columns.tolist(), values)


def align(inputs: dict[str, Any], partial: Collection[str] = ()) -> dict[str, pd.DataFrame]:
    """The subjects that every input has in full, sorted by name, and with a warning that names the others.

    Frames and Series are matched by index. A bare array has no names, so it must be in the first input's order.
    The ``partial`` inputs cost no subject: they hold NaN for what they lack.
    """
    frames = {name: as_frame(given, name) for name, given in inputs.items() if given is not None}
    first = next(iter(frames))
    subjects = frames[first].index.tolist()
    if not _is_labelled(inputs[first]):
        _require_one_order(inputs, frames, first)
    surplus = surplus_samples(dict(zip(subjects, subjects, strict=True)), (), first)
    reasons = {"to keep one primary tumour a patient": sorted(surplus)}
    wanted = [subject for subject in subjects if subject not in surplus]
    for name, frame in frames.items():
        if not all(_is_labelled(inputs[each]) for each in (first, name)):
            if len(frame) != len(subjects):
                raise InputError(f"{name}: has {len(frame)} rows, but {first} has {len(subjects)}. Give one a subject.")
            frame = frame.set_axis(subjects)
        require_unique(frame.index.tolist(), "subject", name)
        require_unique(frame.columns.tolist(), "column", name)
        matching = match(wanted, frame.index, name)
        require_overlap(wanted, frame.index, matching, name)
        reasons[f"only in {name}"] = sorted(set(frame.index) - set(matching.pairs.values()) - set(surplus))
        frames[name] = frame = frame.loc[list(matching.pairs.values())].set_axis(list(matching.pairs))
        if name not in partial:
            reasons[f"not in {name}"] = sorted(set(wanted) - matching.pairs.keys())
            reasons[f"with missing values in {name}"] = sorted(frame.index[frame.isna().any(axis=1)])
    for reason, names in reasons.items():
        if names:
            warn(f"Left out {counted(len(names), 'subject')} {reason}: {examples(names, 20)}.")
    kept = sorted(
        set.intersection(*(set(frame.dropna().index) for name, frame in frames.items() if name not in partial))
    )
    return {name: frame.reindex(index=kept, columns=sorted(frame.columns)) for name, frame in frames.items()}
