"""Growth curves for outbreaks: read counts, fit a model, see what the data determine."""

from importlib import import_module
from pkgutil import iter_modules
from typing import TYPE_CHECKING, Any

from verhulst import _released

if TYPE_CHECKING:
    from verhulst._released import Outlook, forecast, outlook
    from verhulst.counts import read_counts
    from verhulst.fitting import Fit, fit

__all__ = ["Fit", "InputError", "Outlook", "fit", "forecast", "outlook", "read_counts"]
__version__ = "0.1.0"

_HOMES = {
    "Fit": "fitting",
    "fit": "fitting",
    "forecast": "forecasting",
    "Outlook": "forecasting",
    "outlook": "forecasting",
    "read_counts": "counts",
}


class InputError(ValueError):
    """A file, series or setting that cannot be used. The message names the cause and the cure."""


def _public_modules() -> list[str]:
    own = [module.name for module in iter_modules(__path__) if not module.name.startswith("_")]
    return [*own, *_released.MODULES]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that the workflow's own steps start without pandas and SciPy.
    if name in _HOMES:
        return getattr(import_module(f"verhulst.{_HOMES[name]}"), name)
    if name in _public_modules():
        return import_module(f"verhulst.{name}")
    raise AttributeError(f"module 'verhulst' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, *_public_modules(), "__version__"]
