"""The consensus as plain values, which the report can hold without importing the numerics."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Verdict:
    pathway: str
    frequency: float
    estimate: float
    lower: float
    upper: float
    p_value: float
    stand_ins: dict[str, float]  # with their correlations

    def cells(self) -> tuple[object, ...]:
        return self.frequency, self.estimate, self.lower, self.upper, self.p_value, ";".join(self.stand_ins)


@dataclass(frozen=True)
class Consensus:
    rows: list[Verdict]  # for each pathway in over half of the draws' models, by p-value
    level: float
    draws: int
    unfitted: int

    @property
    def findings(self) -> list[Verdict]:
        return [row for row in self.rows if row.p_value < 1 - self.level]
