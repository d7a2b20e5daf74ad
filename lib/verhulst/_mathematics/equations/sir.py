"""The SIR model."""

from numpy.typing import ArrayLike

from verhulst._mathematics.arrays import Array
from verhulst._mathematics.equations.integrate import integrate
from verhulst._mathematics.errors import InputError


def sir(t: ArrayLike, R0: float, recovery_time: float, infected: float = 1e-6) -> tuple[Array, Array, Array]:
    """The susceptible, infected and removed shares at times `t`, from the share `infected` at time 0.

    dS/dt = -k S I,   dI/dt = k S I - I/tau,   dR/dt = I/tau,   with tau = recovery_time and k = R0/tau.
    """
    if not (R0 >= 0 and recovery_time > 0 and 0 < infected <= 1):
        raise InputError("Need R0 at least 0, a positive recovery time, and an infected share in (0, 1].")

    def slope(_: float, state: Array) -> list[float]:
        recovering = state[1] / recovery_time
        falling_ill = R0 * state[0] * recovering
        return [-falling_ill, falling_ill - recovering, recovering]

    start = [1 - infected, infected, 0]
    S, I, R = integrate(slope, start, t, method="LSODA", rtol=1e-10, atol=1e-8 * infected).T  # noqa: E741
    return S, I, R
