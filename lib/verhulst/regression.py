"""Views in which a growth curve is a linear regression: new against total cases, and Fisher–Pry's."""

from typing import TYPE_CHECKING, Any

from verhulst._mathematics.regression import fisher_pry, pairs, prediction_bounds, r_squared

if TYPE_CHECKING:
    from verhulst._presentation.fit_plots import plot_rate

__all__ = ["fisher_pry", "pairs", "plot_rate", "prediction_bounds", "r_squared"]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that the regressions themselves need no Matplotlib.
    if name != "plot_rate":
        raise AttributeError(f"module 'verhulst.regression' has no attribute {name!r}")
    from verhulst._presentation.fit_plots import plot_rate

    return plot_rate


def __dir__() -> list[str]:
    return __all__
