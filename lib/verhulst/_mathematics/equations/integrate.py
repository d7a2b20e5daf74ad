"""SciPy's integrator, with bad times and failures turned into errors."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import solve_ivp

from verhulst._mathematics.arrays import Array
from verhulst._mathematics.errors import InputError


def times(t: ArrayLike) -> Array:
    days = np.asarray(t, dtype=float)
    if days.ndim != 1 or not len(days) or days[0] < 0 or not 0 < days[-1] < np.inf or any(np.diff(days) <= 0):
        raise InputError("Times must increase, from 0 or later to a time after 0.")
    return days


def integrate(slope: Callable[[float, Array], Any], start: ArrayLike, t: ArrayLike, **options: Any) -> Array:
    """The state at times `t`, as (time, variable), from `start` at time 0."""
    days = times(t)
    solution = solve_ivp(slope, (0, days[-1]), start, t_eval=days, **options)
    if not solution.success:
        raise InputError(f"The equations cannot be integrated with these values: {solution.message}")
    return solution.y.T
