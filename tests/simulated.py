"""Simulated outbreaks, drawn with NumPy alone so that they owe nothing to the library."""

import numpy as np
import pandas as pd

T = np.arange(70)


def logistic(t, K, r, peak):
    return K / (1 + np.exp(-r * (t - peak)))


def totals(new, step="D"):
    return pd.Series(np.cumsum(new), pd.date_range("2021-01-01", periods=len(new), freq=step))


def noisy(curve, seed=0, size=10):
    """Negative-binomial new cases about a curve's, with a dispersion of 1 / size."""
    means = np.diff(curve, prepend=0)
    return totals(np.random.default_rng(seed).negative_binomial(size, size / (size + means)))
