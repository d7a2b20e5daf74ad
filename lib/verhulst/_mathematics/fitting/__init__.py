"""Fit growth curves to a series of running totals. Start with `estimate.py`, which calls all the rest.

The other parts of the library use only the names below.
"""

from verhulst._mathematics.fitting.coordinates import Coordinates
from verhulst._mathematics.fitting.estimate import METHODS, fit_curve
from verhulst._mathematics.fitting.profile import UNBOUNDED
from verhulst._mathematics.fitting.result import FittedCurve
from verhulst._mathematics.fitting.search import quick_fits

__all__ = ["METHODS", "UNBOUNDED", "Coordinates", "FittedCurve", "fit_curve", "quick_fits"]
