"""A fit in plain words."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from verhulst._mathematics import oddities
from verhulst._mathematics.curves import MODELS
from verhulst._mathematics.fitting.profile import BOUNDLESS
from verhulst._mathematics.series import DAY, label

if TYPE_CHECKING:
    from verhulst._mathematics.fitting.result import Fit

METHODS = {
    "cumulative": "least squares on the totals",
    "rate": "least squares on the new cases against the total",
    "poisson": "the Poisson likelihood of the new cases",
    "negbin": "the negative-binomial likelihood of the new cases",
}
_SYMBOLS = {"final_size": "K", "growth_rate": "r", "peak_time": "tp"}


def rounded(estimate: float, digits: int = 4) -> str:
    return f"{float(f'{estimate:.{digits}g}'):,.10g}"


def _answer(size: float, low: float, high: float, counted: float) -> str:
    if np.isinf(high):
        return (
            "The final size cannot be known yet: the data give no upper bound on it. "
            f"The count so far is {counted:,.10g}."
        )
    floor = f" The count itself cannot end below the {counted:,.10g} already reported." * bool(low < counted)
    about, least, most = (rounded(value, 3) for value in (size, low, high))
    return f"Final size: about {about}, with a 95 % interval of {least} to {most}.{floor}"


def at_bounds(fit: "Fit") -> list[str]:
    model, notes, scale = MODELS[fit.model], [], fit._scale
    for number, (size, rate, _, *shapes) in enumerate(fit._table, 1):
        wave = f" of wave {number}" if fit.waves > 1 else ""
        speed = scale.span * rate / model._rate_per_speed(size, *shapes)
        if size > BOUNDLESS * scale.unit:
            notes.append(f"final_size{wave} has run off to its upper bound; it and peak_time mean nothing.")
        elif size < 1e-6 * scale.unit:
            notes.append(f"final_size{wave} sits at its lower bound: that wave is not needed.")
        slowest, fastest = (bound[1] for bound in scale.bounds(1))
        limits = [("growth_rate", speed, slowest, fastest)]
        limits += [(s.name, value, s.low, s.high) for s, value in zip(model._shapes, shapes, strict=True)]
        for name, value, low, high in limits:
            if not 1.05 * low < value < 0.95 * high:
                side = "upper" if value > 1.05 * low else "lower"
                notes.append(f"{name}{wave} sits at its {side} bound, so the data do not determine it.")
    return notes


def warnings(fit: "Fit") -> list[str]:
    notes, totals = [*fit._notes, *oddities.describe(fit.cases), *at_bounds(fit)], fit.cases.to_numpy()
    if not fit.identified:
        notes.append("The data give no upper bound on the final size.")
    elif fit._table[-1, 2] > fit._scale.start + fit._scale.span:
        notes.append("The fitted peak is still ahead, so the final size rests on the curve's shape alone.")
    if fit._likeliest is not None and fit._likeliest.streaks > 2:
        notes.append(
            "The new cases run above and below the curve in streaks, so this model misses something. The "
            "interval is widened for that, but do not rely on it: try another model, or more waves."
        )
    if fit.final_size < 0.98 * totals[-1]:
        notes.append("The count has already passed the curve's final size.")
    if totals[0] > 0.2 * totals[-1]:
        notes.append(
            "The first total is already large. If it belongs to an earlier wave, subtract it (--new-wave)."
        )
    return notes


def summary(fit: "Fit") -> str:
    model, index = MODELS[fit.model], fit.cases.index
    dated = isinstance(index, pd.DatetimeIndex)
    curve = f"a sum of {fit.waves} {fit.model} waves, each" if fit.waves > 1 else f"one {fit.model} wave"
    lines = [
        _answer(fit.final_size, *fit.final_size_interval, fit.cases.iloc[-1]),
        *(["That holds only if the model does: no new wave, and no change in reporting."] * fit.identified),
        "",
        f"Model: {curve} with {model.equation}",
        f"  {model.solution}" + (f", t in days since {label(index[0])}" if dated else ""),
        f"Fitted by {METHODS[fit.method]}: {len(index):,} counts, {label(index[0])} to {label(index[-1])}, "
        f"RSS {fit.rss:.4g}",
    ]
    for number, wave in fit.components.iterrows():
        values = [f"{_SYMBOLS.get(name, name)} = {rounded(value)}" for name, value in wave.items()]
        if wave["final_size"] > BOUNDLESS * fit._scale.unit:
            values[0], values[2] = "K unbounded", "tp unbounded"
        elif dated and abs(wave["peak_time"]) < 20_000:
            values[2] += f" ({label(index[0] + round(wave['peak_time']) * DAY)})"
        lines.append(f"  {f'wave {number}: ' if fit.waves > 1 else ''}{', '.join(values)}")
    if "baseline" in fit.params:
        lines.append(f"  plus a baseline of {rounded(fit.params['baseline'])}, to meet the first total")
    if notes := fit.warnings:
        lines += ["", *(f"Warning: {note}" for note in notes)]
    return "\n".join(lines)
