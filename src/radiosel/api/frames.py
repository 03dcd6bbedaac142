"""Takes the Python API's frames and arrays through the same rules as the workflow's files."""

from collections.abc import Collection
from typing import Any

import numpy as np
import pandas as pd

from radiosel.io.matrices import Matrix, require_unique
from radiosel.messages import InputError, counted, examples, warn
from radiosel.study.subjects import match, require_overlap


def as_frame(given: Any, name: str) -> pd.DataFrame:
    try:
        frame = pd.DataFrame(given).copy(deep=False)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name}: is not a table ({error}). Give a data frame or an array.") from None
    if frame.empty:
        raise InputError(f"{name}: is empty. Give at least one row and one column.")
    frame.index, frame.columns = ([str(label).strip() for label in axis.tolist()] for axis in frame.axes)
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
    reasons: dict[str, list[str]] = {}
    for name, frame in frames.items():
        if not all(isinstance(inputs[each], pd.DataFrame | pd.Series) for each in (first, name)):
            if len(frame) != len(subjects):
                raise InputError(f"{name}: has {len(frame)} rows, but {first} has {len(subjects)}. Give one a subject.")
            frame = frame.set_axis(subjects)
        require_unique(frame.index.tolist(), "subject", name)
        require_unique(frame.columns.tolist(), "column", name)
        matching = match(subjects, frame.index, name)
        require_overlap(subjects, frame.index, matching, name)
        reasons[f"only in {name}"] = sorted(set(frame.index) - set(matching.pairs.values()))
        frames[name] = frame = frame.loc[list(matching.pairs.values())].set_axis(list(matching.pairs))
        if name not in partial:
            reasons[f"not in {name}"] = sorted(set(subjects) - matching.pairs.keys())
            reasons[f"with missing values in {name}"] = sorted(frame.index[frame.isna().any(axis=1)])
    for reason, names in reasons.items():
        if names:
            warn(f"Left out {counted(len(names), 'subject')} {reason}: {examples(names, 20)}.")
    kept = sorted(
        set.intersection(*(set(frame.dropna().index) for name, frame in frames.items() if name not in partial))
    )
    return {name: frame.reindex(index=kept, columns=sorted(frame.columns)) for name, frame in frames.items()}
