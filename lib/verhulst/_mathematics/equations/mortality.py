"""Cases and deaths when the dead no longer infect or die."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import CubicSpline
from scipy.special import exprel

from verhulst._mathematics.arrays import Array
from verhulst._mathematics.equations.integrate import checked_times
from verhulst._mathematics.errors import InputError

_POINTS_PER_TIME_SCALE = 30  # a spline's error goes as the fourth power of its step: about 1e-6
_FEWEST_POINTS, _MOST_POINTS = 50, 100_000
_LARGEST_LOG = 600  # leaves room to integrate its exponential without overflow


def high_mortality(
    t: ArrayLike, *, u0: float, v0: float, a: float, b: float, gamma: float, k0: float, alpha: float
) -> tuple[Array, Array]:
    """Cases u and deaths v, when only the living cases w = u - v infect and die.

    ::

        du/dt = w (a - b w^gamma)
        dv/dt = k0 exp(-alpha t) w

    The equation for w is Bernoulli's, so this is the exact solution, up to two quadratures.

    Parameters
    ----------
    t : array_like
        Increasing times, from 0 or later.
    u0, v0 : float
        Cases and deaths at time 0.
    a, b, gamma : float
        The early growth rate, and the strength and exponent of its brake.
    k0, alpha : float
        The death rate at time 0, and the rate at which it decays.

    Returns
    -------
    u, v : ndarray
        Cases and deaths at each time.

    Examples
    --------
    With no deaths and gamma = 1 this is the logistic curve, which ends at a / b.

    >>> from verhulst.equations import high_mortality
    >>> u, v = high_mortality([0, 100], u0=1, v0=0, a=0.3, b=0.001, gamma=1, k0=0, alpha=0)
    >>> u.round()
    array([  1., 300.])
    """
    days = checked_times(t)
    if not (0 <= v0 < u0 and min(a, b, gamma) > 0 and min(k0, alpha) >= 0):
        raise InputError("Need more cases than deaths; a, b and gamma above 0; k0 and alpha at least 0.")
    if gamma * a * days[-1] > _LARGEST_LOG:
        raise InputError("gamma * a * t is over 600, where the exact solution overflows. Stop sooner.")
    w0 = u0 - v0
    fastest_rate = max(a, gamma * a, k0, alpha, gamma * b * w0**gamma)
    points = np.clip(_POINTS_PER_TIME_SCALE * fastest_rate * days[-1], _FEWEST_POINTS, _MOST_POINTS)
    grid = np.linspace(0, days[-1], int(points))

    log_growth = a * grid - k0 * grid * exprel(-alpha * grid)  # the integral of a less the death rate
    crowding = CubicSpline(grid, np.exp(gamma * log_growth)).antiderivative()(grid)
    log_brake = np.log(w0**-gamma + b * gamma * crowding) / gamma
    w = np.exp(log_growth - log_brake)

    dying = k0 * np.exp(-alpha * grid) * w
    v = v0 + CubicSpline(grid, dying).antiderivative()(days)
    return CubicSpline(grid, w)(days) + v, v
