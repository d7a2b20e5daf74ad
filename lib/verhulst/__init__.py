"""Growth curves for outbreaks: read counts, fit a model, see what the data determine."""

from importlib import import_module
from pkgutil import extend_path
from typing import TYPE_CHECKING, Any

# In a checkout, the rest of this package is in outbreak/verhulst/. lib/README.md has the map.
__path__ = extend_path(__path__, __name__)

if TYPE_CHECKING:
    from verhulst import (  # noqa: F401
        claims,
        counts,
        curves,
        equations,
        exercises,
        fitting,
        forecasting,
        paper,
        plots,
        regression,
        settings,
        sliders,
        words,
    )
    from verhulst.fitting import Fit, fit
    from verhulst.forecasting import Outlook, forecast, outlook
    from verhulst.reading import read_counts

__all__ = ["Fit", "InputError", "Outlook", "fit", "forecast", "outlook", "read_counts"]
__version__ = "0.1.0"

# The documented modules, and the names that the package re-exports from each.
_MODULES = {
    "claims": (),
    "counts": (),
    "curves": (),
    "equations": (),
    "exercises": (),
    "fitting": ("Fit", "fit"),
    "forecasting": ("Outlook", "forecast", "outlook"),
    "paper": (),
    "plots": (),
    "reading": ("read_counts",),
    "regression": (),
    "settings": (),
    "sliders": (),
    "words": (),
}


class InputError(ValueError):
    """A file, series or setting that cannot be used. The message names the cause and the fix."""


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that the workflow's own steps start without pandas and SciPy.
    if name in _MODULES:
        return import_module(f"verhulst.{name}")
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(f"verhulst.{module}"), name)
    raise AttributeError(f"module 'verhulst' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, *_MODULES, "__version__"]
