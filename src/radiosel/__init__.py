"""Gene pathways associated with both imaging and outcome, with valid post-selection inference.

The names in ``__all__`` are the public API. Each is imported on first use, so that small jobs start quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from radiosel.bundle import ROOT as _ROOT
from radiosel.messages import InputError, RadioselWarning

if TYPE_CHECKING:
    from radiosel.api.fitting import Fit, fit
    from radiosel.api.genomics import gsva
    from radiosel.api.imaging import white_stripe
    from radiosel.imaging.density import density_pca
    from radiosel.outcomes.restricted_mean import restricted_mean

__version__ = "0.3.0"
WORKFLOW = str(_ROOT / "workflow" / "Snakefile")  # for use as a module of another workflow
__all__ = [
    "WORKFLOW",
    "Fit",
    "InputError",
    "RadioselWarning",
    "density_pca",
    "fit",
    "gsva",
    "restricted_mean",
    "white_stripe",
]

_HOMES = {
    "Fit": "api.fitting",
    "fit": "api.fitting",
    "gsva": "api.genomics",
    "density_pca": "imaging.density",
    "white_stripe": "api.imaging",
    "restricted_mean": "outcomes.restricted_mean",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'radiosel' has no attribute {name!r}")
    return getattr(import_module(f"radiosel.{_HOMES[name]}"), name)
