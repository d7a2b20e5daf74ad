"""The generalized curve, dN/dt = r N^alpha (1 - N/K)^beta, which has no closed form.

Write x = N/K, and p = alpha / (alpha + beta) for the share at which it is steepest. The equation
separates. With z the log of the odds x / (1 - x), less their log at the peak,

    du/dz = exp((1 - alpha) z) ((1 - x) / (1 - p))^(2 - alpha - beta).

So integrate u(z) on a grid, and read that table backwards to find x(u).
"""

import numpy as np
from numpy.typing import ArrayLike

from verhulst.arrays import Array

# Simpson panels from z = -40 to 40, beyond which x is 0 or 1 to a float. The cubic crowds them about the
# peak, where the cases are. With 600, the tests find the curve within 2e-6 of an ODE solver's.
_PANELS = 600
_EDGES = np.polyval([34, 0, 6, 0], np.linspace(-1, 1, _PANELS + 1))
_Z = np.interp(np.arange(2 * _PANELS + 1) / 2, np.arange(_PANELS + 1), _EDGES)  # edges and midpoints
_RELATIVE_ODDS = np.exp(_Z)
_LARGEST_LOG = 600  # leaves room to add up the panels without overflow


def slope(x: Array, alpha: Array, beta: Array) -> Array:
    """Return dx/du, scaled so that alpha = beta = 1 gives the logistic x (1 - x)."""
    peak = alpha / (alpha + beta)
    growth = (x / peak) ** alpha
    saturation = (np.maximum(1 - x, 0) / (1 - peak)) ** beta
    return peak * (1 - peak) * growth * saturation


def rate_per_speed(final_size: Array, alpha: Array, beta: Array) -> Array:
    """Return the growth rate r for which u advances by 1 in a unit of time."""
    peak = alpha / (alpha + beta)
    return (final_size * peak) ** (1 - alpha) * (1 - peak) ** (1 - beta)


def share(u: Array, alpha: ArrayLike, beta: ArrayLike) -> Array:
    """Compute the share x(u). For a batch of curves, each pair of exponents has its own row of `u`."""
    alpha = np.reshape(alpha, (-1, 1))
    beta = np.reshape(beta, (-1, 1))
    peak = alpha / (alpha + beta)
    odds = alpha / beta * _RELATIVE_ODDS
    remaining = 1 / (1 + odds)  # 1 - x
    log_du_dz = (1 - alpha) * _Z + (2 - alpha - beta) * np.log(remaining / (1 - peak))
    du_dz = np.exp(np.minimum(log_du_dz, _LARGEST_LOG))

    left, middle, right = du_dz[:, :-2:2], du_dz[:, 1::2], du_dz[:, 2::2]
    widths = np.diff(_EDGES) / 6 * (left + 4 * middle + right)  # of each panel in u, by Simpson's rule
    x = odds[:, ::2] * remaining[:, ::2]
    dx_du = x * remaining[:, ::2] / du_dz[:, ::2]
    rows = np.reshape(u, (len(alpha), -1))
    return _interpolate(rows, widths, x, dx_du).reshape(np.shape(u))


def _interpolate(u: Array, widths: Array, x: Array, dx_du: Array) -> Array:
    """Interpolate x(u) by cubic Hermite polynomials, row by row, on panels of these `widths` centred on u = 0.

    Where the curve starts or ends in finite time, edges coincide, which SciPy's splines refuse.
    """
    # Sum outwards from the peak, so that the huge panels in the tails cannot swamp the small ones.
    before, after = np.split(widths, 2, axis=1)
    edges_before = -np.fliplr(np.fliplr(before).cumsum(axis=1))
    edges = np.hstack([edges_before, np.zeros((len(u), 1)), after.cumsum(axis=1)])

    row = np.arange(len(u))[:, None]
    next_edge = np.array([np.searchsorted(own, at) for own, at in zip(edges, u, strict=True)])
    panel = np.clip(next_edge - 1, 0, _PANELS - 1)
    width = widths[row, panel]
    s = np.clip(u - edges[row, panel], 0, width) / width  # from 0 to 1 across the panel

    x0, x1 = x[row, panel], x[row, panel + 1]
    from_values = x0 + s * s * (3 - 2 * s) * (x1 - x0)
    from_slopes = width * s * (1 - s) * ((1 - s) * dx_du[row, panel] - s * dx_du[row, panel + 1])
    # Beyond the grid x must be exactly 1, or its slope, times a very late time, would not vanish.
    return np.where(next_edge > _PANELS, 1, np.clip(from_values + from_slopes, x0, x1))
