"""Solvers for the models that are more than one growth curve."""

from verhulst._mathematics.equations import high_mortality, sir, spread, stochastic_logistic

__all__ = ["high_mortality", "sir", "spread", "stochastic_logistic"]
