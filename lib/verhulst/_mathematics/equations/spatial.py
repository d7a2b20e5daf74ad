"""Cases and deaths that also diffuse, on a line or a map that nobody enters or leaves."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.ndimage import laplace

from verhulst._mathematics.arrays import Array
from verhulst._mathematics.equations.integrate import integrate
from verhulst._mathematics.errors import InputError


def spread(
    t: ArrayLike,
    u0: ArrayLike,
    v0: ArrayLike = 0.0,
    *,
    spacing: float,
    a: float,
    b: ArrayLike,
    gamma: float = 1.0,
    d1: float,
    d2: float = 0.0,
    k0: float = 0.0,
    alpha: float = 0.0,
    high_mortality: bool = False,
) -> tuple[Array, Array]:
    """Densities of cases u and deaths v as (time, x) or (time, y, x), from u0 and v0 at time 0.

    du/dt = d1 Δw + w (a - b w^gamma),   dv/dt = d2 Δw + k0 exp(-alpha t) w,

    where w is u - v if `high_mortality`, and u otherwise. The grid has one or two dimensions, with cells
    `spacing` wide; `b` may vary over it. The error is of second order in `spacing`.
    """
    start = np.array(np.broadcast_arrays(u0, v0), dtype=float)
    if start.ndim not in (2, 3) or not np.isfinite(start).all() or spacing <= 0 or min(d1, d2) < 0:
        raise InputError("Need a finite start in 1 or 2 dimensions, spacing above 0, d1 and d2 at least 0.")
    if high_mortality and d2 > d1:
        raise InputError("With d2 above d1, u - v diffuses backwards in time and has no stable solution.")

    def slope(now: float, flat: Array) -> Array:
        u, v = flat.reshape(start.shape)
        w = u - v if high_mortality else u
        mixing = laplace(w, mode="nearest") / spacing**2  # a copied edge cell means zero flux
        growth = w * (a - b * np.maximum(w, 0) ** gamma)
        return np.ravel([d1 * mixing + growth, d2 * mixing + k0 * np.exp(-alpha * now) * w])

    # A front is pulled along by densities below any tolerance, so error control alone would let them
    # oscillate. Keep each step inside the explicit method's range of stability.
    stable = 0.6 * spacing**2 / (d1 * (start.ndim - 1)) if d1 else np.inf
    tiny = 1e-10 * (np.abs(start).max() or 1)
    states = integrate(slope, start.ravel(), t, rtol=1e-7, atol=tiny, max_step=stable)
    u, v = np.moveaxis(states.reshape(-1, *start.shape), 1, 0)
    return u, v
