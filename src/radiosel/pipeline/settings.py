"""A rule's part of the config, which is all that its script may use of it."""

from collections.abc import Iterable, Mapping
from dataclasses import fields
from typing import TYPE_CHECKING, Any, TypeVar

if TYPE_CHECKING:
    from radiosel.inference.posterior import InferenceSettings
    from radiosel.outcomes.protocol import OutcomeModel
    from radiosel.selection.settings import SelectionSettings

Typed = TypeVar("Typed")


def part_of(config: Mapping[str, Any], *keys: str, without: Iterable[str] = ()) -> dict[str, Any]:
    """Keys are sections, or single settings such as imaging.variance. Those that the config lacks are passed over."""
    part: dict[str, Any] = {}
    for section, _, inner in (key.partition(".") for key in keys):
        if section in config and not inner:
            part[section] = config[section]
        elif inner in config.get(section, ()):
            part.setdefault(section, {})[inner] = config[section][inner]
    for section, _, inner in (key.partition(".") for key in without):
        if section in part:
            part[section] = {key: value for key, value in part[section].items() if key != inner}
    return part


class Settings(dict[str, Any]):
    """Sections by their names in the config, and as the library's own types. Each type is imported when it is used."""

    def _typed(self, section: str, kind: type[Typed]) -> Typed:
        names = {each.name for each in fields(kind)}  # type: ignore[arg-type]
        return kind(**{key: value for key, value in self[section].items() if key in names})

    @property
    def seed(self) -> int:
        return int(self["seed"])

    @property
    def outcome(self) -> "OutcomeModel":
        from radiosel.outcomes import model_of

        return model_of(self["outcome"])

    @property
    def selection(self) -> "SelectionSettings":
        from radiosel.selection.settings import SelectionSettings

        return self._typed("selection", SelectionSettings)

    @property
    def inference(self) -> "InferenceSettings":
        from radiosel.inference.posterior import InferenceSettings

        return self._typed("inference", InferenceSettings)
