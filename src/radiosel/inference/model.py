"""What selection hands to inference. It imports no sampler, so that the selection job can build one cheaply."""

from dataclasses import dataclass

from radiosel.arrays import Array
from radiosel.inference.likelihood import Likelihood, ordinary_likelihood, selective_likelihood
from radiosel.selection.stages import TwoStages


@dataclass(frozen=True)
class Model:
    """All that inference needs to know of a selection."""

    names: list[str]
    per_sd: Array
    likelihood: Likelihood
    naive: Likelihood

    @classmethod
    def after(cls, stages: TwoStages) -> "Model":
        columns = stages.design.columns[:, stages.model]
        return cls(
            stages.names,
            stages.design.per_sd[stages.model],
            selective_likelihood(stages.selection, columns),
            ordinary_likelihood(columns, stages.selection.problem.outcome, stages.sigma),
        )
