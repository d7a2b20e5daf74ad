"""SciPy's integrator, with bad times and failures turned into errors."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import solve_ivp

from verhulst._mathematics.arrays import Array
from verhulst._mathematics.errors import InputError


def checked_times(t: ArrayLike) -> Array:
    days = np.asarray(t, dtype=float)
    increasing = days.ndim == 1 and len(days) > 0 and (np.diff(days) > 0).all()
    if not (increasing and days[0] >= 0 and 0 < days[-1] < np.inf):
        raise InputError("Times must increase, from 0 or later to a time after 0.")
    return days


def integrate(slope: Callable[[float, Array], Any], start: ArrayLike, t: ArrayLike, **options: Any) -> Array:
    """The state at times `t`, as (time, variable), from `start` at time 0."""
    days = checked_times(t)
    solution = solve_ivp(slope, (0, days[-1]), start, t_eval=days, **options)
    if not solution.success:
        raise InputError(f"The equations cannot be integrated with these values: {solution.message}")
    return solution.y.T
