"""Samples the posterior of the stored selection, and writes its intervals and draws."""

from collections.abc import Mapping
from typing import Any

from radiosel import __version__
from radiosel.inference.model import Model
from radiosel.inference.posterior import InferenceSettings, Posterior, interval_table, sample, sample_contrasts
from radiosel.io.results import write_draws, write_table
from radiosel.messages import collected
from radiosel.records.stages import Sampled, SelectedModel


def write_intervals(path: str, model: Model, inference: Mapping[str, Any], seed: int) -> Posterior:
    settings = InferenceSettings(inference["prior"], inference["form"], inference["chains"], inference["draws"])
    posterior = sample(model, settings, seed)
    table = interval_table(model, posterior, sample_contrasts(model, posterior, settings, seed), inference["levels"])
    write_table(path, ["pathway", *table.columns], table.itertuples(name=None))
    return posterior


def run(seed: int, inference: Mapping[str, Any], *, selected: str, intervals: str, draws: str, summary: str) -> None:
    stored = SelectedModel.load(selected)
    posterior = write_intervals(intervals, stored.model, inference, seed)
    about = {"inference_library": "radiosel", "inference_library_version": __version__}
    about["effect"] = stored.effect
    about |= {"data": "synthetic"} if stored.synthetic else {}
    write_draws(draws, stored.model.names, posterior.draws, posterior.diverged, about)
    Sampled(posterior.draws.shape[1], int(posterior.diverged.sum()), collected()).save(summary)
