"""Forecasts of the next weeks' cases, and the means to test them."""

from verhulst._outbreak.forecasting.backtesting import backtest
from verhulst._outbreak.forecasting.next_weeks import forecast
from verhulst._outbreak.forecasting.scores import weighted_interval_score

__all__ = ["backtest", "forecast", "weighted_interval_score"]
