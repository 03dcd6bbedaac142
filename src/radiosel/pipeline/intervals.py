"""Samples a model's posterior, and writes its intervals."""

from radiosel.inference.model import Model
from radiosel.inference.posterior import Posterior, interval_columns, sample, sample_contrasts
from radiosel.io.results import write_table
from radiosel.pipeline.settings import Settings


def write_intervals(path: str, model: Model, settings: Settings) -> Posterior:
    posterior = sample(model, settings.inference, settings.seed)
    contrasts = sample_contrasts(model, posterior, settings.inference, settings.seed)
    columns = interval_columns(model, posterior, contrasts, settings["inference"]["levels"])
    write_table(path, ["pathway", *columns], zip(model.names, *columns.values(), strict=True))
    return posterior
