"""Solvers for the models that are more than one growth curve. They use NumPy and SciPy alone."""

from verhulst._mathematics.equations.mortality import high_mortality
from verhulst._mathematics.equations.sir import sir
from verhulst._mathematics.equations.spatial import spread
from verhulst._mathematics.equations.stochastic import stochastic_logistic

__all__ = ["high_mortality", "sir", "spread", "stochastic_logistic"]
