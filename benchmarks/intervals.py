"""How often the 95 % interval holds the true final size or growth rate, on simulated outbreaks."""

import warnings

import numpy as np
import pandas as pd
from scipy.optimize import curve_fit
from scipy.special import expit

import verhulst


def logistic(t: np.ndarray, size: float, rate: float, peak: float) -> np.ndarray:
    return size * expit(rate * (t - peak))


def outbreak(rng: np.random.Generator, dispersion: float, cut: float) -> tuple[pd.Series, float, float]:
    """Totals that end `cut` / r days after the peak, and their true final size and growth rate."""
    size, rate = 10 ** rng.uniform(3, 5.5), rng.uniform(0.1, 0.3)
    peak = np.log(size / 5) / rate
    means = np.diff(logistic(np.arange(round(peak + cut / rate) + 1), size, rate, peak), prepend=0)
    return pd.Series(rng.negative_binomial(1 / dispersion, 1 / (1 + dispersion * means)).cumsum()), size, rate


def textbook_interval(cases: pd.Series) -> tuple[float, float]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        start = [1.5 * cases.max(), 0.2, 0.8 * len(cases)]
        best, covariance = curve_fit(logistic, cases.index.to_numpy(), cases, start, maxfev=20_000)
    return best[0] - 1.96 * covariance[0, 0] ** 0.5, best[0] + 1.96 * covariance[0, 0] ** 0.5


def coverage(dispersion: float, cut: float, runs: int, method: str = "cumulative") -> dict[str, float]:
    rng, rows = np.random.default_rng(0), []
    for _ in range(runs):
        cases, size, rate = outbreak(rng, dispersion, cut)
        fit = verhulst.fit(cases, method=method)
        low, high = fit.final_size_interval
        their_low, their_high = textbook_interval(cases)
        slowest, fastest = fit.growth_rate_interval or (np.nan, np.nan)  # no interval is a miss
        rows.append(
            [
                low <= size <= high,
                (high - low) / size,
                their_low <= size <= their_high,
                slowest <= rate <= fastest,
            ]
        )
    ours, widths, theirs, rates = np.transpose(rows)
    return {
        "covered": ours.mean(),
        "median width": float(np.median(widths)),
        "curve_fit covered": theirs.mean(),
        "growth rate covered": rates.mean(),
    }


if __name__ == "__main__":
    settings = [(0.1, 1), (0.02, 1), (0.3, 1), (0.1, -1), (0.1, 5)]
    for method in ("cumulative", "negbin"):
        table = [
            {"dispersion": d, "r × days past the peak": cut} | coverage(d, cut, 400, method)
            for d, cut in settings
        ]
        print(method, pd.DataFrame(table).round(3).to_string(index=False), sep="\n")
