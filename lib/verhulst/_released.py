"""Released names whose code is elsewhere now. This is the library's only way out to another package.

Each is looked up when it is first used, so a notebook that uses none runs on the library alone.
"""

import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from verhulst_outbreak.extras import fisher_pry, self_check
    from verhulst_outbreak.forecasting import Outlook, forecast, outlook
    from verhulst_outbreak.plots.fit import plot_rate
    from verhulst_outbreak.plots.forecast import fan

    __all__ = ["Outlook", "fan", "fisher_pry", "forecast", "outlook", "plot_rate", "self_check"]

MODULES = {"cli": "verhulst_outbreak.cli", "forecasting": "verhulst_outbreak.forecasting"}
_FUNCTIONS = {
    "read_any": "verhulst_outbreak.reading",  # for read_counts, on a file that is not tidy
    "subject_by_names": "verhulst_outbreak.subject",  # for the words about such a file
    "plot_fit": "verhulst_outbreak.plots.fit",  # for Fit.plot
    "simulated_totals": "verhulst_outbreak.bootstrap",  # for Fit.simulate
    "refits": "verhulst_outbreak.bootstrap",  # for Fit.bootstrap
    "plot_rate": "verhulst_outbreak.plots.fit",
    "fan": "verhulst_outbreak.plots.forecast",
    "fisher_pry": "verhulst_outbreak.extras",
    "self_check": "verhulst_outbreak.extras",
}
# A pickle names the module of each of its classes and functions. These are the names in release 6fad283.
_IN_PICKLES = {
    "_mathematics.curves": "verhulst.curves",
    "_mathematics.generalized": "verhulst._generalized",
    "_mathematics.reports": "verhulst._reports",
    **{
        f"_mathematics.fitting.{name}": f"verhulst.fitting.{name}"
        for name in ("coordinates", "likelihood", "maximum", "profile", "result")
    },
    "_presentation.fit": "verhulst.fitting",
    "_presentation.outlook": "verhulst_outbreak.forecasting",
}
_ALIASES = {f"verhulst.{old}": new for old, new in (MODULES | _IN_PICKLES).items()}


def look_up(function: str) -> Callable[..., Any]:
    return getattr(import_module(_FUNCTIONS[function]), function)


def handed_on(names: dict[str, Any]) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    """``__getattr__`` and ``__dir__`` for a module whose ``__all__`` lists one of those functions."""

    def attribute(name: str) -> Any:
        if name not in names["__all__"]:
            raise AttributeError(f"module {names['__name__']!r} has no attribute {name!r}")
        return look_up(name)

    return attribute, lambda: sorted({*names, *names["__all__"]})


class _Aliases(MetaPathFinder, Loader):
    """Lets ``import verhulst.forecasting`` and its like work, with no file of that name."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: Any = None) -> ModuleSpec | None:
        if name in _ALIASES:
            return ModuleSpec(name, self)
        if name.startswith("verhulst.") and any(alias.startswith(f"{name}.") for alias in _ALIASES):
            return ModuleSpec(name, None, is_package=True)  # an empty parent
        if name == "verhulst._pipeline":
            return self._earlier_pipeline(name)
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(_ALIASES[module.__name__])

    def _earlier_pipeline(self, name: str) -> ModuleSpec | None:
        """Only an earlier release's Snakefile asks for this. Its steps then run on that project's own lib/."""
        library = Path("lib", "verhulst").absolute()
        if not (library / "_pipeline" / "__init__.py").exists():
            return None
        sys.meta_path.remove(self)
        sys.modules["verhulst"].__path__ = [str(library)]
        return PathFinder.find_spec(name, [str(library)])


# First, or a folder that holds only an earlier release's __pycache__ would win.
sys.meta_path.insert(0, _Aliases())
