"""Outcome models, one module each. A new one follows ``protocol.OutcomeModel``, and gets a line here."""

from collections.abc import Mapping
from typing import Any

from radiosel.messages import require_choice
from radiosel.outcomes.continuous import Continuous
from radiosel.outcomes.cox import Cox
from radiosel.outcomes.log_time import LogTime
from radiosel.outcomes.logistic import Logistic
from radiosel.outcomes.protocol import OutcomeModel
from radiosel.outcomes.restricted_mean import RestrictedMean

MODELS: dict[str, type[OutcomeModel]] = {
    "cox": Cox,
    "logistic": Logistic,
    "restricted_mean": RestrictedMean,
    "log_time": LogTime,
    "continuous": Continuous,
}


def model_of(outcome: Mapping[str, Any]) -> OutcomeModel:
    """From the config's section ``outcome``."""
    require_choice("outcome.model", outcome["model"], MODELS)
    return MODELS[outcome["model"]](outcome)
