"""What the rest of radiosel may ask of an outcome model. No other module asks which model it is."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar, Protocol

from radiosel.arrays import Array
from radiosel.inference.likelihood import Refit
from radiosel.messages import counted
from radiosel.outcomes.accuracy import Accuracy
from radiosel.outcomes.expansion import Expansion
from radiosel.selection.design import Design
from radiosel.selection.settings import SelectionSettings


@dataclass(frozen=True)
class Recorded:
    """A cohort's outcome as its clinical table gives it."""

    values: Array  # the time, for survival
    event: Array | None = None
    levels: dict[str, list[int]] = field(default_factory=dict)  # the subjects in each category of a covariate

    def events(self) -> Array:
        if self.event is None:
            raise ValueError("A survival model was given no events.")
        return self.event

    def counts(self) -> str:
        events = int(self.events().sum())
        return f"{counted(events, 'event')}, {len(self.values) - events:,} censored"


@dataclass(frozen=True)
class Description:
    name: str  # what is higher where an effect is positive
    effect: str  # the label of the effects' axis
    methods: str
    size: str  # what an effect is called in a sentence, with its unit
    horizon: float | None = None
    modelled: str = ""  # it follows "The outcome is"
    test: str = "a t test"  # of one pathway alone
    harmful: bool = False  # a positive effect is a worse outcome
    ratio: bool = False  # the effects are log ratios, and are shown as the ratios themselves
    selecting: str = ""  # what the methods text adds on selection
    reviewing: str = ""  # and on the test of its assumptions, if a model was selected and has a maximum


@dataclass(frozen=True)
class Regression:
    """An ordinary fit, as is valid for columns that these subjects had no part in choosing."""

    estimate: Array
    error: Array
    freedom: float  # of the t distribution; infinite for a normal one


class Working(Protocol):
    """The outcome as a linear problem with Gaussian noise, on which stage two selects."""

    @property
    def design(self) -> Design: ...

    @property
    def outcome(self) -> Array: ...

    @property
    def residuals(self) -> Array:
        """Of the covariates alone, one a subject."""

    def sigma(self, candidates: Design, setting: float | str) -> float: ...

    def each_alone(self) -> tuple[Regression, Array]:
        """Each pathway's effect per standard deviation beside the covariates, and its p-value."""

    def refit(self, model: Array, sigma: float) -> Refit:
        """The unpenalized fit of the design's columns at these positions."""

    def review(self, model: Array) -> None:
        """Warns where the outcome model does not suit a selected one."""


class Response(Protocol):
    """One cohort's outcome under one model."""

    has_intercept: ClassVar[bool]

    @property
    def events(self) -> int:
        """What limits a model's size."""

    @property
    def strata(self) -> Array:
        """What folds are balanced on."""

    def on(self, design: Design) -> Working: ...

    def among(self, subjects: Array) -> "Response":
        """The outcome of these subjects, with no trace of the others'."""

    def expand(self, predictor: Array) -> Expansion:
        """The log likelihood. Gaussian noise is taken to have unit variance."""

    def profile(self, value: float, freedom: int) -> tuple[float, float]:
        """That log likelihood at the best variance of the noise, and that variance. Without one, itself and 1."""

    def regress(self, columns: Array, covariates: Array, offset: Array | float = 0.0) -> Regression:
        """The coefficients of ``columns``, beside the covariates and any intercept."""


class OutcomeModel(Protocol):
    """Made from the config's section ``outcome``, whose keys it owns."""

    needs: ClassVar[tuple[str, ...]]
    allows: ClassVar[tuple[str, ...]]
    fixes: ClassVar[Mapping[str, str]] = {}  # options of the selection that must keep their default -> why
    settings: Mapping[str, Any]

    def __init__(self, settings: Mapping[str, Any]) -> None:
        self.settings = settings

    def columns(self) -> dict[str, Any]:
        """The keys that say what to read from the clinical table."""
        return {key: self.settings[key] for key in (*self.needs, "event_coding", "start") if key in self.settings}

    def refusals(self, selection: Mapping[str, Any]) -> list[str]:
        changed = (key for key in self.fixes if selection[key] != getattr(SelectionSettings, key))
        return [
            f"{key} has no meaning for the model {self.settings['model']}: {self.fixes[key]}. Remove that option."
            for key in changed
        ]

    def response(self, recorded: Recorded) -> Response: ...

    def describe(self, recorded: Recorded) -> Description: ...

    def accuracy(self, recorded: Recorded, predictor: Array) -> Accuracy:
        """How well a linear predictor on the effects' own scale ranks these subjects."""
