"""The four growth models, each defined once.

Every model is a final size K times a share x(u) that rises from 0 to 1 and is steepest at u = 0,
where u = speed * (t - peak_time). To add a model, write x(u) and dx/du and list it in `MODELS`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from verhulst import _generalized
from verhulst.arrays import LARGEST_EXPONENT, TINY, Array

__all__ = ["MODELS", "Model", "bounded"]

_LARGEST_MULTIPLE = 100  # of the count: see `bounded`


@dataclass(frozen=True)
class Shape:
    """A positive parameter that bends the curve, with its bounds and starting guesses."""

    name: str
    low: float
    high: float
    starts: tuple[float, ...]


def _rate_is_speed(final_size: Array, *shape: Array) -> float:
    return 1.0


@dataclass(frozen=True)
class Model:
    """A growth model. K is ``final_size``, r is ``growth_rate`` and tp is ``peak_time``.

    Attributes
    ----------
    name : str
        Its key in ``MODELS``.
    equation, solution : str
        The differential equation and its solution, as text.

    Examples
    --------
    >>> from verhulst.curves import MODELS
    >>> MODELS["gompertz"].equation
    'dN/dt = r N ln(K/N)'
    """

    name: str
    equation: str
    solution: str
    # The rest is for the fitting code, and no part of the public interface.
    share: Callable[..., Array]  # x(u, *shape)
    slope: Callable[..., Array]  # dx/du as a function of (x, *shape)
    shapes: tuple[Shape, ...] = ()
    rate_per_speed: Callable[..., Array | float] = _rate_is_speed  # of (K, *shape)

    @property
    def parameters(self) -> tuple[str, ...]:
        """The names of one wave's parameters, in the order that `total` takes them."""
        return ("final_size", "growth_rate", "peak_time", *(shape.name for shape in self.shapes))

    def total(
        self, t: ArrayLike, final_size: float, growth_rate: float, peak_time: float, *shape: float
    ) -> Array:
        """Evaluate the solution N(t): the running total of cases at each time in `t`.

        `shape` holds the model's other `parameters`, if it has any.
        """
        speed = growth_rate / self.rate_per_speed(final_size, *shape)
        u = speed * (np.asarray(t, dtype=float) - peak_time)
        return final_size * self.share(u, *shape)

    def rate(self, total: ArrayLike, final_size: float, growth_rate: float, *shape: float) -> Array:
        """Evaluate dN/dt, the new cases per unit of time, at each value of N in `total`.

        `shape` holds the model's other `parameters`, if it has any.
        """
        speed = growth_rate / self.rate_per_speed(final_size, *shape)
        x = np.asarray(total, dtype=float) / final_size
        return final_size * speed * self.slope(x, *shape)


def _logistic_share(u: Array) -> Array:
    return 1 / (1 + np.exp(np.minimum(-u, LARGEST_EXPONENT)))


def _logistic_slope(x: Array) -> Array:
    return x * (1 - x)


def _gompertz_share(u: Array) -> Array:
    return np.exp(-np.exp(np.minimum(-u, LARGEST_EXPONENT)))


def _gompertz_slope(x: Array) -> Array:
    return -x * np.log(np.maximum(x, TINY))


def _richards_share(u: Array, gamma: Array) -> Array:
    """Compute (1 + gamma exp(-u))^(-1/gamma), in logs so that it cannot overflow."""
    log_base = np.logaddexp(0, np.log(gamma) - u)
    return np.exp(-log_base / gamma)


def _richards_slope(x: Array, gamma: Array) -> Array:
    """Compute x (1 - x^gamma) / gamma, in a form that keeps its precision as gamma goes to 0."""
    log_x = np.log(np.maximum(x, TINY))
    return -x * np.expm1(gamma * log_x) / gamma


_LOGISTIC = Model(
    "logistic",
    "dN/dt = r N (1 - N/K)",
    "N(t) = K / (1 + exp(-r (t - tp)))",
    _logistic_share,
    _logistic_slope,
)
_GOMPERTZ = Model(
    "gompertz",
    "dN/dt = r N ln(K/N)",
    "N(t) = K exp(-exp(-r (t - tp)))",
    _gompertz_share,
    _gompertz_slope,
)
# The bounds of the shapes are ours. They only keep a search finite, and a fit that ends at one says so.
_RICHARDS = Model(
    "richards",
    "dN/dt = (r/gamma) N (1 - (N/K)^gamma)",
    "N(t) = K / (1 + gamma exp(-r (t - tp)))^(1/gamma)",
    _richards_share,
    _richards_slope,
    (Shape("gamma", low=1e-4, high=100, starts=(0.1, 1, 4)),),
)
_GENERALIZED = Model(
    "generalized",
    "dN/dt = r N^alpha (1 - N/K)^beta",
    "N(t) by quadrature, steepest at t = tp",
    _generalized.share,
    _generalized.slope,
    (Shape("alpha", low=0.05, high=3, starts=(0.7, 1)), Shape("beta", low=0.1, high=200, starts=(1, 2.5))),
    _generalized.rate_per_speed,
)
MODELS = {model.name: model for model in (_LOGISTIC, _GOMPERTZ, _RICHARDS, _GENERALIZED)}


def bounded(size: ArrayLike, largest_count: ArrayLike) -> Any:
    """Replace a fitted final size with infinity where the counts set it no bound.

    That is so if it is not positive, or is over 100 times the largest count: a curve that has covered under
    1 % of its way cannot be told from one that never bends.

    Parameters
    ----------
    size : float, array_like or Series
        Fitted final sizes.
    largest_count : float or array_like
        The largest total that each was fitted to.

    Returns
    -------
    float, ndarray or Series
        Like `size`, with ``inf`` for each that is unbounded.

    Examples
    --------
    >>> from verhulst.curves import bounded
    >>> bounded([900, 5e8, -40], largest_count=300)
    array([900.,  inf,  inf])
    """
    ceiling = _LARGEST_MULTIPLE * np.asarray(largest_count, dtype=float)
    values = np.asarray(size, dtype=float)
    kept = np.where((values > 0) & (values <= ceiling), values, np.inf)
    if isinstance(size, pd.Series):
        return pd.Series(kept, size.index, name=size.name)
    return kept[()]  # a plain number, if that is what was given
