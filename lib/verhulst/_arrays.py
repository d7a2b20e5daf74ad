"""Names for arrays in type annotations, and for the limits of floating point."""

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]

TINY = 1e-300  # stands in for 0 in a logarithm or a divisor; floats end near 1e-308
LARGEST_EXPONENT = 700  # exp overflows at 709.8
