"""The 95 % interval of the final size, from the profile of the likelihood over it."""

import numpy as np
from scipy.special import stdtrit

from verhulst._mathematics.arrays import Array
from verhulst._mathematics.fitting.likelihood import Likeliest
from verhulst._mathematics.fitting.optimise import Rows, descend

BOUNDLESS = 1000  # a final size over this many times the count so far is no bound at all


class _Profile:
    """The best deviance as a function of the log of the cases that come after the first report."""

    def __init__(self, best: Likeliest) -> None:
        self.waves, self.deviances = best.data.waves, best.data.deviances(best.dispersion)
        self.ends = np.array([best.data.edges[0], 1e290])
        self.bounds = self.waves.bounds(len(best.theta) // self.waves.size)

    def level(self, theta: Array) -> tuple[Array, Array]:
        totals, jacobian = self.waves.totals(theta, self.ends)
        after = np.maximum(np.diff(totals), 1e-30)
        return np.log(after), np.diff(jacobian) / after[:, None]

    def point(self, theta: Array) -> tuple[float, float]:
        errors = self.deviances(theta[None], np.zeros(1, np.intp))[0][0]
        return self.level(theta[None])[0].item(), errors @ errors

    def pulled(self, theta: Array, target: float, stiffness: float) -> Array:
        """Refit with a spring that pulls towards `target`. Wherever it comes to rest is on the profile."""

        def residuals(theta: Array, rows: Rows) -> tuple[Array, Array]:
            (errors, jacobian), (level, slope) = self.deviances(theta, rows), self.level(theta)
            return np.hstack([errors, stiffness * (level - target)]), np.dstack([jacobian, stiffness * slope])

        return descend(residuals, theta[None], self.bounds, steps=100, tolerance=1e-6)[0][0]

    def edge(self, theta: Array, allowed: float, direction: int) -> float:
        """Walk from the maximum until the deviance has risen by `allowed`."""
        (level, least), height = self.point(theta), 0.0  # height: the root of the rise, as a share of allowed
        step = 0.05
        for _ in range(60):
            if direction * level > (np.log(BOUNDLESS) if direction > 0 else 20):
                break
            trial = self.pulled(theta, level + direction * step, 6 * np.sqrt(allowed) / step)
            new_level, deviance = self.point(trial)
            least = min(least, deviance)
            new_height = np.sqrt((deviance - least) / allowed)
            moved = abs(new_level - level)
            if new_height >= 1 and (new_height - height < 0.4 or step < 1e-6):
                return level + direction * moved * (1 - height) / (new_height - height)
            if new_height >= 1:  # too long a stride to interpolate along
                step = max(moved, step / 20) * max(0.85 - height, 0.15) / (new_height - height)
                continue
            to_go = moved * (1.05 - new_height) / max(new_height - height, 1e-9)
            step = min(max(to_go, step / 10), 4 * step, max(1.5, level / 2))
            theta, level, height = trial, new_level, new_height
        return direction * np.inf


@np.errstate(all="ignore")
def interval(best: Likeliest) -> tuple[float, float]:
    """The final sizes that the new cases do not reject. The upper end is infinite if they set none."""
    data, errors = best.data, best.residuals
    free = len(errors) - len(best.theta)
    if free < 1:
        return data.first_total + data.counts.sum(), np.inf
    # The dispersion was estimated too, and too low by the parameters fitted: hence Student's t and n / free.
    allowed = stdtrit(free, 0.975) ** 2 * len(errors) / free * best.streaks
    if (data.counts % 1).any() and data.waves.unit < 1000:  # not counts, so there is no Poisson floor
        allowed *= np.clip(np.mean(errors**2), 1e-9, 1)
    known = data.first_total + (data.counts - data.means(best.theta)) @ (1 - data.used)
    profile = _Profile(best)
    low, high = (known + data.waves.unit * np.exp(profile.edge(best.theta, allowed, way)) for way in (-1, 1))
    return float(low), float(high)
