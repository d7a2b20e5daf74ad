"""Fit growth curves to a series of running totals."""

from verhulst._mathematics.fitting import Fit, fit

__all__ = ["Fit", "fit"]
