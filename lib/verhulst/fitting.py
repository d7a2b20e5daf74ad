"""Fit growth curves to a series of running totals."""

from verhulst._presentation.fit import Fit, fit

__all__ = ["Fit", "fit"]
