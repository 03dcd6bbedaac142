"""The outcomes that ``fit`` takes, by the name of their model."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from radiosel.api.frames import as_matrix
from radiosel.messages import InputError, examples, require_choice
from radiosel.outcomes import model_of
from radiosel.outcomes.protocol import OutcomeModel

Values = dict[str, float]
Reader = Callable[[pd.DataFrame], tuple[Values, Values]]  # gives the values and the events of those who have them


def _known(frame: pd.DataFrame) -> list[Values]:
    matrix = as_matrix(frame, "outcome")
    rows = np.flatnonzero(~np.isnan(matrix.values).any(axis=1))
    return [{matrix.rows[row]: float(column[row]) for row in rows} for column in matrix.values.T]


def _require_binary(values: Values, what: str) -> None:
    if not set(values.values()) <= {0, 1}:
        raise InputError(f"{what} holds {examples(sorted(set(values.values())))}. Code it as 1 for yes and 0 for no.")


def _numbers(frame: pd.DataFrame) -> tuple[Values, Values]:
    if frame.shape[1] != 1:
        raise InputError(
            f"outcome: has {frame.shape[1]} columns. Give one number a subject, or model='cox' for survival."
        )
    return _known(frame)[0], {}


def _yes_or_no(frame: pd.DataFrame) -> tuple[Values, Values]:
    _require_binary(values := _numbers(frame)[0], "outcome")
    return values, {}


def _survival(frame: pd.DataFrame) -> tuple[Values, Values]:
    if set(frame) != {"time", "event"}:
        raise InputError(f"outcome: has the columns {examples(frame)}. Give a frame with just time and event.")
    time, event = _known(frame[["time", "event"]])
    _require_binary(event, "outcome: event")
    if early := [subject for subject, value in time.items() if value <= 0]:
        raise InputError(f"outcome: the time of {examples(early)} is not positive. Leave those subjects out.")
    return time, event


_MODELS: dict[str, tuple[str, Reader]] = {
    "gaussian": ("continuous", _numbers),
    "cox": ("cox", _survival),
    "logistic": ("logistic", _yes_or_no),
}


def outcome_model(name: str) -> tuple[OutcomeModel, Reader]:
    require_choice("model", name, _MODELS)
    model, read = _MODELS[name]
    return model_of({"model": model}), read
