"""Solvers for the models that are more than one growth curve. They use NumPy and SciPy alone."""

from verhulst.equations._mortality import high_mortality
from verhulst.equations._sir import sir
from verhulst.equations._spatial import spread
from verhulst.equations._stochastic import stochastic_logistic

__all__ = ["high_mortality", "sir", "spread", "stochastic_logistic"]
