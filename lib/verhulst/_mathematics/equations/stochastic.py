"""The logistic equation with coefficients that change from day to day."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from verhulst._mathematics.arrays import Array
from verhulst._mathematics.equations.integrate import integrate
from verhulst._mathematics.errors import InputError


def stochastic_logistic(
    start: float,
    growth_rate: ArrayLike,
    final_size: ArrayLike,
    force: ArrayLike = 0.0,
    alpha: float = 1.0,
    beta: float = 1.0,
) -> Array:
    """Paths of ``dN/dt = r(t) N^alpha (1 - N/K(t))^beta + f(t)``.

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
        (end,) = integrate(partial(slope, day), paths[:, day], [1], rtol=1e-7, atol=1e-6, first_step=0.5)
        paths[:, day + 1] = np.maximum(end, 0)
    return paths
