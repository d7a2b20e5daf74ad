"""A fit in words."""

import numpy as np
import pandas as pd

from verhulst.curves import MODELS
from verhulst.fitting import diagnostics
from verhulst.fitting.curve import FittedCurve
from verhulst.fitting.intervals import Intervals
from verhulst.fitting.profile import UNBOUNDED
from verhulst.series import DAY, label, span
from verhulst.subject import Subject

METHODS = {
    "cumulative": "least squares on the totals",
    "rate": "least squares on the {steps} against the total",
    "poisson": "the Poisson likelihood of the {steps}",
    "negbin": "the negative-binomial likelihood of the {steps}",
}
_SYMBOLS = {"final_size": "K", "growth_rate": "r", "peak_time": "tp"}
_FARTHEST_DATED_PEAK = 20_000  # days. A peak over 50 years away is no date to quote


def in_words(fit: FittedCurve, intervals: Intervals, after_outlook: bool = False) -> str:
    answer = _answer(fit, intervals)
    curve = _model_lines(fit) + _parameter_lines(fit) + _growth_lines(fit, intervals)
    if after_outlook and intervals.is_bounded and not fit.is_passed:
        answer[-1] += " For what is to come, rely on the outlook."
    if not after_outlook and fit.subject.is_people and (days := fit.doubling_time):
        curve.append(f"New {fit.subject.name} are now {doubling_in_words(days)}.")
    paragraphs = [answer, curve]
    if warnings := diagnostics.warnings(fit, intervals):
        paragraphs.append([f"Warning: {warning}" for warning in warnings])
    return "\n\n".join("\n".join(lines) for lines in paragraphs)


def doubling_in_words(days: float) -> str:
    return f"{'doubling' if days > 0 else 'halving'} every {rounded(abs(days), digits=2)} days"


def rounded(estimate: float, digits: int = 4) -> str:
    """Format a number to `digits` significant digits, with separators and no needless exponent."""
    value = float(f"{estimate:.{digits}g}")
    return f"{value:,.10g}"


def _apart(*numbers: float) -> list[str]:
    """Format numbers to three significant digits, or as many more, up to seven, as show that they differ."""
    for digits in range(3, 8):
        texts = [rounded(number, digits) for number in numbers]
        if len(set(texts)) == len(texts):
            break
    return texts


def _answer(fit: FittedCurve, intervals: Intervals) -> list[str]:
    subject, counted = fit.subject, fit.cases.iloc[-1]
    so_far = f"{counted:,.10g}"
    if fit.is_passed:
        data, count = ("counts", "the count") if subject.is_epidemic else ("values", "the last value")
        advice = (
            "Try more waves (--waves auto), or the current one alone (--start DATE --new-wave)."
            if subject.is_epidemic
            else "Try another model."
        )
        plateau = rounded(fit.final_size, digits=3)
        return [
            f"The curve does not describe these {data}: {count}, {so_far}, has passed its plateau of {plateau}.",
            f"So it gives no final size. {advice}",
        ]
    if not intervals.is_bounded:
        why = "the data give no upper bound on the curve's plateau"
        if "upper" in intervals.of_model.not_found:
            why = "the search for an upper bound did not converge"
        last = "The count so far" if subject.is_epidemic else "The last value"
        return [f"The final size cannot be known yet: {why}. {last} is {so_far}."]

    answer = _plateau(fit, intervals, subject)
    if fit.observed.unreported.any():
        missing = fit.reports.iloc[-1] - counted
        answer += f" It includes roughly {rounded(missing, digits=2)} in periods with no count."
    condition = (
        "no new wave, and no change in reporting" if subject.is_epidemic else "growth goes on as it has"
    )
    return [answer, f"That holds only if the model does: {condition}."]


def _plateau(fit: FittedCurve, intervals: Intervals, subject: Subject) -> str:
    low, high = intervals.final_size
    counted = fit.cases.iloc[-1]
    lead = "Final size of the curve, its plateau" if subject.is_epidemic else f"Plateau of {subject.name}"
    if low >= counted or subject.is_measured or fit.is_noisy_level:
        about, least, most = _apart(fit.final_size, low, high)
        return f"{lead}: about {about}, with a 95 % interval of {least} to {most}."

    # The curve's interval allows for chance in what was counted already. A total cannot go back down.
    about, most = _apart(fit.final_size, high)
    if min(fit.final_size, float(about.replace(",", ""))) <= counted:
        return f"{lead}: about {about}. The total, {counted:,.10g}, has reached it."
    return f"{lead}: about {about}. Its 95 % interval allows from the {counted:,.10g} so far up to {most}."


def _model_lines(fit: FittedCurve) -> list[str]:
    model, index, subject = MODELS[fit.model], fit.cases.index, fit.subject
    used = fit.reports.index.intersection(index)
    wave = "wave" if subject.is_epidemic else "curve"
    curve = f"a sum of {fit.waves} {fit.model} {wave}s, each" if fit.waves > 1 else f"one {fit.model} {wave}"
    if fit.peaks < fit.waves:
        peaks = "one peak" if fit.peaks == 1 else f"{fit.peaks} peaks"
        curve = f"{peaks}, drawn with {fit.waves} {fit.model} components, each"

    symbols = "" if subject.name == "cases" else f", N is {subject.name}"
    if isinstance(index, pd.DatetimeIndex):
        symbols += f", t in {subject.time_unit}s since {label(index[0])}"
    elif subject.time_name != "time":
        symbols += f", t is {subject.time_name}"
    method = METHODS[fit.method].format(steps=subject.new if subject.is_people else "increases")
    if fit.method == "cumulative" and not subject.is_epidemic:
        method = "least squares"
    data = "counts" if subject.is_epidemic else "values"
    return [
        f"Model: {curve} with {model.equation}",
        f"  {model.solution}{symbols}",
        f"Fitted by {method}: {len(used):,} {data}, {span(used)}, RSS {fit.rss:.4g}",
    ]


def _peak_time(fit: FittedCurve, peak_time: float) -> str:
    index = fit.cases.index
    if not isinstance(index, pd.DatetimeIndex):
        # Four digits of a year would hide the months, and a year takes no separator.
        decimals = 3 - int(np.log10(np.ptp(index)))
        return f"{round(peak_time, decimals):.10g}"
    text = rounded(peak_time / fit.subject.days_per_unit)
    if abs(peak_time) < _FARTHEST_DATED_PEAK:
        text += f" ({label(index[0] + round(peak_time) * DAY)})"
    return text


def _parameter_lines(fit: FittedCurve) -> list[str]:
    part = "wave" if fit.subject.is_epidemic and fit.peaks == fit.waves else "component"
    lines = []
    for number, wave in fit.components.iterrows():
        wave["growth_rate"] *= fit.subject.days_per_unit
        texts = {name: f"{_SYMBOLS.get(name, name)} = {rounded(value)}" for name, value in wave.items()}
        texts["peak_time"] = f"tp = {_peak_time(fit, wave['peak_time'])}"
        if wave["final_size"] > UNBOUNDED * fit.cases.max():
            texts |= {"final_size": "K unbounded", "peak_time": "tp unbounded"}
        lead = f"{part} {number}: " if fit.waves > 1 else ""
        lines.append(f"  {lead}{', '.join(texts.values())}")
    if "baseline" in fit.params:
        lines.append(f"  plus a baseline of {rounded(fit.params['baseline'])}, to meet the first total")
    return lines


def _growth_lines(fit: FittedCurve, intervals: Intervals) -> list[str]:
    if intervals.growth_rate is None:
        return []
    rates = fit.subject.days_per_unit * np.array([fit.params["growth_rate"], *intervals.growth_rate])
    rate, low, high = _apart(*rates)
    return [f"Growth rate r: {rate}, with a 95 % interval of {low} to {high} (per {fit.subject.time_unit})."]
