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
    """Paths of dN/dt = r(t) N^alpha (1 - N/K(t))^beta + f(t), as (path, day), with `start` on day 0.

    r is `growth_rate`, K `final_size` and f `force`. Each is a number or an array (path, day) and holds
    through its day, so the equation is an ordinary one and the caller chooses the noise. N stays at or
    above 0. Above K it is pulled back if beta is 1; other powers are undefined there, and count as 0.
    """
    r, size, f = np.broadcast_arrays(
        *(np.atleast_2d(x).astype(float) for x in (growth_rate, final_size, force))
    )
    if start < 0 or not (size > 0).all() or not np.isfinite(r + f).all():
        raise InputError("The start must be 0 or more, the final size positive, and rate and force finite.")

    def slope(day: int, _: float, total: Array) -> Array:
        total = np.maximum(total, 0)
        room = 1 - total / size[:, day]
        return r[:, day] * total**alpha * (room if beta == 1 else np.maximum(room, 0) ** beta) + f[:, day]

    paths = np.full((len(r), r.shape[1] + 1), float(start))
    for day in range(r.shape[1]):
        end = integrate(partial(slope, day), paths[:, day], [1], rtol=1e-7, atol=1e-6, first_step=0.5)
        paths[:, day + 1] = np.maximum(end[0], 0)
    return paths
