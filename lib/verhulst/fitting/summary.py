"""A fit in words."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from verhulst._oddities import is_level
from verhulst.curves import MODELS
from verhulst.fitting.profile import UNBOUNDED
from verhulst.series import DAY, label, span

if TYPE_CHECKING:
    from verhulst.fitting.result import Fit

METHODS = {
    "cumulative": "least squares on the totals",
    "rate": "least squares on the new cases against the total",
    "poisson": "the Poisson likelihood of the new cases",
    "negbin": "the negative-binomial likelihood of the new cases",
}
_SYMBOLS = {"final_size": "K", "growth_rate": "r", "peak_time": "tp"}
_FARTHEST_DATED_PEAK = 20_000  # days. A peak over 50 years away is no date to quote


def in_words(fit: "Fit") -> str:
    paragraphs = [_answer(fit), _model_lines(fit) + _parameter_lines(fit) + _growth_lines(fit)]
    if warnings := fit.warnings:
        paragraphs.append([f"Warning: {warning}" for warning in warnings])
    return "\n\n".join("\n".join(lines) for lines in paragraphs)


def _answer(fit: "Fit") -> list[str]:
    low, high = fit.final_size_interval
    counted = fit.cases.iloc[-1]
    if np.isinf(high):
        why = "the data give no upper bound on the curve's plateau"
        if "upper" in fit._interval.not_found:
            why = "the search for an upper bound did not converge"
        return [f"The final size cannot be known yet: {why}. The count so far is {counted:,.10g}."]
    about, least, most = (_rounded(size, digits=3) for size in (fit.final_size, low, high))
    answer = (
        f"Final size of the curve, its plateau: about {about}, with a 95 % interval of {least} to {most}."
    )
    if fit._reports.unreported.any():
        missing = fit.reports.iloc[-1] - counted
        answer += f" It includes roughly {_rounded(missing, digits=2)} in periods with no count."
    if low < counted and not is_level(fit.cases.to_numpy()):
        answer += f" That is for the curve, not for the count, which is already {counted:,.10g}."
    return [answer, "That holds only if the model does: no new wave, and no change in reporting."]


def _rounded(estimate: float, digits: int = 4) -> str:
    """To so many significant digits, with separators and no needless exponent."""
    value = float(f"{estimate:.{digits}g}")
    return f"{value:,.10g}"


def _model_lines(fit: "Fit") -> list[str]:
    model, index = MODELS[fit.model], fit.cases.index
    used = fit.reports.index.intersection(index)
    curve = f"a sum of {fit.waves} {fit.model} waves, each" if fit.waves > 1 else f"one {fit.model} wave"
    if fit.peaks < fit.waves:
        peaks = "one peak" if fit.peaks == 1 else f"{fit.peaks} peaks"
        curve = f"{peaks}, drawn with {fit.waves} {fit.model} components, each"
    clock = f", t in days since {label(index[0])}" if isinstance(index, pd.DatetimeIndex) else ""
    return [
        f"Model: {curve} with {model.equation}",
        f"  {model.solution}{clock}",
        f"Fitted by {METHODS[fit.method]}: {len(used):,} counts, {span(used)}, RSS {fit.rss:.4g}",
    ]


def _parameter_lines(fit: "Fit") -> list[str]:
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


def _growth_lines(fit: "Fit") -> list[str]:
    lines = []
    if interval := fit.growth_rate_interval:
        rate, low, high = (_rounded(value, digits=3) for value in (fit.params["growth_rate"], *interval))
        lines.append(f"Growth rate r: {rate}, with a 95 % interval of {low} to {high}.")
    if days := fit.doubling_time:
        change = "doubling" if days > 0 else "halving"
        lines.append(f"New cases are now {change} every {_rounded(abs(days), digits=2)} days.")
    return lines
