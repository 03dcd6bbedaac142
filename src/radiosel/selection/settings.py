"""The choices that steer both selection stages."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from radiosel.messages import InputError, require_choice


@dataclass(frozen=True)
class SelectionSettings:
    imaging_penalty: float = 0.75  # kappa1
    outcome_penalty: float = 1.0  # kappa2
    randomization: str = "carving"
    randomization_scale: float = 1.0  # tau
    sigma: float | str = "scaled_lasso"
    always_include: Sequence[str] = ()
    multiplicity: str = "count"

    def __post_init__(self) -> None:
        require_choice("multiplicity", self.multiplicity, ("count", "effective"))
        for name in ("imaging_penalty", "outcome_penalty", "randomization_scale", "sigma"):
            value = getattr(self, name)
            if isinstance(value, str) and name == "sigma":
                continue
            if isinstance(value, bool) or not isinstance(value, int | float | np.number) or not 0 < value < np.inf:
                raise InputError(f"{name} is {value!r}. Give a positive number.")
