"""A curve that a notebook has fitted for itself, with the guards that would clutter its lesson."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from verhulst.arrays import Array, relative_jacobian
from verhulst.curves import bounded
from verhulst.series import elapsed

_WORST_CONDITION = 1e6  # beyond this, rounding error spoils the standard errors
_LEAST_SHARE = 0.3  # of a unit vector. Set by eye


class Regression:
    """The results of a least-squares fit to dated totals, in a form that any table can show.

    Parameters
    ----------
    curve : callable
        Takes the days since the first total, and then the parameters. The first of those is the final size.
    parameters : array_like
        Their best values, all positive.
    cases : pandas.Series
        The totals that were fitted. It is kept as an attribute.

    Attributes
    ----------
    estimates : pandas.Series
        The parameters, by their names in `curve`. If the final size is not `curves.bounded` it is infinite,
        and so is any parameter that grows with it.
    standard_errors : pandas.Series
        The square roots of the diagonal of ``s² (JᵀJ)⁻¹``. NaN unless the totals fix all the parameters.
    residuals : pandas.Series
        The totals less the curve.

    Examples
    --------
    >>> import pandas as pd
    >>> from verhulst.fitting import Regression
    >>> cases = pd.Series([9, 10, 11], pd.date_range("2020-03-01", periods=3))
    >>> Regression(lambda t, K: K + 0 * t, [10], cases).standard_errors.round(3).to_dict()
    {'K': 0.577}
    """

    def __init__(self, curve: Callable[..., Array], parameters: Any, cases: pd.Series) -> None:
        self.cases = cases
        self._curve = curve
        self._parameters = np.asarray(parameters, dtype=float)
        self.residuals = cases - self.predict(cases.index)
        self.estimates = pd.Series(self._parameters, list(inspect.signature(curve).parameters)[1:], copy=True)
        self.standard_errors = self.estimates * np.nan

        jacobian = relative_jacobian(curve, elapsed(cases.index, cases.index[0]), self._parameters)
        _, strengths, directions = np.linalg.svd(jacobian, full_matrices=False)
        if bounded(self._parameters[0], cases.max()) == np.inf:
            # The weakest direction is the one in which the fit runs away.
            self.estimates[np.abs(directions[-1]) > _LEAST_SHARE] = np.inf
            self.estimates.iloc[0] = np.inf
        elif strengths[0] < _WORST_CONDITION * strengths[-1]:
            s = np.sqrt(np.sum(self.residuals**2) / (len(cases) - len(strengths)))
            self.standard_errors = s * self.estimates * np.linalg.norm(directions.T / strengths, axis=1)

    def predict(self, dates: pd.DatetimeIndex) -> pd.Series:
        """Evaluate the curve's totals, which exist even if its final size is unbounded.

        Parameters
        ----------
        dates : pandas.DatetimeIndex
            The days.

        Returns
        -------
        pandas.Series
            The total on each.
        """
        return pd.Series(self._curve(elapsed(dates, self.cases.index[0]), *self._parameters), dates)
