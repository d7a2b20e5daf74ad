"""A sum of waves and its derivatives, in the coordinates that the optimisers use.

Time runs from 0 to 1 over the data, and counts are shares of the largest. A wave is (log of its total
at time 1, speed, u at time 1, log of each shape). Early in an outbreak K and the peak time run off to
infinity together; these coordinates turn that ridge into a line along u, which optimisers follow easily.

`theta` is a batch throughout: one row for each candidate, with its waves side by side.
"""

from dataclasses import dataclass

import numpy as np

from verhulst._mathematics.curves import Array, Model

_SMALLEST_SHARE = 1e-100


@dataclass(frozen=True)
class Waves:
    """A model on one series' scale."""

    model: Model
    start: float
    span: float
    unit: float
    fastest: float

    @classmethod
    def on(cls, model: Model, t: Array, totals: Array) -> "Waves":
        span = t[-1] - t[0]
        return cls(model, t[0], span, totals.max(), 80 * span / np.diff(t).min())

    @property
    def size(self) -> int:
        """Parameters in one wave."""
        return 3 + len(self.model._shapes)

    def scaled(self, t: Array) -> Array:
        return (t - self.start) / self.span

    def bounds(self, count: int) -> tuple[Array, Array]:
        low = [-25, 1e-3, -30, *(np.log(shape.low) for shape in self.model._shapes)]
        high = [10, self.fastest, 2 * self.fastest, *(np.log(shape.high) for shape in self.model._shapes)]
        return np.tile(low, count), np.tile(high, count)

    def _split(self, theta: Array) -> tuple[Array, Array, Array, list[Array]]:
        columns = np.moveaxis(theta.reshape(len(theta), -1, self.size, 1), 2, 0)
        return np.exp(columns[0]), columns[1], columns[2], list(np.exp(columns[3:]))

    def _relative(self, u: Array, shape: list[Array]) -> Array:
        """x(u) over its value at time 1, which is the last column of u."""
        x = self.model._share(u, *shape)
        return x[..., :-1] / np.maximum(x[..., -1:], _SMALLEST_SHARE)

    def each(self, theta: Array, t: Array) -> Array:
        """Every wave's totals, as (candidate, wave, time)."""
        height, speed, u_end, shape = self._split(theta)
        return height * self._relative(u_end + speed * np.append(t - 1, 0), shape)

    def totals(self, theta: Array, t: Array) -> tuple[Array, Array]:
        """The summed totals as (candidate, time), and their Jacobian as (candidate, parameter, time).

        The two may share memory, so change neither in place.
        """
        height, speed, u_end, shape = self._split(theta)
        lag = np.append(t - 1, 0)
        u = u_end + speed * lag
        x = self.model._share(u, *shape)
        slope, at_end = self.model._slope(x, *shape), np.maximum(x[..., -1:], _SMALLEST_SHARE)
        growth_at_end = np.where(at_end > _SMALLEST_SHARE, slope[..., -1:] / at_end, 0)
        # Every bootstrap spends its time here, so work in place, on whole contiguous blocks.
        blocks = np.empty((self.size, *u.shape))
        values = np.multiply(x, height / at_end, out=blocks[0])
        slope *= height / at_end
        np.multiply(slope, lag, out=blocks[1])
        np.subtract(slope, np.multiply(values, growth_at_end, out=x), out=blocks[2])
        for i in range(len(shape)):  # shapes have no simple derivative in general: central differences
            up, down = ([*shape[:i], shape[i] * np.exp(h), *shape[i + 1 :]] for h in (1e-5, -1e-5))
            blocks[3 + i, ..., :-1] = height * (self._relative(u, up) - self._relative(u, down)) / 2e-5
        jacobian = np.moveaxis(blocks[..., :-1], 0, 2).reshape(len(theta), -1, len(t))
        return (values[:, 0] if u.shape[1] == 1 else values.sum(axis=1))[:, :-1], jacobian

    def parameters(self, theta: Array) -> Array:
        """The model's own parameters as (candidate, wave, parameter), earliest peak first."""
        height, speed, u_end, shape = self._split(theta)
        final_size = self.unit * height / np.maximum(self.model._share(u_end, *shape), _SMALLEST_SHARE)
        growth_rate = speed / self.span * self.model._rate_per_speed(final_size, *shape)
        peak_time = self.start + self.span * (1 - u_end / speed)
        table = np.concatenate([final_size, growth_rate, peak_time, *shape], axis=2)
        return np.take_along_axis(table, np.argsort(peak_time, axis=1), axis=1)
