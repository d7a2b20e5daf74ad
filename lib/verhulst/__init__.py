"""Growth curves for outbreaks: read counts, fit a model, see what the data determine."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from verhulst._errors import InputError

if TYPE_CHECKING:
    from verhulst.counts import read_counts
    from verhulst.fitting import Fit, fit
    from verhulst.forecasting import forecast

__all__ = ["Fit", "InputError", "fit", "forecast", "read_counts"]

_HOMES = {"Fit": "fitting", "fit": "fitting", "forecast": "forecasting", "read_counts": "counts"}


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that the pipeline's own steps start without pandas and SciPy.
    if name not in _HOMES:
        raise AttributeError(f"module 'verhulst' has no attribute {name!r}")
    return getattr(import_module(f"verhulst.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
