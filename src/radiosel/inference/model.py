"""What selection hands to inference. It imports no sampler, so that the selection job can build one cheaply."""

from dataclasses import dataclass

from radiosel.arrays import Array
from radiosel.inference.likelihood import Likelihood


@dataclass(frozen=True)
class Model:
    """All that inference needs to know of a selection."""

    names: list[str]
    per_sd: Array
    likelihood: Likelihood
    naive: Likelihood
