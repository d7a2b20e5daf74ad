"""What `verhulst.fit` returns. Each of its jobs is done in a file of its own."""

from functools import cached_property
from typing import TYPE_CHECKING, Any
from warnings import warn

import numpy as np
import pandas as pd

from verhulst.fitting import bootstrap, diagnostics
from verhulst.fitting.curve import FittedCurve
from verhulst.fitting.intervals import Intervals
from verhulst.fitting.summary import in_words
from verhulst.series import warn_unless_counts

if TYPE_CHECKING:
    from matplotlib.figure import Figure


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

    @cached_property
    def intervals(self) -> Intervals:
        return Intervals(self)

    @cached_property
    def final_size_interval(self) -> tuple[float, float]:
        """The 95 % interval of the final size, if the model holds; ``(low, inf)`` if there is no upper bound.

        It comes from the same method as `final_size`, and allows for chance in the cases already counted, so
        it may reach below the count. But once the count is 2 % past the plateau, the curve does not describe
        the data, and the interval starts at the count. If the search for an end does not converge, that end is
        left open, with a ``RuntimeWarning`` and a line in `warnings`.
        """
        for message in self.intervals.failures:
            warn(message, RuntimeWarning, stacklevel=3)  # past cached_property, to the caller
        return self.intervals.final_size

    @property
    def growth_rate_interval(self) -> tuple[float, float] | None:
        """The 95 % interval of ``params["growth_rate"]``, if the model holds.

        Like `final_size_interval`, it comes from the same method as the estimate. It is None for a sum of
        waves, or if the data do not fix the rate.
        """
        return self.intervals.growth_rate

    @property
    def identified(self) -> bool:
        """Whether the data were found to set an upper bound on the final size."""
        return bool(np.isfinite(self.final_size_interval[1]))

    @property
    def bic(self) -> float:
        """The Bayesian information criterion of this model for the new cases. Lower is better.

        It does not depend on the method, and is infinite if there are too few new cases to judge by.
        """
        best = self.intervals.negative_binomial
        return np.inf if best is None else float(best.bic)

    @property
    def warnings(self) -> list[str]:
        """Large anomalies in the data, parameters at a bound, and reasons to doubt the final size."""
        return diagnostics.warnings(self, self.intervals)

    def simulate(self, draws: int = 1000, seed: int | None = 0) -> pd.DataFrame:
        """Simulate outbreaks whose new cases are negative binomial about the curve's.

        Their variance is ``mean + dispersion × mean²``. A ``negbin`` fit has its own dispersion. For the other
        methods it is matched to the squared residuals of the new cases.

        Parameters
        ----------
        draws : int
            How many outbreaks.
        seed : int or None
            For the random numbers. None gives other draws each time.

        Returns
        -------
        DataFrame
            Running totals, with a row for each draw and a column for each time.

        Warns
        -----
        UserWarning
            If the totals are not whole numbers, so that the size of one case had to be inferred.
        """
        warn_unless_counts(self.totals, stacklevel=2)
        return bootstrap.simulated(self, draws, seed)

    def bootstrap(self, draws: int = 1000, seed: int | None = 0) -> pd.DataFrame:
        """Run the parametric bootstrap: refit each row of ``simulate(draws, seed)`` by the same method.

        Parameters
        ----------
        draws, seed : int
            As in `simulate`.

        Returns
        -------
        DataFrame
            The curve's parameters and its ``final_size``, with a row for each draw.

        Examples
        --------
        >>> import verhulst
        >>> fit = verhulst.fit([3, 8, 21, 50, 108, 196, 291, 356, 388, 401])
        >>> fit.bootstrap()["final_size"].quantile([0.025, 0.975]).round(-1).tolist()
        [370.0, 450.0]
        """
        warn_unless_counts(self.totals, stacklevel=2)
        return bootstrap.refits(self, draws, seed)

    def summary(self) -> str:
        """Describe the fit in words: the final size, the equation, the parameters and the warnings.

        Returns
        -------
        str
            Several lines. Printing the fit shows the same.
        """
        return in_words(self, self.intervals)

    def __repr__(self) -> str:
        return self.summary()

    def plot(self, ax: Any = None) -> "Figure":
        """Plot the totals and the new cases, with the curve and its projection.

        The projection is short unless the data bound the final size. Matplotlib's global settings are left as they are.

        Parameters
        ----------
        ax : Axes or a pair of Axes, optional
            Where to draw the totals, or the totals and the new cases. By default, on a new figure.

        Returns
        -------
        Figure
            The new figure, or the one that holds `ax`.
        """
        from verhulst.fitting.picture import plot_fit  # imported here: Matplotlib is slow to load

        return plot_fit(self, self.intervals, ax)
