"""The result of a fit."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from verhulst._errors import InputError
from verhulst._series import elapsed, matching
from verhulst.curves import MODELS, Array


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """A fitted curve, as `verhulst.fit` returns it.

    ``peak_time`` is in days since the first date, or in the index's own numbers if it has no dates.
    """

    cases: pd.Series
    model: str
    method: str
    rss: float
    _table: Array

    @property
    def waves(self) -> int:
        """The number of curves that are summed."""
        return len(self._table)

    @property
    def components(self) -> pd.DataFrame:
        """The parameters, with a row for each wave, earliest peak first."""
        index = pd.RangeIndex(1, self.waves + 1, name="wave")
        return pd.DataFrame(self._table.copy(), index, list(MODELS[self.model].parameters))

    @property
    def params(self) -> dict[str, float]:
        """The parameters by name. With several waves the names end in ``_1``, ``_2`` and so on."""
        return {
            name if self.waves == 1 else f"{name}_{number}": float(value)
            for number, wave in enumerate(self._table, 1)
            for name, value in zip(MODELS[self.model].parameters, wave, strict=True)
        }

    @property
    def final_size(self) -> float:
        """The level at which the curve ends, summed over waves."""
        return float(self._table[:, 0].sum())

    def _evaluate(self, dates: Any, wave: int | None, as_rate: bool) -> pd.Series:
        if wave is not None and wave not in range(1, self.waves + 1):
            raise InputError(f"There is no wave {wave!r}: they are numbered 1 to {self.waves}.")
        index = self.cases.index if dates is None else matching(dates, self.cases.index)
        t, model = elapsed(index, self.cases.index[0]), MODELS[self.model]
        values = 0 * t
        for size, rate, peak, *shape in self._table if wave is None else self._table[[wave - 1]]:
            total = model.total(t, size, rate, peak, *shape)
            values += model.rate(total, size, rate, *shape) if as_rate else total
        return pd.Series(values, index, name=self.cases.name)

    def predict(self, dates: Any = None, wave: int | None = None) -> pd.Series:
        """The running total on `dates` (by default those of the data), for all waves or for one."""
        return self._evaluate(dates, wave, as_rate=False)

    def rate(self, dates: Any = None, wave: int | None = None) -> pd.Series:
        """The slope of `predict`: new cases a day, or per unit of a numbered index."""
        return self._evaluate(dates, wave, as_rate=True)
