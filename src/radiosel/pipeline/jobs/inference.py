"""Samples the posterior of the stored selection, and writes its intervals and draws."""

from radiosel import __version__
from radiosel.inference.likelihood import Likelihood
from radiosel.inference.model import Model
from radiosel.inference.posterior import InferenceSettings, interval_table, sample, sample_contrasts
from radiosel.io.results import read_arrays, read_json, write_draws, write_json, write_table
from radiosel.messages import collected
from radiosel.study.config import Config


def _load(selection: str) -> Model:
    details, arrays = read_arrays(selection)

    def likelihood(kind: str) -> Likelihood:
        parts: Config = {name.split(".")[1]: value for name, value in arrays.items() if name.startswith(kind)}
        return Likelihood(**parts | {"sigma": float(parts["sigma"])})

    return Model(details["names"], arrays["per_sd"], likelihood("aware."), likelihood("naive."))


def settings_of(inference: Config) -> InferenceSettings:
    return InferenceSettings(inference["prior"], inference["form"], inference["chains"], inference["draws"])


def run(seed: int, inference: Config, *, cohort: str, selection: str, intervals: str, draws: str, summary: str) -> None:
    model, settings = _load(selection), settings_of(inference)
    posterior = sample(model, settings, seed)
    table = interval_table(model, posterior, sample_contrasts(model, posterior, settings, seed), inference["levels"])
    write_table(intervals, ["pathway", *table.columns], table.itertuples(name=None))
    about = {"inference_library": "radiosel", "inference_library_version": __version__}
    about["effect"] = "change in the outcome per standard deviation of the pathway score"
    about |= {"data": "synthetic"} if read_json(cohort)["synthetic"] else {}
    write_draws(draws, model.names, posterior.draws, posterior.diverged, about)
    diverged = int(posterior.diverged.sum())
    write_json(summary, {"draws": posterior.draws.shape[1], "divergences": diverged, "messages": collected()})
