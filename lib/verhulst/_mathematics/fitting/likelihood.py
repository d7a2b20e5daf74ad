"""The likelihood of the new cases, whose errors can be independent where those of totals cannot."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.special import gammaln, xlog1py, xlogy

from verhulst._mathematics import oddities
from verhulst._mathematics.arrays import Array
from verhulst._mathematics.fitting.optimise import Residuals, Rows, descend
from verhulst._mathematics.fitting.waves import Waves

POISSON = 1e-14  # as a dispersion: variance = mean + dispersion * mean^2


@dataclass(frozen=True)
class NewCases:
    """Cases between successive reports. A gap, or a stretch that a correction undid, is one longer step."""

    waves: Waves
    edges: Array  # scaled times
    first_total: float
    counts: Array  # one series, or one a row
    backlog: Array  # the excess in steps that are set aside, and 0 elsewhere

    @classmethod
    def of(cls, waves: Waves, t: Array, totals: Array, skip_backlogs: bool) -> "NewCases":
        kept = oddities.rising(totals)
        t, totals = t[kept], totals[kept]
        backlog = oddities.backlogs(t, totals) * skip_backlogs
        return cls(waves, waves.scaled(t), totals[0], np.diff(totals), backlog)

    @property
    def used(self) -> Array:
        return (self.backlog == 0).astype(float)

    @property
    def steps(self) -> Array:
        """How many usual steps each spans. A sum of m independent counts has 1/m of their dispersion."""
        widths = np.diff(self.edges)
        return widths / np.median(widths)

    def smooth_totals(self) -> Array:
        """Scaled totals at the edges, without the backlogs."""
        return np.cumsum([self.first_total, *(self.counts - self.backlog)]) / self.waves.unit

    def _means(self, totals: Array) -> Array:
        # The floor keeps a stray case far from every wave possible, if very unlikely.
        return self.waves.unit * (np.maximum(np.diff(totals), 0) + 1e-12)

    def means(self, theta: Array) -> Array:
        return self._means(self.waves.each(theta[None], self.edges)[0].sum(axis=0))

    def deviances(self, dispersion: float) -> Residuals:
        """Residuals whose squares add up to the deviance, so that least squares maximises the likelihood."""
        size, used = self.steps / dispersion, self.used

        def residuals(theta: Array, rows: Rows) -> tuple[Array, Array]:
            totals, jacobian = self.waves.totals(theta, self.edges)
            y, mean = self.counts if self.counts.ndim == 1 else self.counts[rows], self._means(totals)
            gap, variance = y - mean, mean + mean**2 / size
            deviance = 2 * (xlog1py(y, gap / mean) - (y + size) * np.log1p(gap / (mean + size)))
            near = np.abs(gap) < 1e-5 * mean  # here the deviance is lost to rounding, and is gap^2 / variance
            errors = -np.sign(gap) * np.sqrt(np.where(near, gap**2 / variance, np.abs(deviance)))
            slope = np.where(near, variance**-0.5, -gap / (variance * np.where(errors == 0, 1, errors)))
            return errors * used, np.diff(jacobian) * (self.waves.unit * slope * used)[:, None]

        return residuals

    def log_likelihood(self, means: Array, dispersion: float) -> float:
        y, size = self.counts, self.steps / dispersion
        terms = gammaln(y + size) - gammaln(size) - gammaln(y + 1)
        terms += xlogy(y, means / (means + size)) - size * np.log1p(means / size)
        return float(terms @ self.used)


@dataclass(frozen=True)
class Likeliest:
    """The maximum of the likelihood."""

    data: NewCases
    theta: Array
    dispersion: float

    @property
    def bic(self) -> float:
        likelihood = self.data.log_likelihood(self.data.means(self.theta), self.dispersion)
        return (len(self.theta) + 1) * np.log(self.data.used.sum()) - 2 * likelihood

    @property
    def residuals(self) -> Array:
        """The deviance residuals of the steps that say something: those with a case seen or expected."""
        with np.errstate(all="ignore"):
            errors = self.data.deviances(self.dispersion)(self.theta[None], np.zeros(1, np.intp))[0][0]
        telling = (self.data.counts > 0) | (self.data.means(self.theta) > 0.5)
        return errors[telling & (self.data.used > 0)]

    @property
    def streaks(self) -> float:
        """How many times the variance of a mean grows because successive residuals agree; 1 if they do not."""
        errors = self.residuals
        correlation = float(errors[1:] @ errors[:-1]) / max(float(errors @ errors), 0.25 * len(errors), 1e-9)
        if correlation * np.sqrt(len(errors)) < 2:
            return 1.0
        return (1 + correlation) / (1 - min(correlation, 0.98))


def maximise(data: NewCases, starts: Array, poisson: bool = False, tolerance: float = 1e-7) -> Likeliest:
    """Alternate between the curve and the dispersion, which hardly depend on each other."""
    size = data.waves.size
    bounds = data.waves.bounds(starts.shape[1] // size)
    bent = starts.copy()  # a start that has run off to no ceiling feels no pull, so bring it back
    bent[:, 2::size] = np.maximum(bent[:, 2::size], -1)
    starts, dispersion = np.unique(np.vstack([starts, bent]), axis=0), POISSON if poisson else 0.1
    for _ in range(20):
        ends, costs = descend(data.deviances(dispersion), starts, bounds, steps=150, tolerance=tolerance)
        starts = ends[[costs.argmin()]]
        if poisson:
            break
        means, before = data.means(starts[0]), dispersion
        best = minimize_scalar(
            lambda log, means=means: -data.log_likelihood(means, np.exp(log)),
            bounds=(-16, 5),
            method="bounded",
        )
        dispersion = float(np.exp(best.x))
        if abs(dispersion - before) < 30 * np.sqrt(tolerance) * before + 1e-6:
            break
    return Likeliest(data, starts[0], dispersion)
