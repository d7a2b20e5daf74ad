"""`verhulst.fit` and its result: a fitted curve that can also put itself in words and draw itself."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from verhulst._mathematics.arrays import Array
from verhulst._mathematics.curves import MODELS
from verhulst._mathematics.fitting import METHODS, UNBOUNDED, FittedCurve, fit_curve
from verhulst._mathematics.oddities import is_level
from verhulst._mathematics.series import DAY, elapsed, label
from verhulst._outbreak.forecasting.doubling import doubling_time

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SYMBOLS = {"final_size": "K", "growth_rate": "r", "peak_time": "tp"}
_FARTHEST_DATED_PEAK = 20_000  # days. A peak over 50 years away is no date to quote
_PEAK_SEARCH_POINTS = 2000
_DIP = 0.8  # two peaks are separate if the rate between them falls under this share of the lower
_LEAST_PEAK = 0.02  # of the highest. A lower bump cannot be seen in a plot


def fit(cases: pd.Series, model: str = "logistic", waves: int | str = 1, method: str = "cumulative") -> "Fit":
    """Fit a growth curve, or a sum of them, to running totals. No starting values are needed.

    Parameters
    ----------
    cases : Series or sequence
        Running totals, indexed by dates or numbers. Blanks are missing, not zero.
    model : str
        With K the final size and r the growth rate::

            "logistic"      dN/dt = r N (1 - N/K)
            "gompertz"      dN/dt = r N ln(K/N)
            "richards"      dN/dt = (r/gamma) N (1 - (N/K)^gamma)
            "generalized"   dN/dt = r N^alpha (1 - N/K)^beta

    waves : int or "auto"
        How many curves to sum. With ``"auto"``, the BIC of the new cases decides.
    method : str
        ``"cumulative"`` is least squares on the totals, and ``"rate"`` on the new cases against the total.
        ``"poisson"`` and ``"negbin"`` maximise the likelihood of the new cases.

    Returns
    -------
    Fit
        The curve, its parameters, and the interval of its final size.

    Raises
    ------
    InputError
        If the series is empty, all zero, too short or not a series of totals.

    Examples
    --------
    >>> import verhulst
    >>> fit = verhulst.fit([3, 8, 21, 50, 108, 196, 291, 356, 388, 401])
    >>> round(fit.final_size), round(fit.params["growth_rate"], 2)
    (411, 0.96)
    """
    curve = fit_curve(cases, model, waves, method)
    return Fit(**vars(curve))  # the same fields, with the methods below


class Fit(FittedCurve):
    """A fitted curve, as `verhulst.fit` returns it. It can be pickled, and so sent to another process.

    ``peak_time`` is in days since the first date, or in the index's own numbers if it has no dates.

    Attributes
    ----------
    cases : Series
        The totals that were given, in time order.
    model, method : str
        As given to `verhulst.fit`.

    Examples
    --------
    The first five of these totals cannot show where the outbreak will end. All ten can.

    >>> import verhulst
    >>> totals = [3, 8, 21, 50, 108, 196, 291, 356, 388, 401]
    >>> verhulst.fit(totals[:5]).identified, verhulst.fit(totals).identified
    (False, True)
    """

    @property
    def doubling_time(self) -> float | None:
        """The days in which new cases are doubling now; if negative, halving.

        It compares the last week with the one before, and so owes nothing to the curve. It is None if they
        differ by no more than chance, if either had no cases, or if the series is not dated counts.
        """
        return doubling_time(self.reports)

    @property
    def peaks(self) -> int:
        """How many separate peaks the curve's new cases make. Several `waves` may only shape one bell."""
        if self.waves == 1:
            return 1
        t = elapsed(self.cases.index, self.cases.index[0])
        times = np.linspace(t[0], t[-1], _PEAK_SEARCH_POINTS)
        if isinstance(self.cases.index, pd.DatetimeIndex):
            times = self.cases.index[0] + times * DAY
        return max(_count_peaks(self.rate(times).to_numpy()), 1)

    def summary(self) -> str:
        """The answer, the equation, the parameters and the warnings, in words.

        Returns
        -------
        str
            Several lines. Printing the fit shows the same.

        Examples
        --------
        >>> import verhulst
        >>> fit = verhulst.fit([3, 8, 21, 50, 108, 196, 291, 356, 388, 401])
        >>> print(fit.summary().splitlines()[3])
        Model: one logistic wave with dN/dt = r N (1 - N/K)
        """
        paragraphs = [self._answer(), _model_lines(self) + _parameter_lines(self) + _growth_lines(self)]
        if warnings := self.warnings:
            paragraphs.append([f"Warning: {warning}" for warning in warnings])
        return "\n\n".join("\n".join(lines) for lines in paragraphs)

    def __repr__(self) -> str:
        return self.summary()

    def _answer(self) -> list[str]:
        low, high = self.final_size_interval
        counted = self.cases.iloc[-1]
        if np.isinf(high):
            why = "the data give no upper bound on the curve's plateau"
            if "upper" in self._interval.not_found:
                why = "the search for an upper bound did not converge"
            return [f"The final size cannot be known yet: {why}. The count so far is {counted:,.10g}."]
        about, least, most = (_rounded(size, digits=3) for size in (self.final_size, low, high))
        answer = (
            f"Final size of the curve, its plateau: about {about}, with a 95 % interval of {least} to {most}."
        )
        if self._reports.unreported.any():
            missing = self.reports.iloc[-1] - counted
            answer += f" It includes roughly {_rounded(missing, digits=2)} in periods with no count."
        if low < counted and not is_level(self.cases.to_numpy()):
            answer += f" That is for the curve, not for the count, which is already {counted:,.10g}."
        return [answer, "That holds only if the model does: no new wave, and no change in reporting."]

    def plot(self, ax: Any = None) -> "Figure":
        """The totals and the new cases, with the curve and, if the data bound it, its projection.

        Matplotlib's global settings are left as they are.

        Parameters
        ----------
        ax : Axes or a pair of Axes, optional
            Where to draw the totals, or the totals and the new cases. By default, on a new figure.

        Returns
        -------
        Figure
            The new figure, or the one that holds `ax`.

        Examples
        --------
        >>> import matplotlib.pyplot as plt
        >>> import verhulst
        >>> fit = verhulst.fit([3, 8, 21, 50, 108, 196, 291, 356, 388, 401])
        >>> figure, ax = plt.subplots()
        >>> fit.plot(ax) is figure
        True
        >>> plt.close(figure)
        """
        # Matplotlib is slow to load, and a fit does not need it.
        from verhulst._presentation.fit_plots import plot_fit

        return plot_fit(self, ax)


def _rounded(estimate: float, digits: int = 4) -> str:
    """To so many significant digits, with separators and no needless exponent."""
    value = float(f"{estimate:.{digits}g}")
    return f"{value:,.10g}"


def _count_peaks(rates: Array) -> int:
    # Imported only now: it is slow to load, and a single wave does not need it.
    from scipy.signal import find_peaks

    padded = np.pad(rates, 1)  # so that a rise at the end of the data counts too
    tops, found = find_peaks(padded, height=_LEAST_PEAK * rates.max(), prominence=0)
    return int(np.count_nonzero(found["prominences"] >= (1 - _DIP) * padded[tops]))


def _model_lines(fit: Fit) -> list[str]:
    model, index = MODELS[fit.model], fit.cases.index
    used = fit.reports.index.intersection(index)
    first, last = label(used[0]), label(used[-1])
    curve = f"a sum of {fit.waves} {fit.model} waves, each" if fit.waves > 1 else f"one {fit.model} wave"
    if fit.peaks < fit.waves:
        peaks = "one peak" if fit.peaks == 1 else f"{fit.peaks} peaks"
        curve = f"{peaks}, drawn with {fit.waves} {fit.model} components, each"
    clock = f", t in days since {label(index[0])}" if isinstance(index, pd.DatetimeIndex) else ""
    return [
        f"Model: {curve} with {model.equation}",
        f"  {model.solution}{clock}",
        f"Fitted by {METHODS[fit.method]}: {len(used):,} counts, {first} to {last}, RSS {fit.rss:.4g}",
    ]


def _parameter_lines(fit: Fit) -> list[str]:
    index = fit.cases.index
    part = "component" if fit.peaks < fit.waves else "wave"
    lines = []
    for number, wave in fit.components.iterrows():
        texts = {name: f"{_SYMBOLS.get(name, name)} = {_rounded(value)}" for name, value in wave.items()}
        if wave["final_size"] > UNBOUNDED * fit.cases.max():
            texts |= {"final_size": "K unbounded", "peak_time": "tp unbounded"}
        elif isinstance(index, pd.DatetimeIndex) and abs(wave["peak_time"]) < _FARTHEST_DATED_PEAK:
            peak_date = index[0] + round(wave["peak_time"]) * DAY
            texts["peak_time"] += f" ({label(peak_date)})"
        lead = f"{part} {number}: " if fit.waves > 1 else ""
        lines.append(f"  {lead}{', '.join(texts.values())}")
    if "baseline" in fit.params:
        lines.append(f"  plus a baseline of {_rounded(fit.params['baseline'])}, to meet the first total")
    return lines


def _growth_lines(fit: Fit) -> list[str]:
    lines = []
    if interval := fit.growth_rate_interval:
        rate, low, high = (_rounded(value, digits=3) for value in (fit.params["growth_rate"], *interval))
        lines.append(f"Growth rate r: {rate}, with a 95 % interval of {low} to {high}.")
    if days := fit.doubling_time:
        change = "doubling" if days > 0 else "halving"
        lines.append(f"New cases are now {change} every {_rounded(abs(days), digits=2)} days.")
    return lines
