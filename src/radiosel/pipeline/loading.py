"""From work files and config sections to what ``analysis`` takes."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from radiosel.analysis import Data, Table
from radiosel.io.results import read_values
from radiosel.outcomes import model_of
from radiosel.outcomes.protocol import Response
from radiosel.selection.settings import SelectionSettings
from radiosel.study.cohort import Cohort
from radiosel.study.data import data_of


def load_data(cohort: Cohort, scores: str, phenotypes: str, seed: int, selection: Mapping[str, Any]) -> Data:
    images = Table(*read_values(phenotypes)) if phenotypes else None
    return data_of(
        cohort,
        Table(*read_values(scores)),
        images,
        seed,
        selection.get("imaging_components", 0),
        selection.get("penalty_seed"),
    )


def response_of(cohort: Cohort, outcome: Mapping[str, Any]) -> Response:
    return model_of(outcome).response(cohort.recorded())


def selection_settings(selection: Mapping[str, Any]) -> SelectionSettings:
    return SelectionSettings(
        **{each.name: selection[each.name] for each in fields(SelectionSettings) if each.name in selection}
    )
