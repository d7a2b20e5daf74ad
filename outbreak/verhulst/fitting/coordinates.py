"""A sum of waves and its derivatives, in the coordinates that the optimisers use.

Time runs from 0 to 1 over the data, and totals are shares of the largest. A wave is (log of its total at
time 1, speed, u at time 1, log of each shape). Early in an outbreak K and the peak time run off to infinity
together; these coordinates turn that ridge into a line along u, which optimisers follow easily.

`theta` is one candidate, with its waves side by side. `thetas` is a batch, with a row for each candidate.
"""

from dataclasses import dataclass

import numpy as np

from verhulst.arrays import Array
from verhulst.curves import Model

LOG_HEIGHT, SPEED, U_END, FIRST_SHAPE = range(4)  # where each stands in a wave

# The bounds only keep the arithmetic finite. Beyond them a wave is absent, flat, a jump or an exponential.
_LOG_HEIGHTS = -25, 10
SLOWEST = 1e-3
_LARGEST_U_PER_STEP = 80  # from u = -40 to 40, which is all of a rise, between two reports
_EARLIEST_U = -30
_SMALLEST_SHARE = 1e-100
_SHAPE_STEP = 1e-5  # for central differences: near the cube root of a float's precision


@dataclass(frozen=True)
class Coordinates:
    """A model on one series' scale."""

    model: Model
    start: float  # the first time
    span: float  # from the first time to the last
    unit: float  # the largest total
    fastest: float  # the bound on the speed

    @classmethod
    def of(cls, model: Model, t: Array, totals: Array) -> "Coordinates":
        span = t[-1] - t[0]
        fastest = _LARGEST_U_PER_STEP * span / np.diff(t).min()
        return cls(model, t[0], span, totals.max(), fastest)

    @property
    def per_wave(self) -> int:
        """The number of parameters in one wave."""
        return len(self.model.parameters)

    def scaled(self, t: Array) -> Array:
        return (t - self.start) / self.span

    def bounds(self, thetas: Array) -> tuple[Array, Array]:
        """Return the lower and upper bounds, for as many waves as `thetas` have."""
        ranges = [_LOG_HEIGHTS, (SLOWEST, self.fastest), (_EARLIEST_U, 2 * self.fastest)]
        ranges += [(np.log(shape.low), np.log(shape.high)) for shape in self.model.shapes]
        low, high = np.tile(np.transpose(ranges), thetas.shape[-1] // self.per_wave)
        return low, high

    def _unpack(self, thetas: Array) -> tuple[Array, Array, Array, list[Array]]:
        """Split `thetas` into height, speed, u at time 1 and the shapes, each as (candidate, wave, 1)."""
        columns = np.moveaxis(thetas.reshape(len(thetas), -1, self.per_wave, 1), 2, 0)
        shape = list(np.exp(columns[FIRST_SHAPE:]))
        return np.exp(columns[LOG_HEIGHT]), columns[SPEED], columns[U_END], shape

    def _relative_share(self, u: Array, shape: list[Array]) -> Array:
        """Divide the share x(u) by its value at time 1, which is the last column of `u`."""
        x = self.model.share(u, *shape)
        return x[..., :-1] / np.maximum(x[..., -1:], _SMALLEST_SHARE)

    def totals(self, thetas: Array, t: Array) -> Array:
        """Sum the waves at the scaled times `t`, as (candidate, time)."""
        height, speed, u_end, shape = self._unpack(thetas)
        u = u_end + speed * np.append(t - 1, 0)
        return np.sum(height * self._relative_share(u, shape), axis=1)

    def totals_and_jacobian(self, thetas: Array, t: Array) -> tuple[Array, Array]:
        """Return `totals`, and their derivatives as (candidate, parameter, time). Change neither in place."""
        height, speed, u_end, shape = self._unpack(thetas)
        lag = np.append(t - 1, 0)  # with one more column, for time 1
        u = u_end + speed * lag
        x = self.model.share(u, *shape)
        slope = self.model.slope(x, *shape)
        x_end = np.maximum(x[..., -1:], _SMALLEST_SHARE)
        growth_at_end = np.where(x_end > _SMALLEST_SHARE, slope[..., -1:] / x_end, 0)

        # A wave is N = height x(u) / x(u_end). Every bootstrap spends its time here, so work in place.
        derivative = np.empty((self.per_wave, *u.shape))
        waves = np.multiply(x, height / x_end, out=derivative[LOG_HEIGHT])  # N is its own derivative
        slope *= height / x_end  # now dN/du
        np.multiply(slope, lag, out=derivative[SPEED])
        through_divisor = np.multiply(waves, growth_at_end, out=x)
        np.subtract(slope, through_divisor, out=derivative[U_END])
        for i, value in enumerate(shape):  # shapes have no simple derivative in general
            above = self._relative_share(u, [*shape[:i], value * np.exp(_SHAPE_STEP), *shape[i + 1 :]])
            below = self._relative_share(u, [*shape[:i], value * np.exp(-_SHAPE_STEP), *shape[i + 1 :]])
            derivative[FIRST_SHAPE + i, ..., :-1] = height * (above - below) / (2 * _SHAPE_STEP)

        jacobian = np.moveaxis(derivative[..., :-1], 0, 2).reshape(len(thetas), -1, len(t))
        totals = waves[:, 0] if waves.shape[1] == 1 else waves.sum(axis=1)  # one wave needs no copy
        return totals[:, :-1], jacobian

    def parameters(self, thetas: Array) -> Array:
        """Convert `thetas` to the model's own parameters, as (candidate, wave, parameter), earliest peak first."""
        height, speed, u_end, shape = self._unpack(thetas)
        x_end = np.maximum(self.model.share(u_end, *shape), _SMALLEST_SHARE)
        final_size = self.unit * height / x_end
        growth_rate = speed / self.span * self.model.rate_per_speed(final_size, *shape)
        peak_time = self.start + self.span * (1 - u_end / speed)
        table = np.concatenate([final_size, growth_rate, peak_time, *shape], axis=2)
        return np.take_along_axis(table, np.argsort(peak_time, axis=1), axis=1)
