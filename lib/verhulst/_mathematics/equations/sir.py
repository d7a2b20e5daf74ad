"""The SIR model."""

from numpy.typing import ArrayLike

from verhulst._mathematics.arrays import Array
from verhulst._mathematics.equations.integrate import integrate
from verhulst._mathematics.errors import InputError


def sir(t: ArrayLike, R0: float, recovery_time: float, infected: float = 1e-6) -> tuple[Array, Array, Array]:
    """The susceptible, infected and removed shares of a population.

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
    states = integrate(slope, start, t, method="LSODA", rtol=1e-10, atol=1e-8 * infected)
    return states[:, 0], states[:, 1], states[:, 2]
