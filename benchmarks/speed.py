"""The bootstrap, the forecast and the outlook against SciPy's curve_fit, in one run, and at ten times the length."""

import timeit
import tracemalloc
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd
from scipy.optimize import curve_fit

import verhulst


def logistic(t: np.ndarray, size: float, rate: float, peak: float) -> np.ndarray:
    return size / (1 + np.exp(-rate * (t - peak)))


def outbreak(days: int) -> pd.Series:
    """A simulated logistic outbreak that fills `days`, with negative-binomial noise."""
    means = np.diff(logistic(np.arange(days), 500 * days, 12 / days, 0.55 * days), prepend=0)
    new = np.random.default_rng(0).negative_binomial(10, 10 / (10 + means))
    return pd.Series(new.cumsum().astype(float), pd.date_range("2020-01-01", periods=days))


def seconds(work: Callable[[], object], repeat: int = 7) -> float:
    return min(timeit.repeat(work, number=1, repeat=repeat))


def megabytes(work: Callable[[], object]) -> float:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def bootstrap(days: int) -> None:
    fit = verhulst.fit(outbreak(days))
    t, draws, start = np.arange(days, dtype=float), fit.simulate(1000).to_numpy(), list(fit.params.values())

    def loop(**options: float) -> np.ndarray:
        return np.array([curve_fit(logistic, t, draw, start, **options)[0] for draw in draws])

    ours, theirs = seconds(fit.bootstrap), seconds(loop, 3)
    # With its default tolerances curve_fit stops short of 1e-6, so the parameters are compared at tighter ones.
    gap = np.abs(fit.bootstrap().to_numpy() / loop(ftol=1e-14, xtol=1e-14) - 1).max()
    print(
        f"bootstrap(1000), {days} days: {1000 * ours:.0f} ms, {theirs / ours:.1f} times as fast as a curve_fit "
        f"loop; parameters within {gap:.0e}; {megabytes(fit.bootstrap):.0f} MB"
    )


def against_one_fit(function: Callable[[pd.Series], object], days: int) -> None:
    # Cut short, since an outlook on a wave that is over costs less.
    cases = outbreak(days * 3 // 2).iloc[:days]
    t, work = np.arange(days, dtype=float), partial(function, cases)
    theirs = seconds(lambda: curve_fit(logistic, t, cases.to_numpy(), [cases.max(), 8 / days, days / 2]), 30)
    ours = seconds(work, 30)
    print(
        f"{function.__name__}, {days} days: {1000 * ours:.1f} ms, {ours / theirs:.1f} curve_fit calls; "
        f"{megabytes(work):.2f} MB"
    )


if __name__ == "__main__":
    for scale in (1, 10):
        bootstrap(60 * scale)
    for days in (60, 365, 3650):
        against_one_fit(verhulst.forecast, days)
        against_one_fit(verhulst.outlook, days)
