"""What the rest of radiosel may ask of an outcome model. No other module asks which model it is."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Protocol

from radiosel.arrays import Array
from radiosel.inference.likelihood import Refit
from radiosel.messages import counted
from radiosel.selection.design import Design


@dataclass(frozen=True)
class Recorded:
    """A cohort's outcome as its clinical table gives it."""

    values: Array  # the time, for survival
    event: Array | None = None

    def events(self) -> Array:
        if self.event is None:
            raise ValueError("A survival model was given no events.")
        return self.event

    def counts(self) -> str:
        events = int(self.events().sum())
        return f"{counted(events, 'event')}, {len(self.values) - events} censored"


@dataclass(frozen=True)
class Description:
    name: str  # what is higher where an effect is positive
    effect: str  # the label of the effects' axis
    methods: str
    horizon: float | None = None
    ratio: bool = False  # the effects are log ratios, and are shown as the ratios themselves


class Working(Protocol):
    """The outcome as a linear problem with Gaussian noise, on which stage two selects."""

    @property
    def design(self) -> Design: ...

    @property
    def outcome(self) -> Array: ...

    @property
    def residuals(self) -> Array:
        """Of the covariates alone, one a subject."""

    def p_values(self) -> Array:
        """Of each pathway alone, beside the covariates."""

    def refit(self, model: Array, sigma: float) -> Refit:
        """The unpenalized fit of the design's columns at these positions."""


class Response(Protocol):
    """One cohort's outcome under one model."""

    def on(self, design: Design) -> Working: ...


class OutcomeModel(Protocol):
    """Made from the config's section ``outcome``, whose keys it owns."""

    needs: ClassVar[tuple[str, ...]]
    allows: ClassVar[tuple[str, ...]]
    settings: Mapping[str, Any]

    def __init__(self, settings: Mapping[str, Any]) -> None:
        self.settings = settings

    def columns(self) -> dict[str, Any]:
        """The keys that say what to read from the clinical table."""
        return {key: self.settings[key] for key in (*self.needs, "event_coding") if key in self.settings}

    def response(self, recorded: Recorded) -> Response: ...

    def describe(self, recorded: Recorded) -> Description: ...
