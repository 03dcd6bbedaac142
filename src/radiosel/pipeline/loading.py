"""From the cohort and its tables to what ``analysis`` takes."""

from radiosel.analysis import Data, Table
from radiosel.io.results import read_values
from radiosel.pipeline.settings import Settings
from radiosel.study.cohort import Cohort
from radiosel.study.data import data_of


def load_data(cohort: Cohort, scores: Table | str, phenotypes: str, settings: Settings) -> Data:
    """Without ``phenotypes``, the direct model's."""
    images, selection = Table(*read_values(phenotypes)) if phenotypes else None, settings["selection"]
    components = selection["imaging_components"] if images else 0
    table = scores if isinstance(scores, Table) else Table(*read_values(scores))
    return data_of(cohort, table, images, settings.seed, components, selection.get("penalty_seed"))
