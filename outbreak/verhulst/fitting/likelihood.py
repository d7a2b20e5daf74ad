"""The likelihood of the new cases, whose errors can be independent where those of totals cannot.

A step's count is negative binomial: its variance is mean + dispersion * mean^2.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import gammaln, xlog1py, xlogy

from verhulst import anomalies
from verhulst.arrays import Array, Flags, Indices
from verhulst.fitting.coordinates import Coordinates
from verhulst.fitting.optimise import Residuals
from verhulst.observed import Reports
from verhulst.series import case_size

POISSON = 1e-14  # as a dispersion: as good as none, but one can divide by it
_LOG_DISPERSIONS = -16, 5  # from as good as Poisson, to nearly all the cases in one step
_LEAST_MEAN = 1e-12  # of the total. It keeps a stray case far from every wave possible, if very unlikely
_NEAR_MEAN = 1e-5  # closer than this share of the mean, a deviance is lost to rounding


@dataclass(frozen=True)
class NewCases:
    """Cases between successive reports. A gap, or a stretch that a correction undid, is one longer step."""

    coordinates: Coordinates
    case_size: float  # what one case adds to the series. All else here is in cases
    edges: Array  # the scaled times at which steps begin and end
    first_total: float
    counts: Array  # one series, or one a row
    backlog: Array  # the excess in steps that are set aside, and 0 elsewhere
    unreported: Flags  # steps whose count is only an estimate. They are set aside too

    @classmethod
    def of(cls, coordinates: Coordinates, reports: Reports, skip_backlogs: bool) -> "NewCases":
        totals = reports.totals.to_numpy()
        one_case = case_size(totals)
        kept = anomalies.longest_non_decreasing(totals)
        t, totals = reports.t[kept], totals[kept] / one_case
        backlog = anomalies.backlogs(t, totals) if skip_backlogs else np.zeros(len(t) - 1)
        gaps_so_far = np.cumsum([0, *reports.unreported])
        unreported = np.diff(gaps_so_far[kept]) > 0
        return cls(
            coordinates, one_case, coordinates.scaled(t), totals[0], np.diff(totals), backlog, unreported
        )

    @property
    def unit(self) -> float:
        """The cases in a scaled total of 1."""
        return self.coordinates.unit / self.case_size

    @property
    def used(self) -> Array:
        """1 for each step that enters the likelihood, and 0 for each that is set aside."""
        return ((self.backlog == 0) & ~self.unreported).astype(float)

    def totals_without_backlogs(self) -> Array:
        """Return the scaled totals at the edges, less the excess of any backlogs."""
        return np.cumsum([self.first_total, *(self.counts - self.backlog)]) / self.unit

    def _means(self, scaled_totals: Array) -> Array:
        return self.unit * (np.maximum(np.diff(scaled_totals), 0) + _LEAST_MEAN)

    def means(self, theta: Array) -> Array:
        """Return the cases that the curve `theta` expects in each step."""
        return self._means(self.coordinates.totals(theta[None], self.edges)[0])

    def deviance_residuals(self, dispersion: float | Array) -> Residuals:
        """Build residuals whose squares add up to the deviance, so that least squares maximises the likelihood.

        With a row of counts for each problem, `dispersion` is a column with a value for each.
        """
        sizes, used = step_lengths(self.edges) / dispersion, self.used

        def residuals(thetas: Array, rows: Indices) -> tuple[Array, Array]:
            totals, jacobian = self.coordinates.totals_and_jacobian(thetas, self.edges)
            y, size = (self.counts, sizes) if self.counts.ndim == 1 else (self.counts[rows], sizes[rows])
            mean = self._means(totals)
            gap = y - mean
            variance = mean + mean**2 / size
            deviance = 2 * (xlog1py(y, gap / mean) - (y + size) * np.log1p(gap / (mean + size)))

            near = np.abs(gap) < _NEAR_MEAN * mean  # there the deviance is Pearson's gap^2 / variance
            deviance = np.where(near, gap**2 / variance, np.abs(deviance))
            errors = -np.sign(gap) * np.sqrt(deviance)
            divisor = variance * np.where(errors == 0, 1, errors)
            d_error_d_mean = np.where(near, variance**-0.5, -gap / divisor)
            return errors * used, np.diff(jacobian) * (self.unit * d_error_d_mean * used)[:, None]

        return residuals

    def log_likelihood(self, means: Array, dispersion: float) -> float:
        y, size = self.counts, step_lengths(self.edges) / dispersion
        terms = gammaln(y + size) - gammaln(size) - gammaln(y + 1)
        terms += xlogy(y, means / (means + size)) - size * np.log1p(means / size)
        return float(terms @ self.used)

    def best_dispersion(self, theta: Array) -> float:
        """Find the maximum-likelihood dispersion about a given curve."""
        means = self.means(theta)

        def cost(log_dispersion: float) -> float:
            return -self.log_likelihood(means, np.exp(log_dispersion))

        return float(np.exp(minimize_scalar(cost, bounds=_LOG_DISPERSIONS, method="bounded").x))


def step_lengths(t: Array) -> Array:
    """Measure each step in units of the median step. A sum of m independent counts has 1/m of their dispersion."""
    widths = np.diff(t)
    return widths / np.median(widths)
