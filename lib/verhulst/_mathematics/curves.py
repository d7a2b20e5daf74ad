"""The four growth models, each defined once.

Every model is a final size K times a curve x(u) that rises from 0 to 1 and is steepest at u = 0,
where u = speed * (t - peak_time). To add a model, write x(u) and dx/du and list it in `MODELS`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from verhulst._mathematics.arrays import Array

__all__ = ["MODELS", "Model", "bounded"]

_TINY = 1e-300


def bounded(size: ArrayLike, largest_count: ArrayLike) -> Any:
    """A fitted final size, or infinity where the counts set it no bound.

    That is so if it is not positive, or is over 100 times the largest count: a curve that has covered under
    1 % of its way cannot be told from one that never bends. Arrays and Series are taken value by value.
    """
    ceiling = 100 * np.asarray(largest_count, dtype=float)
    values = np.asarray(size, dtype=float)
    kept = np.where((values > 0) & (values <= ceiling), values, np.inf)[()]
    return pd.Series(kept, size.index, name=size.name) if isinstance(size, pd.Series) else kept


@dataclass(frozen=True)
class _Shape:
    """A positive parameter that bends the curve, with its bounds and starting guesses."""

    name: str
    low: float
    high: float
    starts: tuple[float, ...]


@dataclass(frozen=True)
class Model:
    """A growth model. K is ``final_size``, r is ``growth_rate`` and tp is ``peak_time``."""

    name: str
    equation: str
    solution: str
    _share: Callable[..., Array]  # x(u, *shape)
    _slope: Callable[..., Array]  # dx/du as a function of (x, *shape)
    _shapes: tuple[_Shape, ...] = ()
    _rate_per_speed: Callable[..., Array | float] = lambda final_size, *shape: 1.0

    @property
    def parameters(self) -> tuple[str, ...]:
        """The names of one wave's parameters, in the order that `total` takes them."""
        return ("final_size", "growth_rate", "peak_time", *(shape.name for shape in self._shapes))

    def total(
        self, t: ArrayLike, final_size: float, growth_rate: float, peak_time: float, *shape: float
    ) -> Array:
        """The solution N(t): cases up to time t."""
        speed = growth_rate / self._rate_per_speed(final_size, *shape)
        return final_size * self._share(speed * (np.asarray(t, dtype=float) - peak_time), *shape)

    def rate(self, total: ArrayLike, final_size: float, growth_rate: float, *shape: float) -> Array:
        """The equation's right-hand side: dN/dt when the total is N."""
        speed = growth_rate / self._rate_per_speed(final_size, *shape)
        return final_size * speed * self._slope(np.asarray(total, dtype=float) / final_size, *shape)


def _logistic(u: Array) -> Array:
    return 1 / (1 + np.exp(np.minimum(-u, 700)))


def _gompertz(u: Array) -> Array:
    return np.exp(-np.exp(np.minimum(-u, 700)))


def _richards(u: Array, gamma: Array) -> Array:
    return np.exp(-np.logaddexp(0, np.log(gamma) - u) / gamma)


def _richards_slope(x: Array, gamma: Array) -> Array:
    return -x * np.expm1(gamma * np.log(np.maximum(x, _TINY))) / gamma


def _generalized_slope(x: Array, alpha: Array, beta: Array) -> Array:
    peak = alpha / (alpha + beta)
    return peak * (1 - peak) * (x / peak) ** alpha * (np.maximum(1 - x, 0) / (1 - peak)) ** beta


def _generalized_rate_per_speed(final_size: Array, alpha: Array, beta: Array) -> Array:
    peak = alpha / (alpha + beta)
    return (final_size * peak) ** (1 - alpha) * (1 - peak) ** (1 - beta)


_NODES = np.polyval([34, 0, 6, 0], np.linspace(-1, 1, 601))  # crowded about the peak, where the cases are
_LOGITS = np.interp(np.arange(1201) / 2, np.arange(601), _NODES)
_ODDS = np.exp(_LOGITS)


def _generalized(u: Array, alpha: ArrayLike, beta: ArrayLike) -> Array:
    """There is no closed form, but the equation separates: integrate u(x), then interpolate x(u)."""
    alpha, beta = np.reshape(alpha, (-1, 1)), np.reshape(beta, (-1, 1))
    rows, peak = np.reshape(u, (len(alpha), -1)), alpha / (alpha + beta)
    odds = alpha / beta * _ODDS  # x / (1 - x), at the nodes and halfway between them
    room = 1 / (1 + odds)
    power = (1 - alpha) * _LOGITS + (2 - alpha - beta) * np.log(room / (1 - peak))
    du_dz = np.exp(np.minimum(power, 600))  # z = log(odds)
    widths = np.diff(_LOGITS[::2]) / 6 * (du_dz[:, :-2:2] + 4 * du_dz[:, 1::2] + du_dz[:, 2::2])  # Simpson
    before, after = np.split(widths, 2, axis=1)
    nodes = np.hstack([-before[:, ::-1].cumsum(axis=1)[:, ::-1], 0 * peak, after.cumsum(axis=1)])

    # Hermite by hand: where the curve starts or ends in finite time, nodes coincide, which SciPy refuses.
    row = np.arange(len(rows))[:, None]
    i = np.clip(
        [np.searchsorted(*pair) - 1 for pair in zip(nodes, rows, strict=True)], 0, widths.shape[1] - 1
    )
    left, right, width = (row, 2 * i), (row, 2 * i + 2), widths[row, i]
    x0, x1 = odds[left] * room[left], odds[right] * room[right]
    s = np.clip(rows - nodes[row, i], 0, width) / width
    bend = (
        width * s * (1 - s) * ((1 - s) * x0 * room[left] / du_dz[left] - s * x1 * room[right] / du_dz[right])
    )
    return np.clip(x0 + s * s * (3 - 2 * s) * (x1 - x0) + bend, x0, x1).reshape(np.shape(u))


MODELS = {
    model.name: model
    for model in (
        Model(
            "logistic",
            "dN/dt = r N (1 - N/K)",
            "N(t) = K / (1 + exp(-r (t - tp)))",
            _logistic,
            lambda x: x * (1 - x),
        ),
        Model(
            "gompertz",
            "dN/dt = r N ln(K/N)",
            "N(t) = K exp(-exp(-r (t - tp)))",
            _gompertz,
            lambda x: -x * np.log(np.maximum(x, _TINY)),
        ),
        Model(
            "richards",
            "dN/dt = (r/gamma) N (1 - (N/K)^gamma)",
            "N(t) = K / (1 + gamma exp(-r (t - tp)))^(1/gamma)",
            _richards,
            _richards_slope,
            (_Shape("gamma", 1e-4, 100, (0.1, 1, 4)),),
        ),
        Model(
            "generalized",
            "dN/dt = r N^alpha (1 - N/K)^beta",
            "N(t) by quadrature, steepest at t = tp",
            _generalized,
            _generalized_slope,
            (_Shape("alpha", 0.05, 3, (0.7, 1)), _Shape("beta", 0.1, 200, (1, 2.5))),
            _generalized_rate_per_speed,
        ),
    )
}
