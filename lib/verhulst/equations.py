"""Solvers for the models that are more than one growth curve."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import solve_ivp
from scipy.interpolate import CubicSpline
from scipy.ndimage import laplace
from scipy.special import exprel

from verhulst import InputError
from verhulst.arrays import Array

__all__ = ["high_mortality", "sir", "spread", "stochastic_logistic"]

# For high_mortality.
_POINTS_PER_TIME_SCALE = 30  # a spline's error goes as the fourth power of its step: about 1e-6
_FEWEST_POINTS, _MOST_POINTS = 50, 100_000
_LARGEST_LOG = 600  # leaves room to integrate its exponential without overflow

# For spread.
# The Laplacian decays at up to 4 d / spacing^2 in each dimension, and SciPy's Runge-Kutta method is stable
# while rate * step is under 3.3. That allows 0.83 spacing^2 / d; we stay a little inside it.
_STABLE_STEP = 0.6


def _checked_times(t: ArrayLike) -> Array:
    days = np.asarray(t, dtype=float)
    increasing = days.ndim == 1 and len(days) > 0 and (np.diff(days) > 0).all()
    if not (increasing and days[0] >= 0 and 0 < days[-1] < np.inf):
        raise InputError("Times must increase, from 0 or later to a time after 0.")
    return days


def _integrate(slope: Callable[[float, Array], Any], start: ArrayLike, t: ArrayLike, **options: Any) -> Array:
    """Integrate from `start` at time 0, and return the state at times `t`, as (time, variable)."""
    days = _checked_times(t)
    solution = solve_ivp(slope, (0, days[-1]), start, t_eval=days, **options)
    if not solution.success:
        raise InputError(f"The equations cannot be integrated with these values: {solution.message}")
    return solution.y.T


def sir(t: ArrayLike, R0: float, recovery_time: float, infected: float = 1e-6) -> tuple[Array, Array, Array]:
    """Solve the SIR model for the susceptible, infected and removed shares of a population.

    With tau the recovery time and k = R0 / tau::

        dS/dt = -k S I
        dI/dt = k S I - I / tau
        dR/dt = I / tau

    Parameters
    ----------
    t : array_like
        Increasing times, from 0 or later.
    R0 : float
        The basic reproduction number.
    recovery_time : float
        How long a case is infectious, on average.
    infected : float
        The share that is infected at time 0. All others are susceptible.

    Returns
    -------
    S, I, R : ndarray
        The three shares at each time.

    Examples
    --------
    The final size z solves z = 1 - exp(-R0 z), which for R0 = 2 is 0.797.

    >>> from verhulst.equations import sir
    >>> S, I, R = sir([0, 400], R0=2, recovery_time=5)
    >>> R.round(3)
    array([0.   , 0.797])
    """
    if not (R0 >= 0 and recovery_time > 0 and 0 < infected <= 1):
        raise InputError("Need R0 at least 0, a positive recovery time, and an infected share in (0, 1].")

    def slope(_: float, state: Array) -> list[float]:
        susceptible, infectious, _removed = state
        recovering = infectious / recovery_time
        falling_ill = R0 * susceptible * recovering
        return [-falling_ill, falling_ill - recovering, recovering]

    start = [1 - infected, infected, 0]
    # The absolute tolerance must be far below the first cases, or the outbreak would start at a wrong time.
    states = _integrate(slope, start, t, method="LSODA", rtol=1e-10, atol=1e-8 * infected)
    return states[:, 0], states[:, 1], states[:, 2]


def stochastic_logistic(
    start: float,
    growth_rate: ArrayLike,
    final_size: ArrayLike,
    force: ArrayLike = 0.0,
    alpha: float = 1.0,
    beta: float = 1.0,
) -> Array:
    """Integrate paths of ``dN/dt = r(t) N^alpha (1 - N/K(t))^beta + f(t)``.

    Each coefficient holds through its day, so the equation is an ordinary one and the caller chooses the
    noise. N stays at or above 0. Above K it is pulled back if beta is 1; other powers are undefined there,
    and count as 0.

    Parameters
    ----------
    start : float
        N on day 0.
    growth_rate, final_size, force : float or array_like
        r, K and f: each a number, or an array (path, day).
    alpha, beta : float
        The exponents.

    Returns
    -------
    ndarray
        N as (path, day), from day 0 to the end of the last day.

    Examples
    --------
    One path, which grows on its first day and not on its second.

    >>> from verhulst.equations import stochastic_logistic
    >>> stochastic_logistic(500, growth_rate=[[1, 0]], final_size=1000).round()
    array([[500., 731., 731.]])
    """
    coefficients = [np.atleast_2d(given).astype(float) for given in (growth_rate, final_size, force)]
    r, K, f = np.broadcast_arrays(*coefficients)
    if start < 0 or not (K > 0).all() or not np.isfinite(r + f).all():
        raise InputError("The start must be 0 or more, the final size positive, and rate and force finite.")

    def slope(day: int, _: float, total: Array) -> Array:
        total = np.maximum(total, 0)
        remaining = 1 - total / K[:, day]
        saturation = remaining if beta == 1 else np.maximum(remaining, 0) ** beta
        return r[:, day] * total**alpha * saturation + f[:, day]

    path_count, day_count = r.shape
    paths = np.full((path_count, day_count + 1), float(start))
    for day in range(day_count):
        (end,) = _integrate(partial(slope, day), paths[:, day], [1], rtol=1e-7, atol=1e-6, first_step=0.5)
        paths[:, day + 1] = np.maximum(end, 0)
    return paths


def high_mortality(
    t: ArrayLike, *, u0: float, v0: float, a: float, b: float, gamma: float, k0: float, alpha: float
) -> tuple[Array, Array]:
    """Solve for cases u and deaths v, when only the living cases w = u - v infect and die.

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
    days = _checked_times(t)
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
    """Solve for the densities of cases u and deaths v that grow and diffuse.

    ::

        du/dt = d1 Δw + w (a - b w^gamma)
        dv/dt = d2 Δw + k0 exp(-alpha t) w

    The method of lines solves them, with an error of second order in `spacing`.

    Parameters
    ----------
    t : array_like
        Increasing times, from 0 or later.
    u0, v0 : array_like
        The densities at time 0, on a grid of one or two dimensions.
    spacing : float
        The width of a cell of that grid.
    a, b, gamma : float
        The early growth rate, and the strength and exponent of its brake. `b` may vary over the grid.
    d1, d2 : float
        The diffusion coefficients.
    k0, alpha : float
        The death rate at time 0, and the rate at which it decays.
    high_mortality : bool
        Whether w is the living cases, u - v. Otherwise it is u.

    Returns
    -------
    u, v : ndarray
        The densities, as (time, x) or (time, y, x).

    Examples
    --------
    Without growth, the cases only even out.

    >>> from verhulst.equations import spread
    >>> u, v = spread([0, 50], [9, 0, 0], spacing=1, a=0, b=0, d1=1)
    >>> u.round(3)
    array([[9., 0., 0.],
           [3., 3., 3.]])
    """
    start = np.array(np.broadcast_arrays(u0, v0), dtype=float)
    dimensions = start.ndim - 1
    if dimensions not in (1, 2) or not np.isfinite(start).all() or spacing <= 0 or min(d1, d2) < 0:
        raise InputError("Need a finite start in 1 or 2 dimensions, spacing above 0, d1 and d2 at least 0.")
    if high_mortality and d2 > d1:
        raise InputError("With d2 above d1, u - v diffuses backwards in time and has no stable solution.")

    def slope(now: float, flat: Array) -> Array:
        u, v = flat.reshape(start.shape)
        w = u - v if high_mortality else u
        laplacian = laplace(w, mode="nearest") / spacing**2  # a copied edge cell means zero flux
        growth = w * (a - b * np.maximum(w, 0) ** gamma)
        dying = k0 * np.exp(-alpha * now) * w
        return np.ravel([d1 * laplacian + growth, d2 * laplacian + dying])

    # A front is pulled along by densities below any tolerance, so error control alone would let them
    # oscillate. Keep each step inside the explicit method's range of stability.
    longest_step = _STABLE_STEP * spacing**2 / (d1 * dimensions) if d1 else np.inf
    scale = np.abs(start).max() or 1
    states = _integrate(slope, start.ravel(), t, rtol=1e-7, atol=1e-10 * scale, max_step=longest_step)
    states = states.reshape(-1, *start.shape)
    return states[:, 0], states[:, 1]
