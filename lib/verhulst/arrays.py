"""Names for arrays in type annotations, the limits of floating point, and derivatives by differences."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]

TINY = 1e-300  # stands in for 0 in a logarithm or a divisor; floats end near 1e-308
LARGEST_EXPONENT = 700  # exp overflows at 709.8
_STEP = 1e-6  # for central differences: near the cube root of a float's precision


def relative_jacobian(function: Callable[..., Array], x: Any, parameters: Array) -> Array:
    """Differentiate a function with respect to a relative change in each parameter. The shape is (x, parameter)."""
    steps = _STEP * np.diag(parameters)
    above = [function(x, *(parameters + step)) for step in steps]
    below = [function(x, *(parameters - step)) for step in steps]
    return np.subtract(above, below).T / (2 * _STEP)
