"""Cases and deaths when the dead no longer infect or die."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import CubicSpline
from scipy.special import exprel

from verhulst._mathematics.arrays import Array
from verhulst._mathematics.equations.integrate import times
from verhulst._mathematics.errors import InputError


def high_mortality(
    t: ArrayLike, *, u0: float, v0: float, a: float, b: float, gamma: float, k0: float, alpha: float
) -> tuple[Array, Array]:
    """Cases u and deaths v at times `t`, from u0 and v0 at time 0. With w = u - v:

    du/dt = w (a - b w^gamma),   dv/dt = k0 exp(-alpha t) w.

    The equation for w is Bernoulli's, so this is the exact solution, up to two quadratures.
    """
    days = times(t)
    if not (0 <= v0 < u0 and min(a, b, gamma) > 0 and min(k0, alpha) >= 0):
        raise InputError("Need more cases than deaths; a, b and gamma above 0; k0 and alpha at least 0.")
    if gamma * a * days[-1] > 600:
        raise InputError("gamma * a * t is over 600, where the exact solution overflows. Stop sooner.")
    fastest = max(a, gamma * a, k0, alpha, gamma * b * (u0 - v0) ** gamma)
    grid = np.linspace(0, days[-1], int(np.clip(30 * fastest * days[-1], 50, 1e5)))
    growth = a * grid - k0 * grid * exprel(-alpha * grid)  # the integral of a - k
    crowding = CubicSpline(grid, np.exp(gamma * growth)).antiderivative()(grid)
    w = np.exp(growth - np.log((u0 - v0) ** -gamma + b * gamma * crowding) / gamma)
    v = v0 + CubicSpline(grid, k0 * np.exp(-alpha * grid) * w).antiderivative()(days)
    return CubicSpline(grid, w)(days) + v, v
