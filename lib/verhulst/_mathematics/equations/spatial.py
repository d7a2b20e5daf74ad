"""Cases and deaths that also diffuse, on a line or a map that nobody enters or leaves."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.ndimage import laplace

from verhulst._mathematics.arrays import Array
from verhulst._mathematics.equations.integrate import integrate
from verhulst._mathematics.errors import InputError

# The Laplacian decays at up to 4 d / spacing^2 in each dimension, and SciPy's Runge-Kutta method is stable
# while rate * step is under 3.3. That allows 0.83 spacing^2 / d; we stay a little inside it.
_STABLE_STEP = 0.6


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
    """Densities of cases u and deaths v that grow and diffuse.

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
    states = integrate(slope, start.ravel(), t, rtol=1e-7, atol=1e-10 * scale, max_step=longest_step)
    states = states.reshape(-1, *start.shape)
    return states[:, 0], states[:, 1]
